"""Profile likelihoods, and what they say about each estimate."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from fracepi.exhibits.exhibit import Exhibit
from fracepi.exhibits.figures import style
from fracepi.exhibits.results import Results
from fracepi.exhibits.tables.sheet import format_number

OBSERVATIONS = {"as_fitted": "Counts as the study fits them", "incidence": "Counts as incidence"}
OBSERVED = {"as_fitted": "With counts as the study fits them", "incidence": "With counts fitted as incidence"}


def profiles_figure(results: Results, exhibit: Exhibit) -> Figure:
    table, model = results["profiles"], results.study.model(exhibit.variant)
    parameters = list(table.groupby("parameter", sort=False))
    figure, axes = style.panels(len(parameters), 3, 1.9)
    for (parameter, rows), ax in zip(parameters, axes, strict=True):
        for observation, curve in rows.sort_values("value").groupby("observation"):
            look = style.line(list(OBSERVATIONS).index(str(observation)))
            ax.plot(curve["value"], curve["deviance"], label=OBSERVATIONS[str(observation)], marker=".", **look)
            ax.axhline(curve["threshold"].max(), linewidth=0.8, **look)
        threshold = rows["threshold"].max()
        ax.plot([], [], label="95% threshold (level lines)", color=style.GREY, linewidth=0.8)
        label = style.quantity_label(model, str(parameter)) if parameter in model.numbers else "$R_0$"
        ax.set(xlabel=label.replace(" (", "\n("), ylabel="Deviance", ylim=(-0.1 * threshold, 2.5 * threshold))
        if np.isfinite(rows["deviance"]).any() and 0 < 30 * rows["value"].min() < rows["value"].max():
            ax.set_xscale("log")
            ax.xaxis.set_minor_formatter(NullFormatter())
        else:
            ax.locator_params(axis="x", nbins=3)
    style.shared_legend(figure, axes)
    return figure


def identifiability_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    names = ["variant", "observation", "parameter", "stated", "estimate", "lower", "upper", "open_side", "verdict"]
    table = _intervals(results)
    if "variance_inflation" in table and (table["variance_inflation"] > 1).any():
        return table[names].assign(times_wider=np.sqrt(table["variance_inflation"]).round(1).to_numpy())
    return table[names]


def _intervals(results: Results) -> pd.DataFrame:
    return pd.concat([results[name] for name in ("identifiability", "identifiability_incidence") if results.has(name)])


def model_comparison_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    return results.rows("model_comparison", exhibit).drop(
        columns=["likelihood", "counts", "variance_inflation"], errors="ignore"
    )


def notes(results: Results) -> Iterator[str]:
    intervals = _intervals(results)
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
    if results["model_comparison"].get("counts", pd.Series()).nunique() > 1:
        yield "Incidence cannot explain the count at time zero, so the two log-likelihoods are not comparable."
    if not results.study.section("fit").likelihood:
        yield _two_error_models(results)


def _two_error_models(results: Results) -> str:
    """A study that names no likelihood gets a least-squares fit, and intervals of another error model."""
    outside = ""
    if results.has("estimates"):
        both = results["identifiability"].merge(results["estimates"][["parameter", "estimate"]], on="parameter")
        slack = 1e-6 * both["estimate_y"].abs()
        names = both.loc[~both["estimate_y"].between(both["lower"] - slack, both["upper"] + slack), "parameter"]
        outside = f" The fit's estimate lies outside the interval for {', '.join(names)}." if len(names) else ""
    return (
        "The fit is by least squares, while these intervals are negative binomial, so their estimates differ."
        f"{outside} Set fit.likelihood to use one error model for both."
    )
