"""The inner loops, compiled by numba once for all models, which they call through pointers."""
