"""A run's outcome in a few lines."""

import json
from collections.abc import Mapping
from typing import Any

from fracepi.claims.schema import VERDICTS
from fracepi.layout import Layout

Check = Mapping[str, Mapping[str, Any]]
"""By study: `counts` of each verdict, `departures` from the recorded inputs, `differences`, `findings` and `slips`."""
MAX_REPORTED = 10
OTHER_BASES = {"inferred-from": "Used to infer", "arithmetic": "Arithmetic", "input": "Inputs"}


def read_check(layout: Layout) -> Check:
    return json.loads(layout.check.read_text(encoding="utf-8"))


def _line(difference: Mapping[str, Any]) -> str:
    return "{study}, {where} ({id}): printed {printed}, computed {computed}; {problem}".format_map(difference)


def failures(check: Check) -> list[str]:
    """Differences count as failures only in a run with the recorded inputs."""
    return [_line(found) for study in check.values() if not study["departures"] for found in study["differences"]]


def scoreboard(check: Check) -> str:
    """The count of every claim, whatever it tests, as a Markdown table."""
    rows = [[name, *(study["counts"][verdict] for verdict in VERDICTS)] for name, study in check.items()]
    return _markdown(["Study", *map(str.capitalize, VERDICTS)], rows)


def model_scoreboard(check: Check) -> str:
    """The verdicts on claims that test the model, beside the number of each other kind, as a Markdown table."""
    rows = []
    for name, study in check.items():
        counts = study["counts_by_basis"]
        others = [sum(counts[basis].values()) for basis in OTHER_BASES]
        rows.append([name, *(counts["model"][verdict] for verdict in VERDICTS), *others])
    return _markdown(["Study", *map(str.capitalize, VERDICTS), *OTHER_BASES.values()], rows)


def _markdown(headings: list[str], body: list[list[Any]]) -> str:
    rows = [headings, ["---", *["--:"] * (len(headings) - 1)], *(list(map(str, row)) for row in body)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    aligned = ([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])] for row in rows)
    return "\n".join(f"| {' | '.join(row)} |" for row in aligned)


def summary(layout: Layout) -> str:
    check = read_check(layout)
    lines = ["Verdicts on all claims:", scoreboard(check)] if check else []
    if any(study["counts_by_basis"]["model"] != study["counts"] for study in check.values()):
        lines += ["Verdicts on the claims that test the model, and the number of others:", model_scoreboard(check)]
    for name, study in check.items():
        if study["departures"]:
            changed = study["differences"]
            lines.append(f"{name} ran with {' and '.join(study['departures'])}: {len(changed)} claims differ.")
            lines += [f"  {_line(found)}" for found in changed[:MAX_REPORTED]]
    if failed := failures(check):
        lines.append(f"The check failed for {len(failed)} claims. If the change is intended, run `fracepi record`.")
    return "\n".join([*lines, f"Report: {(layout.report / 'index.html').resolve()}"])
