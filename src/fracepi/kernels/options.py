"""What the kernels share."""

from typing import Any

import numpy as np
from numba import njit

Array = np.ndarray

# NaN and infinity keep their meaning, since kernels test for them.
OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "fastmath": {"contract", "reassoc", "nsz"},
    "no_cfunc_wrapper": True,
}

# Kernels allocate nothing, so they can do without reference counting, which would dominate small loops.
helper = njit(**OPTIONS, _nrt=False, no_cpython_wrapper=True)
