"""Figures and tables, drawn from the result tables."""
