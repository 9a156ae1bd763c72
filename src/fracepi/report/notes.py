"""Sentences about a study's results. Every number in them comes from a result table."""

from collections.abc import Iterator

import pandas as pd

from fracepi.exhibits.results import Results
from fracepi.exhibits.tables.sheet import format_number

OBSERVED = {"as_fitted": "With counts as the study fits them", "incidence": "With counts fitted as incidence"}


def run_notes(results: Results, tables: list[str]) -> Iterator[str]:
    if "runs" not in tables:
        return
    runs = results["runs"]
    errors = (runs["peak_error"] / runs[["peak", "lowest"]].abs().max(axis=1)).fillna(0)
    worst = runs.loc[errors.idxmax()]
    yield f"The largest relative error of a peak is {errors.max():.1e}: {worst.state} at order {worst.order:g}."
    if runs["below_zero"].any():
        yield f"These compartments go below zero: {', '.join(runs[runs['below_zero']]['state'].unique())}."


def control_notes(results: Results, tables: list[str]) -> Iterator[str]:
    if "strategies" not in tables:
        return
    optima = results["strategies"]
    yield (
        f"{optima['verified'].sum()} of {len(optima)} optima are confirmed by the direct method and are no worse than "
        f"any smaller set of controls. The largest estimated grid error is {optima['grid_error'].max():.1e}."
    )
    if (negative := optima["negative"] != "").any():
        yield f"In {negative.sum()} of them a compartment goes below zero, so the model leaves its meaning there."


def polynomial_notes(results: Results, tables: list[str]) -> Iterator[str]:
    for row in results["polynomial"].itertuples() if "polynomial" in tables else ():
        cases = results["descartes"]
        case = cases[(cases["variant"] == row.variant) & cases["applies"]]["case"]
        yield (
            f"{results.study.variant_label(row.variant)}: the endemic polynomial has degree {row.degree} and signs "
            f"{' '.join(row.signs.replace('-', '−'))}{''.join(f' (case {n})' for n in case)}. "
            f"Positive roots: {row.positive_roots}."
        )


def robustness_notes(results: Results, tables: list[str]) -> Iterator[str]:
    if "model_comparison" in tables:
        names = [name for name in ("identifiability", "identifiability_incidence") if name in tables]
        intervals = pd.concat([results[name] for name in names])
        for row in results["model_comparison"].itertuples():
            own = intervals[intervals["observation"] == row.observation]
            known = list(own[own["verdict"] == "identified"]["parameter"])
            order = (
                f"The data {'support' if row.supports_fractional else 'do not support'} an order below 1 "
                f"(p = {row.order_p:.2g})."
                if pd.notna(row.order_p)
                else ""
            )
            r0 = f" The best fit has R0 = {format_number(row.r0, 3)}." if pd.notna(row.r0) else ""
            listed = f" ({', '.join(known)})" if known else ""
            identified = f"{len(known)} of {len(own)} quantities are identified{listed}"
            yield f"{OBSERVED[row.observation]}, {identified}.{r0} {order} {row.note}"
    if "acceptability" in tables:
        failed = results["draws"].groupby("draw")["failed"].any()
        yield f"Of {len(failed)} parameter draws, {failed.sum()} failed. {_favourites(results)}"


def _favourites(results: Results) -> str:
    """The option that wins most often, for each stretch of the willingness to pay."""
    curves, study = results["acceptability"].dropna(subset="probability"), results.study
    best = curves.loc[curves.groupby("willingness_to_pay")["probability"].idxmax()]
    stretches = best.groupby((best["strategy"] != best["strategy"].shift()).cumsum())
    described = [
        f"“{study.strategy_label(name) if name in study.strategies() else 'No control'}” from "
        f"{format_number(start, 2)} (in up to {share:.0%} of draws)"
        for name, start, share in stretches.agg(
            {"strategy": "first", "willingness_to_pay": "first", "probability": "max"}
        ).itertuples(index=False)
    ]
    return f"By willingness to pay, the option most often best is {', then '.join(described)}." if described else ""


def search_note(results: Results) -> str:
    """The outcome of the bounded search, whichever way it went."""
    draws = results["search"]
    if draws.empty:
        return ""
    best, ranges = draws.iloc[0], results.study.section("control").scan.ranges
    sought = list(draws.columns[draws.columns.get_loc("worst_miss") + 1 :])
    spans = ", ".join(f"{k} from {format_number(a)} to {format_number(b)}" for k, (a, b) in ranges.items())
    nearest = ", ".join(f"{name} = {format_number(best[f'set_{name}'], 3)}" for name in ranges)
    values = "; ".join(f"{claim}: {format_number(best[claim], 3)}" for claim in sought)
    return (
        f"{len(draws)} settings were tried ({spans}) for {len(sought)} printed numbers together. "
        f"{(draws['met'] == len(sought)).sum()} of them meet all, and none meets more than {draws['met'].max()}. "
        f"The nearest ({nearest}) misses one by {best['worst_miss']:.0%}. It gives {values}."
    )
