"""Kernels as Python functions. They are compiled on first use and kept in the compile cache."""

import ctypes
import os
import re
import subprocess
import sys
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import llvmlite

from fracepi.cache import cache_entry, digest
from fracepi.errors import FracepiError
from fracepi.kernels.interface import PYTHON_FUNCTIONS, WRONG_ARRAY, signatures, source_file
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
        for name in PYTHON_FUNCTIONS:
            llvm.add_symbol(name, ctypes.cast(getattr(ctypes.pythonapi, name), ctypes.c_void_p).value)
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
    entry = ctypes.PYFUNCTYPE(ctypes.c_int64, ctypes.py_object)(engine.get_function_address(f"fracepi_{name}"))

    def run(*arguments: Any) -> int:
        if len(arguments) != len(annotations) or (result := entry(arguments)) == WRONG_ARRAY:
            raise TypeError(f"the kernel {name} takes {', '.join(annotations)}")
        return result

    return run
