"""Labels of axes that several stages share."""

import numpy as np
from matplotlib.axes import Axes

from fracepi.exhibits.figures.style import plain
from fracepi.exhibits.figures.style import say_why_empty as say_why_empty


def period_ticks(ax: Axes, positions: np.ndarray, periods: list[str], room: int, unit: str) -> None:
    """`room` is how many characters fit along the axis."""
    every = int(np.ceil(len(periods) * (max(map(len, periods)) + 2) / room))
    ax.set_xticks(positions[::every], [plain(period) for period in periods[::every]])
    ax.set_xlabel(plain(unit.capitalize()) if unit and "-" not in periods[0] else "Period")


def title(name: str) -> str:
    return plain((name[:1].upper() + name[1:]).replace("_", " "))
