"""The equations that the solvers are given."""

import ctypes
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple, Protocol

import numpy as np

from fracepi.lazy import lazy

_PROTOTYPE = ctypes.CFUNCTYPE(None, ctypes.c_double, *[ctypes.c_void_p] * 4)
PROBE = 0.618
Thresholds = Callable[[np.ndarray, np.ndarray], np.ndarray]
"""From times and states, a row for each quantity whose passage through zero may set off a pulse."""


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
    constraints: int
    """For each constraint, its excess and then the gradient of that in the states and controls."""
    lag_jacobian: int
    """For each delay, the derivatives of the rates and then of the running cost in the lagged value."""
    constants: int
    linear: int
    """What `kernels.jacobian` needs to know of the Jacobian's pattern of zeros."""


@cache
def _callable(address: int) -> Any:
    return _PROTOTYPE(address)


def call(address: int, t: float, x: np.ndarray, v: np.ndarray, constants: np.ndarray, out: np.ndarray) -> None:
    _callable(address)(t, _start(x), _start(v), _start(constants), _start(out))


def _start(array: Any) -> int:
    """Its address. NumPy's own way takes several times as long, and is left for an empty or read-only array."""
    if array.size and array.flags.carray:
        return ctypes.addressof(ctypes.c_char.from_buffer(array))
    return array.ctypes.data


class Operator(NamedTuple):
    """x = x(0) + local * f + gain * (the Riemann-Liouville integral of f, of this order)."""

    order: float
    local: float = 0.0
    gain: float = 1.0


@dataclass(frozen=True)
class Delay:
    variable: int
    """Its index among the states followed by the controls."""
    lag: float
    history: Callable[[np.ndarray], np.ndarray]
    """The variable at times before 0."""


class Input(Protocol):
    """Data as a function of time: `values[i]` holds from `edges[i]` until `edges[i + 1]`."""

    @property
    def edges(self) -> np.ndarray: ...
    @property
    def values(self) -> np.ndarray: ...
    def require(self, horizon: float) -> None:
        """Raise StudyError if the data end before `horizon`."""


@dataclass(frozen=True)
class Dynamics:
    """D x = m(t) rates(t, x, u), with an operator D for each state and m(t) = d t^(d - 1) for a fractal dimension d.

    After the price, `constants` has the drivers, which the solver sets at each node: two for each delay, one
    for each input, and m. As stored, they read a lagged variable as the variable itself and m as 1.
    """

    functions: Functions
    constants: np.ndarray
    price_slot: int
    """Where `constants` holds the multiplier of the spending rate in the Hamiltonian."""
    order: float
    """The least order of the operators' integrals."""
    initial: np.ndarray
    states: list[str]
    controls: list[str]
    timed: bool = False
    """The rates or costs depend on t, or on a state that stands for it."""
    operators: tuple[Operator, ...] = ()
    """One for each state; by default the Caputo derivative of `order`."""
    tally: Operator | None = None
    """The operator of a count that is not a state, such as new infections."""
    continuous_start: bool = False
    """The local term has its value at time 0, without control, taken off."""
    fractal_dimension: float | None = None
    delays: tuple[Delay, ...] = ()
    inputs: tuple[Input, ...] = ()
    landmarks: Callable[[float], np.ndarray] | None = None
    """The times of pulses and switches, up to a horizon."""
    cache: dict[str, Any] = field(default_factory=dict, repr=False, compare=False)
    """What the solvers have worked out for the last grid. A copy with another price shares it."""
    thresholds: Thresholds | None = None

    def __post_init__(self) -> None:
        if not self.operators:
            object.__setattr__(self, "operators", (Operator(self.order),) * len(self.initial))

    @lazy
    def jumps(self) -> bool:
        """An operator has a local term, so the states jump wherever the rates do, and as a rule at the start."""
        return any(operator.local for operator in self.operators)

    @lazy
    def one_operator(self) -> bool:
        return self.operators.count(self.operators[0]) == len(self.operators)

    @property
    def driven(self) -> bool:
        """The equations read a delay, an input or a fractal factor."""
        return bool(self.delays or self.inputs) or self.fractal_dimension is not None

    @lazy
    def memoryless(self) -> bool:
        """Ordinary differential equations, which may read inputs or a fractal factor."""
        return self.one_operator and self.operators[0] == Operator(1.0) and not self.delays

    @property
    def plain(self) -> bool:
        """One Caputo derivative of rates that are functions of t, x and u alone, with a value at t = 0."""
        caputo = self.one_operator and self.operators[0] == Operator(self.order)
        return caputo and not self.driven and self.start_power is None

    @property
    def ordinary(self) -> bool:
        """x' = rates(t, x, u), and no more."""
        return self.order == 1 and self.plain

    @lazy
    def start_power(self) -> float | None:
        """The p for which the rates grow like t^p, if they have no value at t = 0."""
        return self.singular_power(self.functions.rates, len(self.initial), 0.0, 1e-30)

    @property
    def start_exponent(self) -> float:
        """The states start like t^exponent."""
        power = (self.start_power or 0.0) + (self.fractal_dimension or 1.0) - 1
        if self.jumps:
            return min(self.order, 0.5) if power else self.order
        exponent = self.order + power
        # A whole power is smooth only when the rates are.
        return max(min(exponent, 1.0 if not power else 0.999), 0.01)

    def singular_power(self, address: int, width: int, end: float, offset: float) -> float | None:
        """The p for which a function grows like |t - end|^p on the side of `offset`; None if it is finite there."""
        if not self.timed:
            return None
        # Neither has a zero that would hide a term.
        state, controls = np.where(self.initial == 0, PROBE, self.initial), np.full(len(self.controls), PROBE)
        constants, values = np.where(np.isnan(self.constants), PROBE, self.constants), np.zeros((3, width))
        call(address, end, state, controls, constants, values[0])
        if np.isfinite(values[0]).all():
            return None
        for row in (1, 2):
            call(address, end + row * offset, state, controls, constants, values[row])
        singular = ~np.isfinite(values[0]) & np.isfinite(values[1:]).all(axis=0)
        if not singular.any():
            return None
        sizes = np.abs(values[1:, singular]) + 1e-300
        return min(float(np.log2(sizes[1] / sizes[0]).min()), 0.0)

    def uncontrolled(self, address: int, x: np.ndarray, shape: Any, t: float = 0.0) -> np.ndarray:
        """One of the functions at one state, with every control at zero."""
        out, idle = np.zeros(shape), np.zeros(len(self.controls))
        call(address, t, np.ascontiguousarray(x, dtype=float), idle, self.constants, out)
        return out

    def rates(self, x: np.ndarray, t: float = 0.0) -> np.ndarray:
        return self.uncontrolled(self.functions.rates, x, len(x), t)

    def jacobian(self, x: np.ndarray, t: float = 0.0) -> np.ndarray:
        return self.uncontrolled(self.functions.jacobian, x, (len(x), len(x)), t)
