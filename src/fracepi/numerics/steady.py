"""Steady states and conserved totals. They do not depend on the operator, so the integer-order flow finds them."""

import math
from functools import cache
from typing import Any

import numpy as np

from fracepi.kernels.loader import load
from fracepi.numerics.dynamics import Dynamics, call

BANDED_FROM = 30
"""The number of states from which it pays to reorder them."""
_TARGET = 4
"""The row of the kernels' working array that holds what the totals must come to."""
_layouts: dict[tuple[int, bytes], tuple[np.ndarray, np.ndarray, np.ndarray]] = {}


@cache
def _kernels() -> Any:
    return load("steady")


class Balance:
    """The equations rates = 0 for the `free` states, while the others are held.

    Each row of `totals` is a sum of states that never changes. It takes the place of the equation of its
    largest part, by `weights`, and so picks one steady state out of a continuum.
    """

    def __init__(
        self, system: Dynamics, free: np.ndarray, totals: np.ndarray | None = None, weights: np.ndarray | None = None
    ) -> None:
        self.system = system
        self.free, starts, columns = _layout(system, free)
        size, count = len(system.initial), len(free)
        total_of, self._totals = np.full(count, -1), np.zeros((0, count))
        if totals is not None and len(totals):
            largest = np.ones(size) if weights is None else weights
            self._totals, replaced = echelon(totals[:, self.free], largest[self.free])
            total_of[replaced] = np.arange(len(replaced))
        self._work = np.zeros((5, count))
        self._arguments = (
            *(system.functions.rates, system.functions.jacobian, system.constants, np.zeros(len(system.controls))),
            *(np.zeros(size), np.zeros((size, size)), self.free, starts, columns, total_of, self._totals),
            *(np.zeros((count, count)), self._work, np.arange(count), np.arange(count), np.arange(count)),
        )

    def settle(self, start: np.ndarray, leaking: bool = False) -> np.ndarray | None:
        """The steady state that the flow reaches from `start`; None if it reaches none.

        With `leaking`, a held state may draw on the totals, so the equations that they replace need not hold.
        """
        state = self._begin(start, start)
        return state if _kernels().settle(*self._arguments, state, np.abs(state), int(not leaking)) else None

    def newton(
        self, start: np.ndarray, scale: np.ndarray, infected: np.ndarray, totals_from: np.ndarray, per_head: bool
    ) -> np.ndarray | None:
        """A steady state near `start`, stable or not, in which some of the `infected` states are present."""
        state, marks = self._begin(start, totals_from), np.zeros(len(start), np.int64)
        marks[infected] = 1
        found = _kernels().newton(*self._arguments, state, scale, marks, int(per_head))
        # A population that has shrunk to nothing also stops the iteration, where rates that divide by it end.
        return state if found and np.isfinite(self.system.rates(state)).all() else None

    def _begin(self, start: np.ndarray, totals_from: np.ndarray) -> np.ndarray:
        self._work[_TARGET, : len(self._totals)] = self._totals @ totals_from[self.free]
        return np.array(start, dtype=float)


def settle(system: Dynamics, start: np.ndarray, free: np.ndarray) -> np.ndarray | None:
    """The steady state reached from `start` when only the `free` states move; None if there is none."""
    return Balance(system, free).settle(start)


def for_each_draw(
    system: Dynamics, address: int, states: np.ndarray, constants: np.ndarray, shape: tuple[int, ...]
) -> np.ndarray:
    """One of the model's functions without control, for each row of states and of constants."""
    out = np.zeros((len(states), math.prod(shape)))
    _kernels().for_each_draw(address, states, np.zeros(len(system.controls)), constants, out)
    return out.reshape(len(states), *shape)


def _layout(system: Dynamics, free: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The free states in an order that keeps the Jacobian near its diagonal, and its pattern by rows."""
    key = system.functions.jacobian, free.tobytes()
    if key not in _layouts:
        pattern, order = jacobian_pattern(system), np.array(free, dtype=np.int64)
        if len(free) >= BANDED_FROM:
            from scipy.sparse import csr_array
            from scipy.sparse.csgraph import reverse_cuthill_mckee

            linked = (pattern | pattern.T)[np.ix_(free, free)]
            order = order[reverse_cuthill_mckee(csr_array(linked), symmetric_mode=True)]
        rows, columns = np.nonzero(pattern[np.ix_(order, order)])
        _layouts[key] = order, np.searchsorted(rows, np.arange(len(free) + 1)), np.ascontiguousarray(columns)
    return _layouts[key]


def jacobian_pattern(system: Dynamics) -> np.ndarray:
    """Where the Jacobian may differ from zero. The compiled function writes no other entry."""
    unwritten = -1.2345e-300
    out = np.full((len(system.initial),) * 2, unwritten)
    call(system.functions.jacobian, 0.0, np.ones(len(out)), np.zeros(len(system.controls)), system.constants, out)
    return out != unwritten


def typical_sizes(system: Dynamics, state: np.ndarray) -> np.ndarray:
    """A size for every state that follows its unit, also for those that are empty in `state`.

    An empty state is as large as it takes to disturb one whose size is known, or else as large as one fills it.
    """
    # Terms that cancel at one state, such as infection and recovery at R0 = 1, do not at both.
    coupling = np.abs(np.nan_to_num([system.jacobian(state), system.jacobian(state / 2)], posinf=0, neginf=0)).max(0)
    speed = coupling.diagonal().copy()
    speed[speed < 1e-9 * speed.max()] = speed.max()
    speed[speed == 0] = 1.0
    sizes = _spread(np.abs(state), coupling, speed)
    unplaced = sizes == 0
    if unplaced.any():
        sizes = _spread(np.where(unplaced, np.abs(system.initial), sizes), coupling, speed)
        sizes[sizes == 0] = 1.0
    if not state.any():
        sizes = _enlarged_until_nonlinear(system, sizes)
    return sizes


def _spread(known: np.ndarray, coupling: np.ndarray, speed: np.ndarray) -> np.ndarray:
    sizes = known.copy()
    while (empty := sizes == 0).any() and not empty.all():
        disturbance = (coupling[np.ix_(~empty, empty)] / sizes[~empty, None]).max(axis=0)
        if disturbance.any():
            found = np.divide(speed[empty], disturbance, out=np.zeros(len(disturbance)), where=disturbance > 0)
        else:
            found = (coupling[np.ix_(empty, ~empty)] * sizes[~empty]).max(axis=1) / speed[empty]
        if not found.any():
            break
        sizes[empty] = found
    return sizes


def _enlarged_until_nonlinear(system: Dynamics, sizes: np.ndarray) -> np.ndarray:
    """A model of the infected alone holds its population only in its nonlinear terms."""
    linear = system.jacobian(np.zeros(len(sizes)))
    for power in range(16):
        state = sizes * 10.0**power
        if (np.abs(system.rates(state) - linear @ state) > 0.1 * np.abs(linear) @ state).any():
            return state
    return sizes


def conserved_totals(
    system: Dynamics, sizes: np.ndarray, free: np.ndarray, times: tuple[float, ...] = (0.0, 0.0)
) -> np.ndarray:
    """Rows c, which are zero outside `free`, for which c . x never changes.

    Such a row annuls the rates and each column of the Jacobian, at any state and time. A column shows a
    term however small it is beside the others in its equation.
    """
    random = np.random.default_rng(0)
    samples = []
    for time in times:
        state = sizes * random.uniform(0.1, 1, len(sizes))
        samples += [system.rates(state, time)[:, None], system.jacobian(state, time)[:, free] * state[free]]
    terms = np.nan_to_num(np.hstack(samples)[free], posinf=0, neginf=0)
    turnover = np.abs(terms).max(axis=1)
    turnover[turnover == 0] = 1
    _, singular, rows = np.linalg.svd(np.linalg.qr((terms / turnover[:, None]).T, mode="r"))
    shares, leading = echelon(rows[singular < 1e-13 * max(singular[0], 1)], np.ones(len(free)))
    shares[np.abs(shares) < 1e-9] = 0
    found = shares / turnover * turnover[leading, None]
    # Most totals count people, and their coefficients are then exactly 1.
    totals = np.zeros((len(found), len(sizes)))
    totals[:, free] = np.where(np.abs(found - 1) < 1e-8, 1.0, found)
    return totals


def echelon(rows: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, list[int]]:
    """The same span in reduced echelon form, and the leading column of each row: its largest by `weights`."""
    reduced, kept, leading = np.array(rows, dtype=float), [], []
    for index, row in enumerate(reduced):
        if not row.any():
            continue
        column = int(np.argmax(np.abs(row) * weights))
        row /= row[column]
        others = np.flatnonzero(reduced[:, column])
        others = others[others != index]
        removed = np.outer(reduced[others, column], row)
        remainder = reduced[others] - removed
        reduced[others] = np.where(np.abs(remainder) < 1e-12 * np.abs(removed), 0.0, remainder)
        kept.append(index)
        leading.append(column)
    return reduced[kept], leading


def with_totals(state: np.ndarray, totals: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """`state`, with its parts scaled so that it has the totals of the state `wanted`."""
    if not len(totals):
        return state
    shares = totals * state
    magnitudes = np.abs(shares).sum(axis=1) + 1e-300
    members = np.sign(shares)
    growth = np.linalg.lstsq(shares @ members.T / magnitudes[:, None], totals @ (wanted - state) / magnitudes)[0]
    return state * (1 + growth @ members)


def spectrum(jacobian: np.ndarray, totals: np.ndarray | None = None) -> np.ndarray:
    """The eigenvalues, largest real part first. Each conserved total gives one that is exactly zero."""
    zeros = 0
    if totals is not None and len(totals):
        rows, leading = echelon(totals, np.ones(len(jacobian)))
        rest, zeros = np.setdiff1d(np.arange(len(jacobian)), leading), len(leading)
        jacobian = (jacobian - jacobian[:, leading] @ rows)[np.ix_(rest, rest)]
    found = np.append(np.linalg.eigvals(jacobian), np.zeros(zeros)).astype(complex)
    # A repeated real eigenvalue splits into a pair with a tiny imaginary part.
    found.imag[np.abs(found.imag) < 1e-7 * np.abs(found)] = 0
    found[np.abs(found) < 1e-13 * np.abs(found).max()] = 0
    return np.sort(found)[::-1]
