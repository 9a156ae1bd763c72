"""How an adaptive pass can end. This module must not import numba."""

FINISHED, OUT_OF_ROOM, STUCK, LOST_IN_TROUGH = 0, 1, 2, 3
TERMS = 8
"""A step of a path is a polynomial with this many coefficients for each state."""
STAGES = 4
"""Of the Radau method, whose order is one less than twice this."""
MODES = 2
VECTORS = 26
"""The settings and the rows of working space that a pass needs."""
