"""The `simulate` section."""

from typing import TYPE_CHECKING

from pydantic import Field

from fracepi.study.fields import MAX_ENTRIES, Number, Orders, Positive, Repeated, Section

if TYPE_CHECKING:
    from fracepi.study.checker import Checker


class Scenario(Section):
    label: str = ""
    set: dict[str, Number] = {}
    """Other values for parameters or initial states."""
    horizon: Positive | None = None


class Simulate(Repeated):
    horizon: Positive
    orders: Orders = []
    """By default the model's order."""
    scenarios: dict[str, Scenario] = Field(default={}, max_length=MAX_ENTRIES)


def check_simulate(check: "Checker") -> None:
    assert check.spec.simulate
    for name, scenario in check.spec.simulate.scenarios.items():
        check.known(("simulate", "scenarios", name, "set"), scenario.set, check.numbers[1:], "value")
