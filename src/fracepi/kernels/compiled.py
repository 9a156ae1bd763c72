"""The kernels of the schemes on a given grid, as attributes, and the working arrays that they need."""

from functools import cache
from typing import Any

import numpy as np

from fracepi.kernels.interface import signatures
from fracepi.kernels.loader import load

# Most studies need only the first group, so each is compiled when one of its kernels is first used.
GROUPS = (
    ("anderson", "continuous", "drivers", "grids", "pointers", "reductions", "trapezoid", "update"),
    ("explicit",),
    ("jump",),
)
_load_once, _signatures = cache(load), cache(signatures)


def __getattr__(name: str) -> Any:
    for group in GROUPS:
        if not name.startswith("__") and any(name in _signatures(module) for module in group):
            globals()[name] = getattr(_load_once(*group), name)
            return globals()[name]
    raise AttributeError(f"there is no kernel '{name}'")


def history_space(size: int, weights: np.ndarray) -> tuple[np.ndarray, ...]:
    """Kernels allocate nothing, so each call ends with its working arrays."""
    operators, modes = weights.shape
    return np.zeros((size, modes)), np.zeros((3 * operators, modes))


def newton_space(size: int) -> tuple[np.ndarray, ...]:
    return np.zeros((size, size)), np.zeros((size, size)), np.zeros(size, np.int64), np.zeros((13, size))


def implicit_space(size: int, weights: np.ndarray) -> tuple[np.ndarray, ...]:
    return *history_space(size, weights), *newton_space(size)


def explicit_space(size: int, weights: np.ndarray, inputs: int) -> tuple[np.ndarray, ...]:
    rectangles, table = history_space(size, weights)
    return rectangles, table, np.zeros_like(rectangles), np.zeros((size, size)), np.zeros(inputs), np.zeros((5, size))
