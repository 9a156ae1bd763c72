"""What the kernels and their callers agree on. This module must not import numba."""

import ast
from pathlib import Path

EULER, PREDICTOR_CORRECTOR, RK4 = 0, 1, 2
ORDER, LOCAL, GAIN, NEWEST = 0, 1, 2, 3
"""The columns of a table of operators. The kernels write the last: the weight of the newest node."""

# A kernel receives 64-bit words: a number as itself, and an array as its address followed by its shape.
DIMENSIONS = {"Integers": 1, "Vector": 1, "Matrix": 2}
WRONG_ARRAY = -(2**62)
"""Returned in place of a kernel's result if an array has another type or number of dimensions."""
PYTHON_FUNCTIONS = (
    *("PyTuple_GetItem", "PyLong_AsLongLong", "PyFloat_AsDouble", "PyObject_GetBuffer", "PyBuffer_Release"),
    *("PyErr_Occurred", "PyEval_SaveThread", "PyEval_RestoreThread"),
)
"""All that the compiled code needs of the interpreter."""


def source_file(module: str) -> Path:
    return Path(__file__).with_name(f"{module}.py")


def signatures(module: str) -> dict[str, list[str]]:
    """The annotations of each `@kernel` in a module, read without importing it."""
    return {
        node.name: [ast.unparse(argument.annotation or node) for argument in node.args.args]
        for node in ast.parse(source_file(module).read_bytes()).body
        if isinstance(node, ast.FunctionDef) and "kernel" in map(ast.unparse, node.decorator_list)
    }
