"""Solvers. They work on arrays and compiled functions, and know nothing of studies or files."""
