"""What `fracepi cases` prints."""

import ast
import re
import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from fracepi.cases.containers import read_grids
from fracepi.cases.options import CaseOptions, as_list
from fracepi.cases.reader import Reading, read_from, validate
from fracepi.cases.survey import survey
from fracepi.errors import CaseFileError

_MOST_LINES = 24
_MOST_GROUPS = 8
_MOST_COLUMNS = 60
_HEADINGS = {"read": "Read", "guess": "Guessed", "left out": "Left out", "note": "Notes"}
_TEXT = r"""(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_OPTION = re.compile(
    rf"\b({'|'.join(CaseOptions.model_fields)})=(\{{(?:{_TEXT}|[][:, ])*\}}|{_TEXT}|True or False|True|False|\d+)?"
)


def describe_file(path: Path, arguments: dict[str, Any], everything: bool) -> Iterator[str]:
    """The blocks of text about a file. A refusal names flags in place of Python arguments."""
    try:
        for block in _blocks(path, arguments, everything):
            yield _printable(block) + "\n"
    except CaseFileError as error:
        raise CaseFileError(_printable(with_flags(error.cause)), path, error.row) from None


def _blocks(path: Path, arguments: dict[str, Any], everything: bool) -> Iterator[str]:
    options = validate({"time": ""} | arguments)
    grids = read_grids(path, options)
    if "time" in arguments:
        yield from _reading(read_from(grids, options), everything)
        yield _study_block(path, arguments)
        return
    found = survey(grids, options)
    yield "Columns\n" + _aligned(_shortened(found.table(), None if everything else _MOST_COLUMNS), header=True)
    if "time" not in found.proposal:
        yield "No column looks like a time. Name one with --time, and its form with --date-format."
        return
    overruled = {"value", "count"} if arguments.keys() & {"value", "count"} else set()
    arguments = {name: given for name, given in found.proposal.items() if name not in overruled} | arguments
    yield "Proposed\n  " + " ".join(
        ["fracepi cases", shlex.quote(str(path)), *map(_flags, *zip(*arguments.items(), strict=True))]
    )
    try:
        yield from _reading(read_from(grids, validate(arguments)), everything)
    except CaseFileError as error:
        place = f"row {error.row}: " if error.row else ""
        yield f"Still to settle\n  {place}{with_flags(error.cause)}"
    yield _study_block(path, arguments)


def _reading(reading: Reading, everything: bool) -> Iterator[str]:
    counts = reading.counts
    shown = counts if everything else counts.iloc[:, :_MOST_GROUPS]
    periods = shown.map(_number).set_axis(shown.index.astype(str)).reset_index(allow_duplicates=True)
    more = f" (the first {shown.shape[1]} of {counts.shape[1]:,} groups)" if shown.shape != counts.shape else ""
    yield f"Periods{more}\n" + _aligned(_shortened(periods, None if everything else _MOST_LINES), True, numbers=True)

    def total(values: pd.Series) -> str:
        unknown = int(values.isna().sum())
        return _number(values.sum()) + (f" and {unknown:,} unknown" if unknown else "")

    totals = _shortened(
        pd.DataFrame([(name, total(counts[name])) for name in counts]), None if everything else _MOST_LINES
    )
    if counts.shape[1] > 1:
        totals.loc[len(totals)] = ["all groups", total(pd.Series(counts.to_numpy().ravel()))]
    yield "Totals\n" + _aligned(totals, header=False, numbers=True)
    account = reading.account.table(None if everything else 12)
    for kind, heading in _HEADINGS.items():
        lines = [(subject, _detail(*rest)) for _, subject, *rest in account[account["kind"] == kind].to_numpy()]
        if lines or kind == "left out":
            yield f"{heading}\n" + _aligned(pd.DataFrame(lines or [("no row", "")]), header=False)


def _detail(detail: str, count: int, rows: str) -> str:
    if not count:
        return detail
    return f"{detail}: row {rows}" if count == 1 else f"{detail}: {count:,} rows ({rows})"


def _number(value: float) -> str:
    return "unknown" if pd.isna(value) else f"{value:.12g}"


def _shortened(table: pd.DataFrame, most: int | None) -> pd.DataFrame:
    if most is None or len(table) <= most:
        return table
    gap = [f"({len(table) - most:,} more; see --all)"] + [""] * (table.shape[1] - 1)
    lines = table.to_numpy(object).tolist()
    return pd.DataFrame([*lines[: most // 2], gap, *lines[-most // 2 :]], columns=table.columns)


def _aligned(table: pd.DataFrame, header: bool, numbers: bool = False) -> str:
    lines = [[str(cell) for cell in line] for line in ([list(table)] if header else []) + table.to_numpy().tolist()]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    pads = [str.ljust] + [str.rjust if numbers else str.ljust] * (len(widths) - 1)
    cells = ([pad(cell, width) for pad, cell, width in zip(pads, line, widths, strict=True)] for line in lines)
    return "\n".join(("  " + "  ".join(line)).rstrip() for line in cells)


def _study_block(path: Path, arguments: dict[str, Any]) -> str:
    ordered = {name: arguments[name] for name in CaseOptions.model_fields if name in arguments}
    block = {"data": {"tables": {"cases": {"file": path.as_posix(), **ordered}}}}
    text = yaml.safe_dump(block, sort_keys=False, allow_unicode=True, width=1000)
    return "# For a study file. The path is relative to that file.\n" + text.rstrip()


def _printable(text: str) -> str:
    """A file's control characters must not reach the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", lambda sign: repr(sign[0])[1:-1], text)


def _flags(name: str, given: Any) -> str:
    flag = name.replace("_", "-")
    if isinstance(given, bool):
        return f"--{flag}" if given else f"--no-{flag}"
    if isinstance(given, dict):
        given = [f"{column}={label}" for column, labels in given.items() for label in as_list(labels)]
    return " ".join(f"--{flag} {shlex.quote(str(one))}" for one in (given if isinstance(given, list) else [given]))


def with_flags(message: str) -> str:
    """A message with each option, such as per='day', spelt as on the command line."""

    def flags(found: re.Match[str]) -> str:
        name, given = found.groups()
        if given is None:
            return "--" + name.replace("_", "-")
        if given == "True or False":
            return f"{_flags(name, True)} or {_flags(name, False)}"
        try:
            return _flags(name, ast.literal_eval(given))
        except (ValueError, SyntaxError):
            return found[0]

    message = re.sub(r"(?<=[a-z]'), '(\w+)' or '(\w+)'|(?<=[a-z]') or '(keep|zero|epi|sum)'", _unquoted, message)
    return _OPTION.sub(flags, message)


def _unquoted(choices: re.Match[str]) -> str:
    return choices[0].replace("'", "")
