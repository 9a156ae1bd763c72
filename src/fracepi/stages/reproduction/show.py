"""Figures and tables of R0 and the equilibria."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fracepi.exhibits.exhibit import Exhibit
from fracepi.exhibits.figures import style
from fracepi.exhibits.results import Results
from fracepi.typeset import symbols

MAX_BARS = 30


def sensitivity_figure(results: Results, exhibit: Exhibit) -> Figure:
    rows = results.rows("sensitivity", exhibit)
    rows = rows.sort_values("index", key=abs, kind="stable", na_position="first").tail(MAX_BARS)
    name, indices = symbols(results.study.model(exhibit.variant)), rows["index"].to_numpy()
    figure, (ax,) = style.panels(1)
    figure.set_figheight(1.2 + 0.22 * len(rows))
    labels = [f"${name(parameter)}$" for parameter in rows["parameter"]]
    bars = ax.barh(range(len(rows)), indices, label="Index", tick_label=labels, **style.bars(0))
    for place, (bar, index) in enumerate(zip(bars, indices, strict=True)):
        if index > 0:
            bar.set(**style.bars(1))
        if np.isnan(index):
            ax.annotate("no index", (0, place), (4, 0), textcoords="offset points", va="center", color=style.GREY)
    ax.axvline(0, **style.NO_CONTROL)
    ax.set(xlabel="Sensitivity index of $R_0$", ylabel="Parameter", ylim=(-0.7, len(rows) - 0.3))
    style.few_ticks(ax)
    return figure


def _draw_levels(figure: Figure, ax: Axes, grid: pd.DataFrame) -> None:
    """Labelled lines as well as colours, so that the map reads in grey."""
    lowest, highest = grid.min(axis=None), grid.max(axis=None)
    if not lowest < highest * (1 - 1e-9):
        style.say_why_empty(ax, "R0 is not defined here" if np.isnan(lowest) else f"R0 is {lowest:.4g} throughout")
        return
    filled = ax.contourf(grid.columns, grid.index, grid, levels=12, cmap="YlGnBu_r", alpha=0.75)
    figure.colorbar(filled, ax=ax).ax.set_title("$R_0$")
    bands = np.array(filled.levels)
    spacing = bands[1] - bands[0]
    levels = [level for level in bands[1::2] if lowest < level < highest and abs(level - 1) > 0.9 * spacing]
    if levels:
        thin = ax.contour(grid.columns, grid.index, grid, levels=levels, colors="black", linewidths=0.5)
        ax.clabel(thin, fmt="%g", fontsize=8)
    if lowest < 1 < highest:
        heavy = ax.contour(grid.columns, grid.index, grid, levels=[1], colors="black", linewidths=1.8)
        ax.clabel(heavy, fmt={1: "$R_0$ = 1"}, fontsize=9)


def r0_contour_figure(results: Results, exhibit: Exhibit) -> Figure:
    planes, table = results.study.spec.reproduction.contours, results["contours"]
    model, names = results.study.model(table["variant"].iloc[0]), exhibit.spec.contours or list(planes)
    figure, axes = style.panels(len(names), 2, 2.6)
    for name, ax in zip(names, axes, strict=True):
        _draw_levels(figure, ax, table[table["contour"] == name].pivot(index="y", columns="x", values="r0"))
        across, up = planes[name]
        given = model.values().given
        ax.plot(
            given[across],
            given[up],
            "o",
            color="white",
            markeredgecolor="black",
            label="Values",
            scalex=False,
            scaley=False,
        )
        ax.set(xlabel=style.quantity_label(model, across), ylabel=style.quantity_label(model, up))
        ax.locator_params(nbins=4)
    return figure


def sensitivity_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    rows = results.rows("sensitivity", exhibit)
    resolved = rows["index"].mask(rows["index"].abs() <= rows["index_error"], 0.0)
    return rows.assign(index=resolved)[["variant", "parameter", "index"]]


def equilibria_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    rows = results.rows("equilibria", exhibit)
    table = rows.pivot_table("value", ["variant", "state"], "equilibrium", sort=False).rename_axis(columns=None)
    if "endemic" not in table:
        searched = results.rows("r0", exhibit)["endemic"].notna().all()
        table = table.assign(endemic="no endemic state" if searched else "not looked for")
    return table.reset_index()


def stability_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    spectrum = results["eigenvalues"]
    spectrum = spectrum[spectrum["imaginary"] >= 0]
    written = [f"{z.real:.3g}" + (f" ± {z.imaginary:.3g}i" if z.imaginary else "") for z in spectrum.itertuples()]
    keys = ["variant", "equilibrium"]
    listed = spectrum.assign(eigenvalues=written).groupby(keys)["eigenvalues"].agg(lambda z: "; ".join(z.head(12)))
    rows = results.rows("stability", exhibit).merge(results["r0"], on="variant").join(listed, on=keys)
    angles = ["least_angle", "required_angle"] if rows["least_angle"].notna().any() else []
    roots = ["unstable_roots"] if rows["least_angle"].isna().any() else []
    return rows[["variant", "r0", "equilibrium", "stable", *angles, *roots, "eigenvalues"]]


def formulas_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    rows = results.rows("formulas", exhibit)
    gap = (rows["formula"] / rows["computed"] - 1).abs().round(12)
    return rows[["variant", "quantity", "state", "formula", "computed"]].assign(relative_gap=gap)


def descartes_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    rows = results.rows("descartes", exhibit)
    rows = rows[rows["signs"].str.endswith("-" if exhibit.spec.r0 == "above" else "+")]
    signs = pd.DataFrame([list(pattern.replace("-", "−")) for pattern in rows["signs"]], rows.index).add_prefix("c")
    counts = [" or ".join(map(str, range(row.fewest_roots, row.most_roots + 1, 2))) for row in rows.itertuples()]
    return rows[["variant", "case"]].join(signs.fillna("")).assign(positive_roots=counts, applies=rows["applies"])


def notes(results: Results) -> Iterator[str]:
    study = results.study
    for table in (results["r0"], results["sensitivity"]):
        for note, rows in table.groupby("note", sort=False) if "note" in table else ():
            everywhere = rows["variant"].nunique() == len(results["r0"])
            if note:
                yield (
                    str(note)
                    if everywhere
                    else f"{', '.join(map(study.variant_label, rows['variant'].unique()))}: {note}"
                )
    if not all(study.model(variant).autonomous for variant in results["r0"]["variant"]):
        yield "A periodic model has no equilibria. Its R0 is taken along the disease-free cycle."
    for row in results["polynomial"].itertuples() if results.has("polynomial") else ():
        cases = results["descartes"]
        case = cases[(cases["variant"] == row.variant) & cases["applies"]]["case"]
        yield (
            f"{results.study.variant_label(row.variant)}: the endemic polynomial has degree {row.degree} and signs "
            f"{' '.join(row.signs.replace('-', '−'))}{''.join(f' (case {n})' for n in case)}. "
            f"Positive roots: {row.positive_roots}."
        )
