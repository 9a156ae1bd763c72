"""`fracepi cases`: what `read_cases` reads, guesses and leaves out."""

from pathlib import Path
from typing import Annotated, Any

import typer

from fracepi.errors import FracepiError

_WHAT, _GAPS, _FORM = "What to read", "Gaps and repeats", "How the file is written"


def _option(panel: str, metavar: str | None, text: str, *flags: str) -> Any:
    return typer.Option(*flags, metavar=metavar, help=text, rich_help_panel=panel, show_default=False)


Names = list[str] | None
Word = str | None


def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A text table, workbook, parquet file or archive.")],
    time: Annotated[Names, _option(_WHAT, "COLUMN", "Repeat it for year and week; 'columns' if across.")] = None,
    value: Annotated[Names, _option(_WHAT, "COLUMN", "The numbers. May be repeated.")] = None,
    count: Annotated[bool, _option(_WHAT, None, "Each row is one case.", "--count")] = False,
    per: Annotated[Word, _option(_WHAT, "UNIT", "Add up by day, week, month, quarter or year.")] = None,
    by: Annotated[Names, _option(_WHAT, "COLUMN", "Its labels become the groups. May be repeated.")] = None,
    where: Annotated[Names, _option(_WHAT, "COLUMN=LABEL", "Keep these rows. May be repeated.")] = None,
    exclude: Annotated[Names, _option(_WHAT, "COLUMN=LABEL", "Leave these rows out. May be repeated.")] = None,
    rename: Annotated[Names, _option(_WHAT, "OLD=NEW", "Rename a group. May be repeated.")] = None,
    first: Annotated[Word, _option(_WHAT, "PERIOD", "The first period to keep, such as 2018-01.")] = None,
    last: Annotated[Word, _option(_WHAT, "PERIOD", "The last period to keep.")] = None,
    missing: Annotated[Word, _option(_GAPS, "HOW", "error, zero, keep or skip.")] = None,
    suppressed: Annotated[Word, _option(_GAPS, "HOW", "For <5 or *: error, keep, zero or midpoint.")] = None,
    negative: Annotated[Word, _option(_GAPS, "HOW", "error, keep or zero.")] = None,
    duplicates: Annotated[Word, _option(_GAPS, "HOW", "error, sum or drop.")] = None,
    subtotals: Annotated[Word, _option(_GAPS, "HOW", "auto, named or none.")] = None,
    overlap: Annotated[Word, _option(_GAPS, "HOW", "For a year beside its months: auto, finest or coarsest.")] = None,
    week53: Annotated[Word, _option(_GAPS, "HOW", "In a year of 52 weeks: error or merge.")] = None,
    check_totals: Annotated[bool | None, _option(_GAPS, None, "Hold the rows against stated totals.")] = None,
    fill_down: Annotated[Names, _option(_FORM, "COLUMN", "An empty cell means the label above.")] = None,
    decimal: Annotated[Word, _option(_FORM, "MARK", "The decimal mark: . or ,")] = None,
    dayfirst: Annotated[bool | None, _option(_FORM, None, "Whether 01/02/2024 is 1 February.")] = None,
    date_format: Annotated[Word, _option(_FORM, "FORMAT", "A strptime format, or excel.")] = None,
    weeks: Annotated[Word, _option(_FORM, "SYSTEM", "iso (from Monday) or epi (from Sunday).")] = None,
    era: Annotated[Word, _option(_FORM, "NAME", "common or buddhist.")] = None,
    year: Annotated[int | None, _option(_FORM, "NUMBER", "The year in which times without one begin.")] = None,
    encoding: Annotated[Word, _option(_FORM, "CODEC", "Such as cp1251.")] = None,
    delimiter: Annotated[Word, _option(_FORM, "CHARACTER", "Between cells; \\t for a tab.")] = None,
    member: Annotated[Word, _option(_FORM, "NAME", "A file in an archive.")] = None,
    sheet: Annotated[Word, _option(_FORM, "NAME", "A workbook's sheet.")] = None,
    header: Annotated[int | None, _option(_FORM, "ROW", "The row that names the columns.")] = None,
    everything: Annotated[bool, typer.Option("--all", help="Shorten no list of periods, groups or rows.")] = False,
) -> None:
    """Show what a case file holds, what is guessed and which rows are left out.

    Without --time, list its columns and propose the data block of a study.
    """
    arguments = {name: given for name, given in locals().items() if given is not None and given != []}
    from fracepi.cases.display import describe_file

    del arguments["file"], arguments["everything"]
    if not count:
        del arguments["count"]
    for name in arguments.keys() & {"time", "value", "by", "fill_down"}:
        arguments[name] = _one_or_list(arguments[name])
    for name in arguments.keys() & {"where", "exclude", "rename"}:
        arguments[name] = _by_column(name, arguments[name])
    if delimiter == "\\t":
        arguments["delimiter"] = "\t"
    for text in describe_file(file, arguments, everything):
        print(text)


def _one_or_list(names: list[str]) -> str | list[str]:
    return names[0] if len(names) == 1 else list(names)


def _by_column(option: str, pairs: list[str]) -> dict[str, str | list[str]]:
    labels: dict[str, list[str]] = {}
    for pair in pairs:
        column, equals, label = pair.partition("=")
        if not equals:
            form = "OLD=NEW" if option == "rename" else "COLUMN=LABEL"
            raise FracepiError(f"--{option} takes {form}, and '{pair}' has no '='")
        labels.setdefault(column, []).append(label)
    return {column: _one_or_list(found) for column, found in labels.items()}
