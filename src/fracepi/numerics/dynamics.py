"""The equations that the solvers are given."""

import ctypes
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np

_PROTOTYPE = ctypes.CFUNCTYPE(None, ctypes.c_double, *[ctypes.c_void_p] * 4)


class Functions(NamedTuple):
    """Addresses of compiled functions `(t, x, u, constants, out)`. Each leaves its zeros in `out` unwritten."""

    rates: int
    jacobian: int
    infection_jacobian: int
    costs: int
    """The running cost and the spending rate."""
    cost_gradient: int
    terminal: int
    """The terminal cost, then its gradient."""
    control_terms: int
    """Takes the adjoints, and states and controls joined: the Hamiltonian's gradient and Hessian in u."""
    constants: int
    factor: int
    """With the next two, LU factors for the Jacobian's pattern of zeros. All are 0 for a large model."""
    solve: int
    solve_transposed: int


@cache
def _callable(address: int) -> Any:
    return _PROTOTYPE(address)


def call(address: int, t: float, x: np.ndarray, v: np.ndarray, constants: np.ndarray, out: np.ndarray) -> None:
    _callable(address)(t, x.ctypes.data, v.ctypes.data, constants.ctypes.data, out.ctypes.data)


@dataclass(frozen=True)
class Dynamics:
    """D^order x = rates(t, x, u), with x(0) = initial."""

    functions: Functions
    constants: np.ndarray
    price_slot: int
    """Where `constants` holds the multiplier of the spending rate in the Hamiltonian."""
    order: float
    initial: np.ndarray
    states: list[str]
    controls: list[str]
    timed: bool = False
    """The rates or costs depend on t."""

    def uncontrolled(self, address: int, x: np.ndarray, shape: Any, t: float = 0.0) -> np.ndarray:
        """One of the functions at one state, with every control at zero."""
        out, idle = np.zeros(shape), np.zeros(len(self.controls))
        call(address, t, np.ascontiguousarray(x, dtype=float), idle, self.constants, out)
        return out

    def rates(self, x: np.ndarray, t: float = 0.0) -> np.ndarray:
        return self.uncontrolled(self.functions.rates, x, len(x), t)

    def jacobian(self, x: np.ndarray, t: float = 0.0) -> np.ndarray:
        return self.uncontrolled(self.functions.jacobian, x, (len(x), len(x)), t)
