"""Kernels as Python functions. They are compiled on first use and kept in the compile cache."""

import ctypes
import os
import re
import struct
import subprocess
import sys
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import llvmlite
import numpy as np

from fracepi.cache import cache_entry, digest
from fracepi.errors import FracepiError
from fracepi.kernels.interface import DIMENSIONS, signatures, source_file
from fracepi.kernels.machine import host_processor, link, llvm


@cache
def load(*modules: str) -> Any:
    """The `@kernel` functions of these modules of `fracepi.kernels`, as attributes. They are compiled together."""
    sources = (source_file(name).read_bytes() for name in _with_imports([*modules, "build"]))
    version = digest([*modules, *sources, llvmlite.__version__, llvm.get_process_triple(), *host_processor().values()])
    with cache_entry(f"kernels-{version}") as folder:
        code = folder / "code.o"
        if not code.exists():
            _build(code, modules)
        engine = link(code.read_bytes())
    found = {name: _kernel(engine, name, kinds) for module in modules for name, kinds in signatures(module).items()}
    # The machine code lives as long as its engine, which the cache keeps.
    return SimpleNamespace(engine=engine, **found)


def _with_imports(modules: list[str]) -> list[str]:
    for module in modules:
        imported = re.findall(r"^from fracepi\.kernels\.(\w+)", source_file(module).read_text("utf-8"), re.MULTILINE)
        modules += [name for name in dict.fromkeys(imported) if name not in modules]
    return modules


def _build(file: Path, modules: Sequence[str]) -> None:
    """In a process of its own, where numba's optimiser can be off: it would run again for each caller of a helper."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    environment = {**inherited, "NUMBA_OPT": "0", "PYTHONPATH": os.pathsep.join(map(str, sys.path))}
    command = [sys.executable, "-P", "-m", "fracepi.kernels.build", str(file), *modules]
    result = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    if result.returncode:
        raise FracepiError(f"the numerical kernels could not be compiled:\n{result.stderr[-2000:]}")


def _kernel(engine: Any, name: str, annotations: list[str]) -> Callable[..., int]:
    entry = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_char_p)(engine.get_function_address(f"fracepi_{name}"))
    pack = struct.Struct("".join("d" if x == "float" else "q" * (1 + DIMENSIONS.get(x, 0)) for x in annotations)).pack
    kinds = [np.dtype(np.int64 if x == "Integers" else float) if x in DIMENSIONS else None for x in annotations]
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
