"""How far a study's estimates and recommendation can be trusted."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fracepi.robustness.budget import budget_curve
    from fracepi.robustness.decision import acceptability, acceptability_frontier, decision_summary, perfect_information
    from fracepi.robustness.draws import parameter_draws, solve_draws
    from fracepi.robustness.identifiability import identify

# Names load on first use, so that a workflow job pays only for the libraries it needs.
_HOMES = {
    "acceptability": "decision",
    "acceptability_frontier": "decision",
    "budget_curve": "budget",
    "decision_summary": "decision",
    "identify": "identifiability",
    "parameter_draws": "draws",
    "perfect_information": "decision",
    "solve_draws": "draws",
}

__all__ = [
    "acceptability",
    "acceptability_frontier",
    "budget_curve",
    "decision_summary",
    "identify",
    "parameter_draws",
    "perfect_information",
    "solve_draws",
]


def __getattr__(name: str) -> Any:
    if name in _HOMES.values():
        return import_module(f"{__name__}.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
