"""Functions that are infinite at an end of the grid, like a power of the distance from it, and have an integral."""

import math
from collections.abc import Callable

import numpy as np


def with_integrable_ends(function: Callable[[np.ndarray], np.ndarray], times: np.ndarray) -> np.ndarray:
    """A function at the nodes, read just inside an end at which it has no value but an integral, as the rates are."""
    values = function(times)
    if len(times) < 2 or (math.isfinite(values[0]) and math.isfinite(values[-1])):
        return values
    inside = times.copy()
    for end, neighbour, offset in ((0, 1, 1e-30), (-1, -2, -1e-8 * times[-1])):
        if math.isfinite(values[end]):
            continue
        near, far = (abs(function(times + multiple * offset)[end]) + 1e-300 for multiple in (1, 2))
        if math.isfinite(near + far) and (power := strongest(math.log2(far / near))) is not None:
            inside[end] += share_inside(power) * (times[neighbour] - times[end])
            np.minimum(inside, np.nextafter(times[-1], 0), out=inside)
    return function(inside)


def strongest(*powers: float | None) -> float | None:
    return min((power for power in powers if power is not None and power > -1 + 1e-6), default=None)


def share_inside(power: float) -> float:
    """The share of the end step at which to read t^power, so that the trapezoid rule integrates that term.

    On equal steps h, the rule without its first node misses by ζ(-power) h^(1 + power).
    """
    from scipy.special import zeta

    if power > -1e-6:
        return 1 / (2 * math.pi)
    return float((-2 * zeta(-power)) ** (1 / power))
