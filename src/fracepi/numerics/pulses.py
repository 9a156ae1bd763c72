"""Pulses that a state sets off as it passes a threshold. Two solutions agree if both step over one."""

from collections.abc import Callable

import numpy as np

from fracepi.numerics.dynamics import PROBE, Dynamics
from fracepi.numerics.grading import peaks
from fracepi.numerics.schemes import tabulate

BISECTIONS = 45
CURVED_PARTS = 32
"""Within one long step, a state may pass a threshold and return."""


def stepped_over(
    dynamics: Dynamics, times: np.ndarray, states: np.ndarray, between: Callable[[np.ndarray], np.ndarray] | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """For each step, the most that a pulse within it could add to a state, relative to its peak, and the pulse's time.

    A pulse shows as a rate at the threshold that is beyond the rates at both ends of the step. `between` gives the
    states at any times; by default they are linear between the nodes.
    """
    assert dynamics.thresholds
    sizes, centres = np.zeros(len(times) - 1), times[:-1].copy()
    parts = CURVED_PARTS if between else 1
    tried = np.interp(np.arange(parts * len(sizes) + 1) / parts, np.arange(len(times)), times)
    signs = np.sign(dynamics.thresholds(tried, between(tried) if between else states))
    which, places = np.nonzero(signs[:, :-1] * signs[:, 1:] < 0)
    if not len(places):
        return sizes, centres
    steps, share = places // parts, (places % parts + 0.5) / parts

    def at(share: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        when, before, after = times[steps] + share * length, states[steps], states[steps + 1]
        return when, between(when) if between else before + share[:, None] * (after - before)

    length = times[steps + 1] - times[steps]
    for halving in range(2, BISECTIONS):
        is_before = np.sign(dynamics.thresholds(*at(share))[which, np.arange(len(steps))]) == signs[which, places]
        share += np.where(is_before, 1, -1) * 0.5**halving / parts
    first, middle, last = (_rates(dynamics, *at(place)) for place in (0 * share, share, 0 * share + 1))
    beyond = np.abs(middle - middle.clip(np.minimum(first, last), np.maximum(first, last)))
    found = np.where(np.isfinite(beyond), beyond / peaks(states), 0.0).max(axis=1) * length**dynamics.order
    largest_last = np.argsort(found)
    sizes[steps[largest_last]], centres[steps[largest_last]] = found[largest_last], at(share)[0][largest_last]
    return sizes, centres


def _rates(dynamics: Dynamics, times: np.ndarray, states: np.ndarray) -> np.ndarray:
    """No control or input is zero, which would hide the pulse that it multiplies."""
    controls = np.full((len(times), len(dynamics.controls)), PROBE)
    constants = np.where(np.isnan(dynamics.constants), PROBE, dynamics.constants)
    return tabulate(dynamics.functions.rates, times, np.ascontiguousarray(states), controls, constants, states.shape[1])
