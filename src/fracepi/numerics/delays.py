"""Reading a run at earlier times, and data at a run's times.

Two nodes at one time hold the two sides of a jump. The first of them, and the last node of a run, take the
limit from the left.
"""

import numpy as np

from fracepi.numerics.dynamics import Delay, Input

SAME_TIME = 1e-13
"""Times that differ by less than this share of the horizon differ only by rounding."""
HISTORY = -1.0
"""In place of a position: the time is before the start."""


def left_limits(times: np.ndarray) -> np.ndarray:
    """The nodes that take the limit from the left."""
    return np.append(np.flatnonzero(times[1:] == times[:-1]), len(times) - 1)


def held(data: Input, times: np.ndarray) -> np.ndarray:
    """An input at each node."""
    data.require(float(times[-1]))
    slack = np.full(len(times), SAME_TIME * times[-1])
    slack[left_limits(times)] *= -1
    rows = np.searchsorted(data.edges, times + slack, side="right") - 1
    return data.values[np.clip(rows, 0, len(data.values) - 1)]


def earlier_positions(times: np.ndarray, lag: float) -> np.ndarray:
    """Where each time less `lag` lies, as a fractional node number, or HISTORY."""
    nodes, slack = np.arange(len(times), dtype=float), SAME_TIME * times[-1]
    if lag <= slack:
        return nodes
    positions = np.interp(times - lag, times, nodes, left=HISTORY)
    # Rounding must not decide which side of a jump is read.
    lefts = left_limits(times)
    sides, instants = np.append(HISTORY, lefts[:-1]), np.append(0.0, times[lefts[:-1]])
    nearest = np.minimum(np.searchsorted(instants, times[lefts] - lag - slack), len(instants) - 1)
    matched = np.abs(instants[nearest] - (times[lefts] - lag)) <= slack
    lefts, sides = lefts[matched], sides[nearest[matched]]
    inner = lefts < len(times) - 1
    positions[lefts[inner] + 1] = sides[inner] + 1
    positions[lefts] = sides
    return positions


def delayed(delay: Delay, times: np.ndarray, values: np.ndarray, positions: np.ndarray | None = None) -> np.ndarray:
    """A variable, given at each node, as it was one delay earlier."""
    if positions is None:
        positions = earlier_positions(times, delay.lag)
    found = np.interp(positions, np.arange(len(times), dtype=float), values)
    before = positions == HISTORY
    found[before] = delay.history(np.minimum(times[before] - delay.lag, 0.0))
    return found
