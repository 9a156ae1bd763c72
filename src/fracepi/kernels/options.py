"""What the kernels share."""

from typing import Any

import numpy as np
from numba import njit

Array = np.ndarray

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
