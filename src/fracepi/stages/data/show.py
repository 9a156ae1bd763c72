"""The case data, and the quantities derived from it."""

import math
import textwrap
from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fracepi.cases.options import as_list
from fracepi.exhibits.exhibit import Exhibit
from fracepi.exhibits.figures import style
from fracepi.exhibits.figures.axes import period_ticks, title
from fracepi.exhibits.results import Results
from fracepi.study.fields import BASE

MAX_BARS = 80
MAX_PANELS = 12
_MOST_CHARACTERS = 160
_KINDS = {"read": "Read", "guess": "Guessed", "left out": "Left out", "note": "Note"}
_FORM = ["encoding", "separator", "header"]


def data_figure(results: Results, exhibit: Exhibit) -> Figure:
    study, table = results.study, results["data"]
    name = study.spec.fit.table if study.spec.fit else table["table"].iloc[0]
    figure, (ax,) = style.panels(1)
    _plot_table(ax, table[table["table"] == name], 62, study.spec.time_unit)
    ax.set_ylabel("Reported cases")
    style.shared_legend(figure, [ax])
    return figure


def data_read_figure(results: Results, exhibit: Exhibit) -> Figure:
    tables = list(results["data"].groupby("table", sort=False))[:MAX_PANELS]
    figure, axes = style.panels(len(tables), columns=2)
    for ax, (name, rows) in zip(axes, tables, strict=True):
        _plot_table(ax, rows, 62 if len(tables) == 1 else 34, "")
        source = results.study.data_sources().get(str(name))
        measures = as_list(source.value if source else None) or list(rows["group"].unique())
        ax.set_title(style.plain(str(name)))
        ax.set_ylabel(title(measures[0]) if len(measures) == 1 else "Cases" if source and source.count else "Value")
        entries = {label: handle for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)}
        if len(entries) > 1:
            ax.set_ylim(top=ax.get_ylim()[1] * (1.1 + 0.15 * math.ceil(len(entries) / 3)))  # room for the legend
            ax.legend(
                entries.values(), entries, loc="upper center", ncols=3, frameon=False, columnspacing=1, handlelength=1.4
            )
    return figure


def _plot_table(ax: Axes, table: pd.DataFrame, room: int, unit: str) -> None:
    every = list(table.groupby("group", sort=False))
    groups = every[: len(style.COLOURS)]
    periods = list(groups[0][1]["period"])
    as_bars = len(periods) * len(groups) <= MAX_BARS * room / 62
    positions, width = np.arange(len(periods)), 0.8 / len(groups)
    for index, (group, rows) in enumerate(groups):
        places = positions + (index - (len(groups) - 1) / 2) * width if as_bars else positions
        values = rows["value"].to_numpy()
        if as_bars:
            ax.bar(places, values, width, label=title(str(group)), **style.bars(index))
        else:
            ax.plot(places, values, label=title(str(group)), **style.line(index))
        if (derived := rows["derived"].to_numpy()).any():
            ax.plot(places[derived], values[derived], "kx", label="Derived from a total")
        if (unknown := np.isnan(values)).any():  # a gap must not pass for a zero
            ax.plot(
                places[unknown], np.zeros(unknown.sum()), "ko", mfc="white", clip_on=False, zorder=3, label="Unknown"
            )
    period_ticks(ax, positions, periods, room, unit)
    ax.set_ylim(bottom=min(0, table["value"].min()))
    if len(every) > len(groups):
        ax.set_xlabel(f"{ax.get_xlabel()} (the first {len(groups)} of {len(every)} groups)")


def data_account_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    """A line for each entry of the account, but one for all the guesses about a file's form."""
    lines = []
    for name, entries in results["data_account"].groupby("table", sort=False):
        is_form = (entries["kind"] == "guess") & entries["subject"].isin(_FORM)
        form = "; ".join(entries.loc[is_form, "subject"] + " " + entries.loc[is_form, "detail"])
        for at, entry in entries.iterrows():
            if not is_form[at]:
                lines.append((name, _KINDS[entry["kind"]], entry["subject"], _short(entry["detail"]), _rows(entry)))
            elif at == is_form.idxmax():
                lines.append((name, _KINDS["guess"], "form", form, ""))
    table = pd.DataFrame(lines, columns=["data", "what", "subject", "detail", "rows_of_the_file"])
    return table.assign(variant=BASE)[["variant", *table]]


def _rows(entry: pd.Series) -> str:
    rows = str(entry["rows"]).removesuffix(".0")
    if entry["count"] < 2:
        return rows if entry["count"] else ""
    return f"{entry['count']:,} rows: {textwrap.shorten(rows, 50, placeholder=' …')}"


def _short(text: str) -> str:
    return textwrap.shorten(text, _MOST_CHARACTERS, placeholder=" …")


def notes(results: Results) -> Iterator[str]:
    account = results["data_account"]
    for name, entries in account[account["kind"] == "left out"].groupby("table", sort=False):
        counts = entries.groupby("subject", sort=False)["count"].sum()
        reasons = ", ".join(f"{subject}: {count:,}" for subject, count in counts.items())
        yield f"Rows of the data table {name} were left out ({reasons}). The account of the files gives each reason."


def data_quantities_table(results: Results, exhibit: Exhibit) -> pd.DataFrame:
    return results.rows("data_quantities", exhibit)[
        ["variant", "quantity", "first", "last", "value", "parameter", "stated"]
    ]
