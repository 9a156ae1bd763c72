"""Making sure that no case is counted twice: stated totals must hold, and unmarked ones must go."""

from dataclasses import dataclass, replace

import numpy as np

from fracepi.cases.account import Account, quoted
from fracepi.cases.aggregates import Suspects, exceeded_whole, find_aggregates
from fracepi.cases.columns import Roles
from fracepi.cases.options import CaseOptions, as_list
from fracepi.cases.selection import advise_exclude, advise_where
from fracepi.cases.table import Table
from fracepi.cases.totals import Totals, check_rows
from fracepi.errors import CaseFileError


@dataclass(frozen=True)
class Choice:
    """The rows of a table that the options choose."""

    table: Table
    roles: Roles
    totals: Totals
    wanted: np.ndarray  # by `where`
    excluded: np.ndarray
    repeats: np.ndarray


def unmarked_totals(
    choice: Choice, values: np.ndarray, used: np.ndarray, targets: np.ndarray, options: CaseOptions, account: Account
) -> np.ndarray:
    """Check the rows against stated totals. Returns the rows that those totals reveal to be subtotals."""
    table, totals = choice.table, choice.totals

    def verdict(without: np.ndarray, stated: Totals = totals) -> bool | CaseFileError:
        """Whether any stated total was found to hold without these rows, or the error if one does not."""
        summed = ~(totals.rows | totals.asked | choice.repeats | without)
        outcome: bool | CaseFileError = False
        # A total may or may not take in the rows that `exclude` leaves out.
        for parts in [summed & ~choice.excluded, summed] if choice.excluded.any() else [summed]:
            try:
                return options.check_totals and check_rows(table, choice.roles, stated, values, parts, used)
            except CaseFileError as error:
                outcome = error
        return outcome

    dropped = np.zeros(len(values), bool)
    outcome = verdict(dropped)
    groups = set(map(table.header.find, as_list(options.by)))
    columns = [column for column in choice.roles.dimensions if column not in groups and options.subtotals == "auto"]
    searching = True
    while searching:
        searching, left = False, used & ~dropped[:, None]
        for suspects in find_aggregates(table, columns, values, left, targets[left[used]]):
            without = dropped | suspects.rows
            if isinstance(outcome, CaseFileError) and verdict(without) is True:
                reason = f"the stated totals hold only without {quoted(suspects.labels)}"
                account.leave_out("subtotals", reason, table.rows[suspects.rows & left.any(axis=1)])
                dropped, outcome, searching = without, True, True
                break
            others = replace(totals, checked=totals.checked & ~suspects.rows)
            is_needed_by_a_total = outcome is True and isinstance(verdict(without, others), CaseFileError)
            if not is_needed_by_a_total:
                raise _refusal(table, suspects, left)
    if isinstance(outcome, CaseFileError):
        raise outcome
    if outcome:
        account.note("totals", "the rows add up to the totals that the file states")
    else:
        _refuse_excess(choice, columns, values, used)
    return dropped


def _refusal(table: Table, suspects: Suspects, used: np.ndarray) -> CaseFileError:
    name, (label, *others) = table.header.name(suspects.column), suspects.labels
    subject = f"'{label}'" if label else "the empty label"
    likewise = f", and so may {quoted(others)}" if others else ""
    advice = []
    if suspects.is_complete:
        advice.append(f"{advise_exclude(table, suspects.column, suspects.labels)} if so")
    if suspects.is_whole:
        advice.append(f"{advise_where(table, {suspects.column: label})} to read it alone")
    row = (used.any(axis=1) & table.grid.apply(label.__eq__, table.codes[:, suspects.column])).argmax()
    return table.error(
        f"{subject} in column '{name}' {suspects.reason}, so it may be a subtotal or count cases twice{likewise}; "
        f"set {', '.join(advice)}, or subtotals='named' if not",
        row,
    )


def _refuse_excess(choice: Choice, columns: list[int], values: np.ndarray, used: np.ndarray) -> None:
    table = choice.table
    excluded = np.broadcast_to((choice.excluded & choice.wanted & ~choice.totals.rows)[:, None], used.shape)
    if excluded.any() and (found := exceeded_whole(table, columns, values, used, excluded)):
        column, row, times = found
        label = table.text(row, column)
        raise table.error(
            f"the rows that are read add up to {times:.2f} times '{label}', so some are still sums of others; "
            f"name those in exclude= too, or in its place set {advise_where(table, {column: label})}, "
            "or set subtotals='named' if none is",
            row,
        )
