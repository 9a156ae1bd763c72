"""The layout of a model's `linear` table, which says where its Jacobian is not zero. It must not import numba.

The table is an array of 64-bit words. After the header come:

- a row and a column for each entry that is not zero;
- for each pivot, in the order of elimination, the places in the table where its record starts, where its
  `right` starts, and where it ends;
- the records: the pivot's state, the rows `below` it and the columns to its `right`, fill included.
"""

OWN_FACTOR, OWN_SOLVE, OWN_SOLVE_TRANSPOSED, OWN_ADD_TRANSPOSED = 0, 1, 2, 3
"""Addresses of straight-line code, or 0 for a model too large to have it."""
PIVOTS = 4
"""Where the entries end and the pivots start."""
HEADER = 5
