"""The inner loops, compiled by numba to object code once for all models, which they call through pointers."""
