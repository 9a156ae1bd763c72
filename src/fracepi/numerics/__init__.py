"""Solvers. They work on arrays and compiled functions, and know nothing of studies or files."""

MAX_STEPS = 10_000_000
"""Of any grid."""
