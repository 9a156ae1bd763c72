"""Drawing parameters, and solving every strategy again for each draw."""

import math
import warnings
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

import pandas as pd

from fracepi.analysis.control import Optimum, optimal_control
from fracepi.analysis.outcomes import MISSING, Measured, as_columns, baseline, outcomes
from fracepi.analysis.sampling import latin_hypercube, sampling_ranges
from fracepi.analysis.settings import ToleranceWarning
from fracepi.errors import FracepiError, SolverError, StudyError
from fracepi.robustness.likelihood import Likelihood
from fracepi.robustness.names import label
from fracepi.robustness.posterior import R_HAT_LIMIT, sample
from fracepi.study.sections.reproduction import Sampling
from fracepi.study.study import Study

TOLERANCE = 1e-4
DRAW_COLUMNS = ("variant", "draw", "r_hat")
MEASURES = ("objective", "cost", "spent", "averted", "infections_averted", "burden")


def parameter_draws(study: Study, count: int, seed: int) -> pd.DataFrame:
    """A row per draw: the estimates from their likelihood, and the others from their ranges.

    With a fit, `r_hat` tells whether the chains converged.
    """
    if count < 1:
        raise StudyError(f"must be 1 or more, found {count}", key="draws")
    section, fit = study.section("uncertainty"), study.spec.fit
    model, ranges = study.model(section.variant), section.ranges
    if fit and (both := [name for name in ranges if name in fit.estimate]):
        raise StudyError(f"'{both[0]}' is drawn from the fit", study.path, key="uncertainty.ranges")
    if section.spread and not fit:
        ranges = sampling_ranges(model, Sampling(spread=section.spread, ranges=ranges, draws=count))
    drawn = latin_hypercube(ranges, count, seed) if ranges else pd.DataFrame(index=range(count))
    diagnostics = {}
    if fit:
        likelihood = Likelihood(study, "as_fitted")
        chains = sample(likelihood, count, seed)
        drawn = pd.DataFrame([likelihood.space.values(position) for position in chains.positions]).join(drawn)
        diagnostics["r_hat"] = chains.r_hat
    columns = {label(name, DRAW_COLUMNS): drawn[name] for name in drawn}
    return pd.DataFrame({"variant": section.variant, "draw": range(count), **columns, **diagnostics})


def solve_draws(study: Study, draws: pd.DataFrame) -> pd.DataFrame:
    """A row per draw and strategy, doing nothing among them. No row depends on the other draws given."""
    variant = study.section("uncertainty").variant
    # The variant that was fitted may have estimates that this one lacks.
    names = {label(name, DRAW_COLUMNS): name for name in study.model(variant).numbers}
    rows = []
    for draw in draws.to_dict("records"):
        values = {name: draw[column] for column, name in names.items() if column in draw}
        keys = {"variant": variant, "draw": draw["draw"]}
        rows += [keys | row for row in _solve_draw(study, variant, values, draw.get("r_hat", 1.0))]
    return pd.DataFrame(rows, columns=["variant", "draw", *_row("", {})])


def compared_strategies(study: Study, variant: str) -> dict[str, list[str]]:
    """The controls of each strategy, with doing nothing added if it is not among them."""
    chosen = study.section("economics").strategies
    listed = study.strategies(variant).items()
    strategies = {name: s.controls for name, s in listed if not (chosen and s.controls) or name in chosen}
    if all(strategies.values()):
        return {"no control" if "none" in strategies else "none": [], **strategies}
    return strategies


def _solve_draw(study: Study, variant: str, values: Mapping[str, float], r_hat: float) -> Iterator[dict[str, object]]:
    strategies = compared_strategies(study, variant)
    reference = study.spec.variants[variant].baseline if variant in study.spec.variants else ""
    shared = {name: x for name, x in values.items() if name in study.model(reference or variant).numbers}
    options: dict[str, Any] = {"tolerance": TOLERANCE, "method": "trapezoid"}
    try:
        if not r_hat <= R_HAT_LIMIT:
            raise SolverError(f"the chains that gave this draw did not converge (R-hat {r_hat:.3g})")
        uncontrolled = _sound(lambda: baseline(study, variant, None, values=shared, **options))
    except FracepiError as failure:
        yield from (_row(name, {}, str(failure)) for name in strategies)
        return
    for name, controls in strategies.items():
        try:
            optimum = _sound(partial(optimal_control, study, controls, variant=variant, values=values, **options))
            yield _row(name, outcomes(study, optimum, uncontrolled))
        except FracepiError as failure:
            yield _row(name, {}, str(failure))


def _sound(solve: Callable[[], Optimum]) -> Optimum:
    with warnings.catch_warnings(action="ignore", category=ToleranceWarning):
        optimum = solve()
    if not optimum.converged:
        raise SolverError(f"the estimated error is {optimum.error:.2g}, above the tolerance of {TOLERANCE:g}")
    if optimum.negative:
        raise SolverError(f"{', '.join(optimum.negative)} went below zero")
    return optimum


def _row(strategy: str, found: Mapping[str, Measured], reason: str = "") -> dict[str, object]:
    measures = as_columns({name: found.get(name, MISSING) for name in MEASURES})
    if not reason and not math.isfinite(measures["cost"] + measures["averted"]):
        reason = "the cost or the burden has no finite value"
    return {"strategy": strategy, "failed": bool(reason), "reason": reason, **measures}
