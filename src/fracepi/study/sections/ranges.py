"""The `ranges` section: results over a range of settings that a paper omits."""

from typing import TYPE_CHECKING, Literal

from pydantic import Field

from fracepi.study.fields import BASE, Count, Orders, Positive, Range, Section

if TYPE_CHECKING:
    from fracepi.study.checker import Checker

HORIZON = "horizon"
SPREAD = "spread"
SPREADS = "spreads"
REPEATED = {"control": ("strategies", "courses"), "simulate": ("runs",), "sampling": ("prcc",)}
"""The result tables that each kind of run gives for every draw."""


class SettingRange(Section):
    """One setting is taken at even intervals from end to end, and several from a Latin hypercube."""

    run: Literal["control", "simulate", "sampling"] = "control"
    """What is repeated for each draw."""
    vary: dict[str, Range] = Field(min_length=1)
    """Parameters, initial states or `horizon`. For sampling: one `spread` for all parameters, or `spreads` for each."""
    logarithmic: list[str] = []
    draws: Count = Field(default=10, ge=2, le=10_000)
    variant: str = BASE
    strategies: list[str] = []
    """By default all."""
    orders: Orders = []
    """By default those of the section that is repeated."""
    tolerance: Positive = Field(default=1e-3, ge=1e-12, lt=1)
    """Of each solve. A statement that is too close to call at this tolerance is left open there."""


def check_ranges(check: "Checker") -> None:
    """Once for the whole study."""
    spec, study = check.spec, check.study
    for name, entry in spec.ranges.items():
        key = ("ranges", name)
        section = "reproduction" if entry.run == "sampling" else entry.run
        if not (spec.reproduction.sampling if entry.run == "sampling" else getattr(spec, section)):
            needed = "reproduction.sampling" if entry.run == "sampling" else section
            raise check.error(key, f"needs a `{needed}` section to repeat")
        correct = [v for v in study.all_variants if v == BASE or not spec.variants[v].as_run]
        check.known((*key, "variant"), [entry.variant], correct, "correctly solved variant")
        model = study.model(entry.variant)
        settings = [SPREAD, SPREADS] if entry.run == "sampling" else [HORIZON, *model.parameters, *model.states]
        check.known((*key, "vary"), entry.vary, settings, "setting")
        positive = [setting for setting, (lower, _) in entry.vary.items() if lower > 0]
        check.known((*key, "logarithmic"), entry.logarithmic, positive, "positive range")
        strategies = study.strategies(entry.variant) if entry.run == "control" else {}
        check.known((*key, "strategies"), entry.strategies, strategies, "strategy")
        if entry.run == "sampling":
            if len(entry.vary) > 1 or not all(0 < lower < upper < 1 for lower, upper in entry.vary.values()):
                raise check.error((*key, "vary"), f"give either `{SPREAD}` or `{SPREADS}`, between 0 and 1")
        elif HORIZON in entry.vary and HORIZON not in positive:
            raise check.error((*key, "vary", HORIZON), "a horizon must be positive")
