"""The kernels, compiled on first import and kept in the compile cache rather than in the package."""

import sys
from pathlib import Path
from typing import Any

import numba
from llvmlite.binding import get_host_cpu_features, get_host_cpu_name

from fracepi.cache import cache_entry, digest
from fracepi.kernels import explicit as _explicit
from fracepi.kernels import pointers, update
from fracepi.kernels import trapezoid as _trapezoid
from fracepi.kernels.options import OPTIONS

_TYPES = {
    "i": numba.int64,
    "f": numba.float64,
    "I": numba.int64[::1],
    "V": numba.float64[::1],
    "M": numba.float64[:, ::1],
}


def _compile(function: Any, arguments: str) -> Any:
    """`arguments` has a letter each: integer, float, Integer vector, Vector or Matrix."""
    return numba.njit(tuple(_TYPES[letter] for letter in arguments), cache=True, **OPTIONS)(function)


def _version() -> str:
    """All that makes numba recompile, so that it never writes to a finished cache entry."""
    files = sorted(Path(__file__).parent.glob("*.py"))
    stamps = (f"{file} {file.stat().st_mtime} {file.stat().st_size}" for file in files)
    return digest([*stamps, numba.__version__, sys.version, get_host_cpu_name(), get_host_cpu_features().flatten()])


with cache_entry(f"kernels-{_version()}") as _folder:
    _users_folder = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    numba.config.CACHE_DIR = str(_folder)  # type: ignore[attr-defined]
    try:
        trapezoid = _compile(_trapezoid.trapezoid, "iiVfVVVVMM")
        trapezoid_transpose = _compile(_trapezoid.trapezoid_transpose, "iVfVVVVMMMM")
        accumulate = _compile(_trapezoid.accumulate, "fVVVMM")
        explicit = _compile(_explicit.explicit, "iiiVfVVVVMM")
        tabulate = _compile(pointers.tabulate, "iVMMVM")
        minimise_hamiltonian = _compile(update.minimise_hamiltonian, "MMIVVVM")
    finally:
        numba.config.CACHE_DIR = _users_folder  # type: ignore[attr-defined]
