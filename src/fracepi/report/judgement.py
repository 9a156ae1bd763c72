"""A study's verdicts, arranged for a reader who has the paper open: by figure and table, and in its tables' layout."""

import json
import math
import re
from collections import Counter
from dataclasses import dataclass
from typing import Any

import pandas as pd

from fracepi.claims.schema import VERDICTS
from fracepi.exhibits.tables.sheet import format_number
from fracepi.layout import Layout, slug
from fracepi.report.text import like_printed
from fracepi.tabular import TEXT_COLUMNS, read_table

BASES = {
    "model": ("tests the model", "test the model"),
    "arithmetic": ("checks the paper's own arithmetic", "check the paper's own arithmetic"),
    "input": ("checks an input", "check an input"),
    "inferred-from": ("was used to infer a setting", "were used to infer a setting"),
}
"""What one claim of each basis does, and what several do."""
_PLACES = re.compile(r"\b(Fig(?:ure|\.)?|Table)s?\.? *(\d+(?:(?: *[–-] *|,? and |, *| to )\d+)*)")
MAX_RANGE = 200


@dataclass(frozen=True)
class Claim:
    anchor: str
    where: str
    what: str
    printed: str
    is_number: bool
    computed: str
    """In the printed number's notation; for a statement, whether it holds."""
    as_run: str
    verdict: str
    basis: str
    reason: str
    cause: str
    places: list[str]
    """The figures and tables that `where` names."""


def places(where: str) -> list[str]:
    """`Figures 4–6 and Table 2` names Figure 4, Figure 5, Figure 6 and Table 2."""
    found = []
    for word, numbers in _PLACES.findall(where):
        for first, last in re.findall(r"(\d+)(?:(?: *[–-] *| to )(\d+))?", numbers):
            span = range(int(first), int(last or first) + 1)[:MAX_RANGE]
            found += [f"{'Table' if word == 'Table' else 'Figure'} {number}" for number in span]
    return found


def _outcome(agrees: Any, otherwise: str) -> str:
    return {"True": "holds", "False": "fails"}.get(str(agrees), otherwise)


def _claim(row: dict[Any, Any]) -> Claim:
    is_number, as_run = pd.notna(row["printed_value"]), row.get("as_run", math.nan)
    if is_number:
        computed = like_printed(row["computed"], row["printed"])
        as_run = like_printed(as_run, row["printed"]) if pd.notna(as_run) else ""
    else:
        computed, as_run = _outcome(row["agrees"], "undecided"), _outcome(row.get("as_run_agrees"), "")
    return Claim(
        anchor=f"claim-{slug(row['id'])}",
        is_number=is_number,
        computed=computed,
        as_run=as_run,
        places=places(row["where"]),
        **{key: row.get(key, "") for key in ("where", "what", "printed", "verdict", "basis", "reason", "cause")},
    )


@dataclass(frozen=True)
class Judgement:
    claims: dict[str, Claim]
    check: dict[str, Any]
    """The study's check.json."""

    @classmethod
    def read(cls, layout: Layout, study: str) -> "Judgement | None":
        table, check = layout.table(study, "claims"), layout.file(study, "check.json")
        if not (table.is_file() and check.is_file()):
            return None
        rows = read_table(table, [*TEXT_COLUMNS, "basis", "cause"]).to_dict("records")
        return cls({row["id"]: _claim(row) for row in rows}, json.loads(check.read_bytes()))

    def written(self, key: str) -> Any:
        """Prose from the claims file. It was written for the stated inputs, so a run with others has none."""
        return None if self.check["departures"] else self.check.get(key)

    @property
    def counts(self) -> dict[str, int]:
        found = Counter(claim.verdict for claim in self.claims.values())
        return {verdict: found[verdict] for verdict in VERDICTS}

    @property
    def model_counts(self) -> dict[str, int]:
        """Of the claims that test the model."""
        return self.check.get("counts_by_basis", {}).get("model", self.counts)

    def table(self, number: str) -> dict[str, Any] | None:
        """The paper's layout of a table, with the claims of each cell. Without one, each number gets a row."""
        layout = self.check.get("tables", {}).get(number)
        if not layout:
            numbers = [claim for claim in self.claims.values() if claim.is_number and f"Table {number}" in claim.places]
            listed = [(claim.what or claim.where, [[claim]]) for claim in numbers]
            return {"columns": ["Quantity", "Value"], "rows": listed, "whole": False} if listed else None
        rows = [(label, [[self.claims[name] for name in cell] for cell in cells]) for label, cells in layout["rows"]]
        return {"columns": layout["columns"], "rows": rows, "whole": True}

    def beside(self, place: str) -> list[Claim]:
        """The claims about a figure or table, but for those in its cells."""
        table = self.table(place.removeprefix("Table ")) or {"rows": []}
        in_cells = [claim for _, cells in table["rows"] for cell in cells for claim in cell]
        return [claim for claim in self.claims.values() if place in claim.places and claim not in in_cells]

    def undone(self) -> dict[str, Any] | None:
        """Each printed number correct, as run, and as run with one departure undone at a time."""
        undone = self.check.get("undone") or {}
        if not undone.get("rows"):
            return None
        names = [departure["name"] for departure in undone["departures"]]
        rows = []
        for row in undone["rows"]:
            values = [row["computed"], row["as_run"], *(row["values"].get(name) for name in names)]
            shown = [like_printed(math.nan if value is None else value, row["printed"]) for value in values]
            rows.append((self.claims[row["id"]], shown))
        return {"labels": [departure["label"] for departure in undone["departures"]], "rows": rows}

    def recoveries(self, recovered: pd.DataFrame) -> list[dict[str, Any]]:
        """For each group of recovered settings, the printed numbers that rest on it."""
        groups = []
        for (settings, variant), rows in recovered.groupby(["settings", "variant"], sort=False):
            independent, tried = rows[rows["role"] == "independent"], rows.dropna(subset="agrees_instead")
            numbers = [
                {
                    **row,
                    "claim": self.claims[row["claim"]],
                    **{key: like_printed(row[key], row["printed"]) for key in ("computed", "computed_instead")},
                }
                for row in rows.to_dict("records")
            ]
            groups.append(
                {
                    "settings": str(settings).replace(" ", ", "),
                    "variant": variant,
                    "instead": [str(variant) for variant in rows["instead"].dropna().unique() if variant != ""],
                    "used": len(rows) - len(independent),
                    "independent": (int(independent["agrees"].eq(True).sum()), len(independent)),
                    "tried": (int(tried["agrees_instead"].eq(True).sum()), len(tried)),
                    "numbers": numbers,
                }
            )
        return groups

    def search(self, draws: pd.DataFrame) -> str:
        """The outcome of the bounded search for omitted settings, whichever way it went."""
        if draws.empty:
            return ""
        best, sought = draws.iloc[0], list(draws.columns[list(draws.columns).index("worst_miss") + 1 :])
        settings = {column.removeprefix("set_"): draws[column] for column in draws if str(column).startswith("set_")}
        spans = ", ".join(
            f"{name} from {format_number(tried.min(), 3)} to {format_number(tried.max(), 3)}"
            for name, tried in settings.items()
        )
        nearest = ", ".join(f"{name} = {format_number(tried.iloc[0], 3)}" for name, tried in settings.items())
        complete, most = (draws["met"] == len(sought)).sum(), draws["met"].max()
        outcome = f"All are met by {complete} of them." if complete else f"None meets all; the best meets {most}."
        return (
            f"{len(draws)} settings were tried ({spans}) for {len(sought)} printed numbers together. "
            f"{outcome} "
            f"The nearest ({nearest}) misses one by {best['worst_miss']:.0%}."
        )
