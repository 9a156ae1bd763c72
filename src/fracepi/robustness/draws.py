"""Drawing parameters, and following every strategy's schedule in each draw."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import pandas as pd

from fracepi.analysis.fitting import ends_of
from fracepi.analysis.likelihood import Likelihood
from fracepi.analysis.names import label
from fracepi.analysis.outcomes import MISSING, Measured, as_columns, baseline_variant, outcomes, totals
from fracepi.analysis.sampling import latin_hypercube, sampling_ranges
from fracepi.analysis.schedules import Schedule, follow
from fracepi.errors import FracepiError, SolverError, StudyError
from fracepi.robustness.decision import REOPTIMISED, uncertainty_section
from fracepi.robustness.options import Option, compared, plan_options, sound_optimum, widest
from fracepi.robustness.posterior import R_HAT_LIMIT, sample
from fracepi.study.sections.reproduction import Sampling
from fracepi.study.study import Study

DRAW_COLUMNS = ("variant", "draw", "r_hat")
MEASURES = ("objective", "cost", "spent", "averted", "infections_averted", "burden")


def parameter_draws(study: Study, count: int, seed: int, fit_starts: pd.DataFrame | None = None) -> pd.DataFrame:
    """Parameter sets that the data and the stated ranges allow.

    The fit's estimates are sampled from their likelihood by differential-evolution Metropolis chains, and the names
    in `uncertainty.ranges` by Latin hypercube.

    Args:
        study: One with a `fit`, or with `uncertainty.ranges` or `uncertainty.spread`.
        count: The number of draws.
        seed: The same seed gives the same draws.
        fit_starts: The table `starts` of `fracepi.fit`, if it is at hand. It saves searching for the optima again.

    Returns:
        A row for each draw and a column for each drawn name. With a fit, `r_hat` tells whether the chains converged.

    Raises:
        StudyError: There is nothing to draw, or an estimate also has a range.
        SolverError: No search for the greatest likelihood converged.

    Example:
        >>> draws = fracepi.robustness.parameter_draws(fracepi.load("flu/study.yaml"), 20, seed=1)
        >>> list(draws.columns), bool(draws["beta"].between(1, 2.5).all())
        (['variant', 'draw', 'beta', 'gamma', 'r_hat'], True)
    """
    if count < 1:
        raise StudyError(f"must be 1 or more, found {count}", key="draws")
    section, fit = uncertainty_section(study), study.spec.fit
    if not (fit or section.ranges or section.spread):
        raise StudyError("without a fit, give `ranges` or `spread`", study.path, key="uncertainty")
    model, ranges = study.model(section.variant), section.ranges
    if fit and (both := [name for name in ranges if name in fit.estimate]):
        raise StudyError(f"'{both[0]}' is drawn from the fit", study.path, key="uncertainty.ranges")
    if section.spread and not fit:
        ranges = dict(sampling_ranges(model, Sampling(spread=section.spread, ranges=ranges, draws=count)))
    drawn = latin_hypercube(ranges, count, seed) if ranges else pd.DataFrame(index=range(count))
    diagnostics = {}
    if fit:
        likelihood = Likelihood(study, "as_fitted")
        # A fit by another error model has other optima.
        known = ends_of(fit_starts, likelihood) if fit_starts is not None and fit.likelihood else []
        chains = sample(likelihood, count, seed, known)
        drawn = pd.DataFrame([likelihood.space.values(position) for position in chains.positions]).join(drawn)
        diagnostics["r_hat"] = chains.r_hat
    columns = {label(name, DRAW_COLUMNS): drawn[name] for name in drawn}
    return pd.DataFrame({"variant": section.variant, "draw": range(count), **columns, **diagnostics})


def solve_draws(study: Study, draws: pd.DataFrame, reoptimise: bool = True) -> pd.DataFrame:
    """What each strategy's schedule costs and averts in each draw.

    Every strategy is optimised once, at the study's values. That schedule is then simulated in every draw, since
    whoever decides does not know which draw is true. The cost is `economics.cost`, or else what is spent on the
    controls; it is never J, which holds the burden too (dampack's vignette on probabilistic sensitivity analysis).

    Args:
        study: One with `control` and `economics` sections.
        draws: Any rows of `parameter_draws`. No result depends on which others are given.
        reoptimise: Also optimise the widest strategies in each draw, for `perfect_information`.

    Returns:
        A row for each draw and strategy, doing nothing among them. A run that fails has `failed` and a `reason`.

    Raises:
        StudyError: The study lacks one of those sections, or `draws` has no column `draw`.

    Example:
        >>> study = fracepi.load("flu/study.yaml")
        >>> draws = pd.DataFrame({"draw": [0, 1], "beta": [1.5, 1.8]})
        >>> solved = fracepi.robustness.solve_draws(study, draws, reoptimise=False)
        >>> solved.query("strategy == 'both'")["averted"].round(-1).tolist()
        [1450.0, 1290.0]
    """
    if "draw" not in draws.columns:
        raise StudyError("the table of draws needs a column 'draw'", key="draws")
    variant = uncertainty_section(study).variant
    options = plan_options(study, variant)
    reoptimised = widest(study, variant) if reoptimise else []
    # The variant that was fitted may have estimates that this one lacks.
    names = {label(name, DRAW_COLUMNS): name for name in study.model(variant).numbers}
    rows = []
    for draw in draws.to_dict("records"):
        values = {name: draw[column] for column, name in names.items() if column in draw}
        for row in _follow_options(study, variant, options, values, draw.get("r_hat", 1.0)):
            if row["strategy"] in reoptimised and not row["failed"]:
                with suppress(FracepiError):
                    row[REOPTIMISED] = sound_optimum(study, variant, row["strategy"], values).objective
            rows.append({"variant": variant, "draw": draw["draw"], **row})
    return pd.DataFrame(rows, columns=["variant", "draw", *_row("", {})])


def compared_strategies(study: Study, variant: str) -> dict[str, list[str]]:
    """The controls of each strategy, with doing nothing added if it is not among them."""
    return {name: strategy.used for name, strategy in compared(study, variant).items()}


def _follow_options(
    study: Study, variant: str, options: Mapping[str, Option], values: Mapping[str, float], r_hat: float
) -> Iterator[dict[str, Any]]:
    reference, horizon = baseline_variant(study, variant), study.section("control", variant).horizon
    try:
        if not r_hat <= R_HAT_LIMIT:
            raise SolverError(f"the chains that gave this draw did not converge (R-hat {r_hat:.3g})")
        uncontrolled = follow(study, reference, Schedule.idle(horizon), values)
        idle = totals(study, uncontrolled)
    except FracepiError as failure:
        yield from (_row(name, {}, str(failure)) for name in options)
        return
    for name, option in options.items():
        try:
            if option.schedule is None:
                raise SolverError(option.failure)
            is_baseline = reference == variant and not (option.schedule.levels or option.schedule.fixed)
            run = uncontrolled if is_baseline else follow(study, variant, option.schedule, values)
            found = outcomes(study, run, uncontrolled, idle)
            yield _row(name, found if study.section("economics").cost else {**found, "cost": found["spent"]})
        except FracepiError as failure:
            yield _row(name, {}, str(failure))


def _row(strategy: str, found: Mapping[str, Measured], reason: str = "") -> dict[str, Any]:
    measures = as_columns({name: found.get(name, MISSING) for name in MEASURES})
    if not reason and not math.isfinite(measures["cost"] + measures["averted"]):
        reason = "the cost or the burden has no finite value"
    return {"strategy": strategy, "failed": bool(reason), "reason": reason, **measures, REOPTIMISED: math.nan}
