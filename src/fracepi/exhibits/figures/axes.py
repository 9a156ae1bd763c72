"""Labels of axes that several stages share."""

import numpy as np
from matplotlib.axes import Axes

from fracepi.exhibits.figures.style import plain
from fracepi.exhibits.figures.style import say_why_empty as say_why_empty

DIGITS_PER_INCH = 14


def period_ticks(ax: Axes, positions: np.ndarray, periods: list[str], room: int, unit: str) -> None:
    """`room` is the most characters along the axis. A narrow panel gets fewer."""
    room = min(room, int(DIGITS_PER_INCH * ax.bbox.width / ax.figure.dpi))
    every = int(np.ceil(len(periods) * (max(map(len, periods)) + 2) / room))
    ax.set_xticks(positions[::every], [plain(period) for period in periods[::every]])
    ax.set_xlabel(plain(unit.capitalize()) if unit and "-" not in periods[0] else "Period")


def title(name: str) -> str:
    return plain((name[:1].upper() + name[1:]).replace("_", " "))
