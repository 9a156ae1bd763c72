"""The `figures` and `tables` sections of a study file."""

from typing import Literal

from fracepi.study.fields import Orders, Section


class Exhibit(Section):
    short_form = "kind"
    kind: str
    """One of those that the stages declare."""
    caption: str = ""
    """By default a description of the kind."""
    variants: list[str] = []
    """By default the stage's first. A figure is drawn once for each, unless it compares them."""
    strategies: list[str] = []
    orders: Orders = []


class Figure(Exhibit):
    heading: str = ""
    """A line above the figure."""
    states: list[str] = []
    compare: Literal["strategy", "order", "variant", "scenario"] | None = None
    """What the curves of one panel differ in."""
    scenarios: list[str] = []
    contours: list[str] = []
    uncontrolled: bool = True
    """Show the run without control beside the controlled ones."""
    log: bool = False
    """A logarithmic vertical axis."""


class Table(Exhibit):
    r0: Literal["above", "below"] = "above"
    """For `descartes`: the side of R0 = 1."""
