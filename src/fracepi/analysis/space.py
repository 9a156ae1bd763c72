"""The unit box in which estimates are searched for and sampled."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

REACH = 1e3
"""An infinite bound is searched to this multiple of the parameter's size."""
WIDENING = 10


@dataclass(frozen=True)
class Axis:
    """One estimate, mapped so that its bounds are 0 and 1.

    The scale is logarithmic, which turns a product of rates into a straight ridge. Bounds that admit
    zero get the inverse hyperbolic sine, which is linear up to `size`. The order is linear.
    """

    name: str
    lower: float
    upper: float
    size: float

    @classmethod
    def between(cls, name: str, bounds: tuple[float, float], start: float) -> "Axis":
        finite = [abs(bound) for bound in bounds if math.isfinite(bound)]
        size = abs(start) or max(finite, default=0) / 10 or 1.0
        far = REACH * max([size, *finite])
        return cls(name, max(bounds[0], -far), min(bounds[1], far), size)

    def _stretch(self, value: float) -> float:
        if self.name == "order":
            return value
        return math.log(value) if self.lower > 0 else math.asinh(value / self.size)

    @cached_property
    def _origin_and_length(self) -> tuple[float, float]:
        return self._stretch(self.lower), self._stretch(self.upper) - self._stretch(self.lower)

    def position(self, value: float) -> float:
        origin, length = self._origin_and_length
        return (self._stretch(value) - origin) / length

    def value(self, position: float) -> float:
        if position in (0, 1):
            return self.upper if position else self.lower
        origin, length = self._origin_and_length
        stretched = origin + length * position
        if self.name == "order":
            return min(stretched, self.upper)
        return math.exp(stretched) if self.lower > 0 else self.size * math.sinh(stretched)

    def shares(self, positions: np.ndarray) -> np.ndarray:
        """How far the value at each position lies from the lower bound to the upper."""
        origin, length = self._origin_and_length
        values = origin + length * positions
        if self.name != "order":
            values = np.exp(values) if self.lower > 0 else self.size * np.sinh(values)
        return (values - self.lower) / (self.upper - self.lower)

    def log_slope(self, value: float) -> float:
        """Of the value against the position, up to a constant."""
        if self.name == "order":
            return 0.0
        return math.log(value if self.lower > 0 else math.hypot(value, self.size))

    def widened(self) -> tuple[float, float]:
        """The positions of wider bounds that keep their signs. The order's stay as they are."""
        if self.name == "order":
            return 0.0, 1.0
        ends = [bound * factor for bound in (self.lower, self.upper) for factor in (WIDENING, 1 / WIDENING)]
        return self.position(min(ends)), self.position(max(ends))


class Space:
    def __init__(self, bounds: Mapping[str, tuple[float, float]], start: Mapping[str, float]) -> None:
        self.names = list(bounds)
        self.axes = [Axis.between(name, bounds[name], start[name]) for name in bounds]
        self.start = self.position(start)

    def position(self, values: Mapping[str, float]) -> np.ndarray:
        return np.clip([axis.position(values[axis.name]) for axis in self.axes], 0, 1)

    def values(self, position: np.ndarray) -> dict[str, float]:
        return {axis.name: axis.value(x) for axis, x in zip(self.axes, position.tolist(), strict=True)}

    def log_prior(self, position: np.ndarray) -> float:
        """Over positions, of values that are uniform within their bounds; up to a constant."""
        return sum(axis.log_slope(axis.value(x)) for axis, x in zip(self.axes, position.tolist(), strict=True))

    def box(self, widened: bool = False) -> np.ndarray:
        """A row of lower and a row of upper positions."""
        return np.array([axis.widened() if widened else (0.0, 1.0) for axis in self.axes]).T
