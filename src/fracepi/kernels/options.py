"""What the kernels share."""

from typing import Any

import numpy as np
from numba import njit

Array = np.ndarray
# A kernel's annotations say how its arguments are passed. Arrays are contiguous, of float64 or int64.
Vector = np.ndarray
Matrix = np.ndarray
Integers = np.ndarray

_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    # NaN and infinity keep their meaning, since kernels test for them.
    "fastmath": {"contract", "reassoc", "nsz"},
    # Kernels allocate nothing, so they can do without numba's runtime and its reference counting.
    "_nrt": False,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}
helper: Any = njit(**_OPTIONS)
kernel: Any = helper
"""Marks a function that Python may call through `loader.load`. It returns an integer."""
