"""Figures and tables of R0 and the equilibria."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from fracepi.exhibits.exhibit import Exhibit
from fracepi.exhibits.figures import style
from fracepi.exhibits.results import Results
from fracepi.typeset import symbols

MAX_BARS = 30


def sensitivity_figure(results: Results, exhibit: Exhibit) -> Figure:
    rows = results.rows("sensitivity", exhibit).sort_values("index", key=abs, kind="stable").tail(MAX_BARS)
    name = symbols(results.study.model(exhibit.variant))
    figure, (ax,) = style.panels(1)
    figure.set_figheight(1.2 + 0.22 * len(rows))
    colours = np.where(rows["index"] > 0, style.ORANGE, style.BLUE)
    ax.barh(
        range(len(rows)),
        rows["index"],
        color=colours,
        label="Index",
        tick_label=[f"${name(p)}$" for p in rows["parameter"]],
    )
    ax.axvline(0, **style.NO_CONTROL)
    ax.set(xlabel="Sensitivity index of $R_0$", ylabel="Parameter")
    return figure


def r0_contour_figure(results: Results, exhibit: Exhibit) -> Figure:
    planes, table = results.study.spec.reproduction.contours, results["contours"]
    model, names = results.study.model(table["variant"].iloc[0]), exhibit.spec.contours or list(planes)
    figure, axes = style.panels(len(names), 2, 2.6)
    for name, ax in zip(names, axes, strict=True):
        grid = table[table["contour"] == name].pivot(index="y", columns="x", values="r0")
        filled = ax.contourf(grid.columns, grid.index, grid, levels=12, cmap="viridis")
        figure.colorbar(filled, ax=ax).ax.set_title("$R_0$")
        if grid.min(axis=None) < 1 < grid.max(axis=None):
            ax.contour(grid.columns, grid.index, grid, levels=[1], colors="white", linewidths=1.8)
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
        style.few_ticks(ax)
    return figure


def sensitivity_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    rows = results.rows("sensitivity", exhibit)
    resolved = rows["index"].where(rows["index"].abs() > rows["index_error"], 0.0)
    return rows.assign(index=resolved)[["variant", "parameter", "index"]]


def equilibria_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    rows = results.rows("equilibria", exhibit)
    table = rows.pivot_table("value", ["variant", "state"], "equilibrium", sort=False).rename_axis(columns=None)
    return (table if "endemic" in table else table.assign(endemic="no endemic state")).reset_index()


def stability_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    spectrum = results["eigenvalues"]
    spectrum = spectrum[spectrum["imaginary"] >= 0]
    written = [f"{z.real:.3g}" + (f" ± {z.imaginary:.3g}i" if z.imaginary else "") for z in spectrum.itertuples()]
    keys = ["variant", "equilibrium"]
    listed = spectrum.assign(eigenvalues=written).groupby(keys)["eigenvalues"].agg(lambda z: "; ".join(z.head(12)))
    rows = results.rows("stability", exhibit).merge(results["r0"], on="variant").join(listed, on=keys)
    return rows[["variant", "r0", "equilibrium", "stable", "least_angle", "required_angle", "eigenvalues"]]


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
    for row in results["polynomial"].itertuples() if results.has("polynomial") else ():
        cases = results["descartes"]
        case = cases[(cases["variant"] == row.variant) & cases["applies"]]["case"]
        yield (
            f"{results.study.variant_label(row.variant)}: the endemic polynomial has degree {row.degree} and signs "
            f"{' '.join(row.signs.replace('-', '−'))}{''.join(f' (case {n})' for n in case)}. "
            f"Positive roots: {row.positive_roots}."
        )
