"""The fitted curves, the estimates, the errors, and whether the model predicts."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fracepi.exhibits.exhibit import Exhibit
from fracepi.exhibits.figures import style
from fracepi.exhibits.figures.axes import period_ticks, title
from fracepi.exhibits.results import Results
from fracepi.exhibits.tables.sheet import format_number

MEASURES = {"level": "Count", "running_sum": "Cumulative cases", "incidence": "Cases in the period"}
CURVES = {"stated": "Stated values", "refitted": "Refitted values", "from_start": "Refitted from the stated start"}
NAIVE = {
    "last_season": "the last season repeated",
    "seasonal_mean": "the mean by season",
    "last_count": "the last count",
}
NOTABLE_CORRELATION = 2
"""In standard errors."""


def fit_figure(results: Results, exhibit: Exhibit) -> Figure:
    study, curves = results.study, results["fit_curves"]
    errors = results["fit_errors"].set_index(["variant", "parameters", "column"])["mape"].sort_index()
    columns = list(curves.groupby("column", sort=False))
    figure, axes = style.panels(len(columns), 2, 2.8)
    for (column, rows), ax in zip(columns, axes, strict=True):
        reported, derived = rows[~rows["derived"]], rows[rows["derived"]]
        ax.plot(reported["t"], reported["observed"], "o", color="black", label="Data", markersize=3.5, zorder=3)
        if len(derived):
            ax.plot(derived["t"], derived["observed"], "o", color="black", fillstyle="none", label="Derived count")
        shown = [name for name in CURVES if (rows["variant"].iloc[0], name, column) in errors.index]
        for index, values in enumerate(shown):
            ax.plot(rows["t"], rows[values], label=CURVES[values], **style.curve(index, len(shown)))
        _shade_holdout(ax, rows)
        stated, refitted = (errors[rows["variant"].iloc[0], values, column] for values in ("stated", "refitted"))
        ax.set_title(f"{title(str(column))}\nMAPE {stated:.2f}% stated, {refitted:.2f}% refitted")
        ax.set_ylabel(MEASURES[study.section("fit").observe[column].kind])
        period_ticks(ax, rows["t"].to_numpy(), list(rows["period"]), 44, study.spec.time_unit)
    style.shared_legend(figure, axes)
    return figure


def _shade_holdout(ax: Axes, rows: pd.DataFrame) -> None:
    if "held_out" in rows and rows["held_out"].any():
        held, fitted = rows.loc[rows["held_out"], "t"], rows.loc[~rows["held_out"], "t"]
        ax.axvspan((fitted.max() + held.min()) / 2, held.max(), color="0.9", label="Held out", zorder=0)


def forecast_figure(results: Results, exhibit: Exhibit) -> Figure:
    columns = list(results["forecast"].groupby("column", sort=False))
    checks = results["prediction_checks"].set_index("column")
    figure = Figure(figsize=(style.WIDTH, 0.6 + 3.2 * len(columns)), layout="constrained")
    axes = list(figure.subplots(2 * len(columns), sharex=True, height_ratios=[2.4, 1] * len(columns)))
    for (column, rows), above, below in zip(columns, axes[::2], axes[1::2], strict=True):
        above.plot(rows["t"], rows["count"], "o", color="black", label="Data", markersize=3, zorder=3)
        above.plot(rows["t"], rows["mean"], label="Model mean", **style.line(0))
        band: dict[str, Any] = {"color": style.BLUE, "alpha": 0.2, "linewidth": 0, "label": "95% prediction interval"}
        above.fill_between(rows["t"], rows["lower"], rows["upper"], **band)
        for index, name in enumerate(name for name in NAIVE if rows[name].notna().any()):
            above.plot(rows["t"], rows[name], label=title(NAIVE[name].removeprefix("the ")), **style.line(index + 1))
        above.set(title=title(str(column)), ylabel="Count in the period")
        below.plot(rows["t"], rows["residual"], "o-", color="black", markersize=2.5, linewidth=0.6)
        for level in (-2, 0, 2):
            below.axhline(level, color=style.GREY, linewidth=0.7, linestyle=":" if level else "-")
        lagged = checks.loc[column, "lag_1_correlation"]
        below.set(title=f"Lag-1 correlation {lagged:.2f}" if pd.notna(lagged) else "", ylabel="Deviance\nresidual")
        for ax in (above, below):
            _shade_holdout(ax, rows)
    period_ticks(axes[-1], rows["t"].to_numpy(), list(rows["period"]), 70, results.study.spec.time_unit)
    style.shared_legend(figure, axes)
    return figure


def estimates_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    fitted = results["estimates"].set_index("parameter")
    variant = fitted["variant"].iloc[0]
    model = results.study.model(variant)
    derived = results["data_quantities"].drop_duplicates("parameter").set_index("parameter")["value"]
    names = [name for name in model.numbers if name in fitted.index or name in model.dynamic_parameters]
    table = fitted.reindex(names).assign(variant=variant, stated=[model.values().given[name] for name in names])
    how = np.select([table.index.isin(fitted.index), table.index.isin(derived.index)], ["fit", "data"], "fixed")
    table["estimate"] = table["estimate"].fillna(derived.astype(float))
    table = table.assign(obtained_by=how).reset_index()
    columns = ["variant", "parameter", "stated", "estimate", "obtained_by", "start", "lower", "upper", "at_bound"]
    differs = "from_start" in fitted and not fitted["from_start"].equals(fitted["estimate"])
    return table[[*columns, "from_start"] if differs else columns]


def fit_errors_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    rows = results.rows("fit_errors", exhibit)
    rows = rows[rows["column"] == ""] if rows["column"].nunique() == 2 else rows
    rows = rows.replace({"column": {"": "all"}, "parameters": {"from_start": "from the stated start"}})
    return rows[["variant", "parameters", "column", "sse", "mape", "r0"]]


def fit_checks_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    summary = results["fit_summary"].iloc[0]
    entries = [
        ("all", "Error model", summary["likelihood"]),
        ("all", "Log-likelihood", summary["log_likelihood"]),
        ("all", "Dispersion", summary["dispersion"]),
        ("all", "AIC", summary["aic"]),
        ("all", "Starts that reach the best fit", f"{summary['agreeing']} of {summary['starts']}"),
        ("all", "Starts that failed", summary["failed"]),
    ]
    for row in results["prediction_checks"].to_dict("records"):
        checks = {
            "Lag-1 correlation of the residuals": round(row["lag_1_correlation"], 2),
            "Fitted counts inside the 95% interval": f"{row['fitted_inside']} of {row['fitted']}",
        }
        if row["held_out"]:
            checks["Held-out counts inside it"] = f"{row['held_out_inside']} of {row['held_out']}"
            checks |= {f"MAE of {words}": row[f"mae_{name}"] for name, words in {"model": "the model", **NAIVE}.items()}
        entries += [(row["column"], check, value) for check, value in checks.items()]
    rows = [
        (summary["variant"], column, check, value if isinstance(value, str) else format_number(float(value)))
        for column, check, value in entries
        if pd.notna(value)
    ]
    return pd.DataFrame(rows, columns=["variant", "column", "check", "value"])


def notes(results: Results) -> Iterator[str]:
    """A naive forecast that beats the model comes first."""
    checks = results["prediction_checks"].to_dict("records")
    for row in sorted((row for row in checks if row["held_out"]), key=lambda row: row["winner"] not in NAIVE):
        yield _holdout_note(row)
    yield _search_note(results)
    for row in checks:
        lagged = row["lag_1_correlation"]
        coverage = f"The 95% prediction interval holds {row['fitted_inside']} of {row['fitted']} fitted counts"
        pattern = ""
        if lagged * np.sqrt(row["fitted"]) > NOTABLE_CORRELATION:
            pattern = f" Successive residuals are correlated (r = {lagged:.2f}), so the model misses a pattern."
        yield f"{coverage} of “{row['column']}”.{pattern}"


def _holdout_note(row: dict[Any, Any]) -> str:
    errors = [
        f"{format_number(row[f'mae_{name}'], 3)} for {words}"
        for name, words in NAIVE.items()
        if row[f"mae_{name}"] >= 0
    ]
    periods = f"the {row['held_out']} held-out counts of “{row['column']}”"
    if row["winner"] in NAIVE:
        verdict = f"A naive forecast, {NAIVE[row['winner']]}, predicts {periods} better than the model does."
    elif errors:
        verdict = f"The model predicts {periods} better than the naive forecasts do."
    else:
        verdict = f"No naive forecast covers {periods}."
    against = f", against {' and '.join(errors)}" if errors else ""
    return (
        f"{verdict} The model's mean absolute error is {format_number(row['mae_model'], 3)}{against}. It predicts "
        f"{format_number(row['predicted_total'], 3)} in all, against {format_number(row['held_out_total'])} reported, "
        f"and {row['held_out_inside']} of the counts lie in its 95% interval."
    )


def _search_note(results: Results) -> str:
    summary = results["fit_summary"].iloc[0]
    failed = f", and {summary['failed']} failed" if summary["failed"] else ""
    own = {
        "best": "the study's own among them",
        "worse": "but the study's own start ends at a worse optimum, which is shown beside it",
        "failed": "but the search from the study's own start failed",
    }[summary["own_start"]]
    doubt = " So few agree that a better fit may exist." if summary["agreeing"] < 3 else ""
    return (
        f"Of {summary['starts']} starts, {summary['agreeing']} reach the best {summary['likelihood']} fit, "
        f"{own}{failed}.{doubt} Its AIC is {summary['aic']:.1f}."
    )
