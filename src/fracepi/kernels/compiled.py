"""The kernels as Python functions. They are compiled on first import and kept in the compile cache."""

import ctypes
import os
import struct
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import llvmlite
import numpy as np

from fracepi.cache import cache_entry, digest
from fracepi.errors import FracepiError
from fracepi.kernels.interface import ARGUMENTS, DIMENSIONS
from fracepi.kernels.machine import host_processor, link, llvm

if TYPE_CHECKING:
    # The workflow follows imports to learn which code a result depends on, and this runs in another process.
    from fracepi.kernels import build  # noqa: F401


def _build(file: Path) -> None:
    """In a process of its own, where numba's optimiser can be off: it would run again for each caller of a helper."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    environment = {**inherited, "NUMBA_OPT": "0", "PYTHONPATH": os.pathsep.join(map(str, sys.path))}
    command = [sys.executable, "-P", "-m", "fracepi.kernels.build", str(file)]
    result = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    if result.returncode:
        raise FracepiError(f"the numerical kernels could not be compiled:\n{result.stderr[-2000:]}")


def _load() -> Any:
    sources = (file.read_bytes() for file in sorted(Path(__file__).parent.glob("*.py")))
    version = digest([*sources, llvmlite.__version__, llvm.get_process_triple(), *host_processor().values()])
    with cache_entry(f"kernels-{version}") as folder:
        code = folder / "code.o"
        if not code.exists():
            _build(code)
        return link(code.read_bytes())


_ENGINE = _load()


def _kernel(name: str) -> Callable[..., int]:
    letters = ARGUMENTS[name]
    entry = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_char_p)(_ENGINE.get_function_address(f"fracepi_{name}"))
    pack = struct.Struct("".join("d" if x == "f" else "q" * (1 + DIMENSIONS.get(x, 0)) for x in letters)).pack
    kinds = [np.dtype(np.int64 if x == "I" else float) if x in DIMENSIONS else None for x in letters]
    # This refuses an array with gaps, and takes a third of the time of `array.ctypes`.
    address, view = ctypes.addressof, (ctypes.c_char * 0).from_buffer

    def run(*arguments: Any) -> int:
        words = []
        for argument, kind in zip(arguments, kinds, strict=True):
            if kind is None:
                words.append(argument)
            elif argument.dtype is kind or argument.dtype == kind:
                words.append(address(view(argument)))
                words += argument.shape
            else:
                raise TypeError(f"{name} needs an array of {kind}, not of {argument.dtype}")
        return entry(pack(*words))

    return run


trapezoid = _kernel("trapezoid")
trapezoid_transpose = _kernel("trapezoid_transpose")
trapezoid_adjoint = _kernel("trapezoid_adjoint")
accumulate = _kernel("accumulate")
explicit = _kernel("explicit")
tabulate = _kernel("tabulate")
minimise_hamiltonian = _kernel("minimise_hamiltonian")
weighted_sums = _kernel("weighted_sums")
column_peaks = _kernel("column_peaks")


def history_space(size: int, modes: int) -> tuple[np.ndarray, ...]:
    """Kernels allocate nothing, so each call ends with its working arrays."""
    return np.zeros((size, modes)), np.zeros((3, modes))


def implicit_space(size: int, modes: int) -> tuple[np.ndarray, ...]:
    square = size, size
    return (
        *history_space(size, modes),
        np.zeros(square),
        np.zeros(square),
        np.zeros(size, np.int64),
        np.zeros((9, size)),
    )


def explicit_space(size: int, modes: int, inputs: int) -> tuple[np.ndarray, ...]:
    trapezoids, matrix = np.zeros((size, modes)), np.zeros((size, size))
    return *history_space(size, modes), trapezoids, matrix, np.zeros(inputs), np.zeros((3, size))
