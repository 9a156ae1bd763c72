"""Comparisons in words that a reader of the paper can follow."""

from collections.abc import Sequence

from fracepi.claims.references import Reference, parse_formula

_COLUMNS = {
    "objective": "cost J",
    "averted": "amount averted",
    "spent": "spending on control",
    "integral": "time integral",
    "final": "final value",
    "lowest": "lowest value",
    "peak_time": "time of the peak",
    "mean": "mean level",
    "time_at_upper": "time at full effort",
    "formula": "printed formula",
    "computed": "model's value",
    "r0": "model's R0",
    "index": "sensitivity index",
    "endemic": "number of endemic states",
    "endemic_stable": "number of stable endemic states",
    "largest_real_part": "largest real part of an eigenvalue",
    "fewest_roots": "least number of positive roots",
    "most_roots": "greatest number of positive roots",
    "removed_in": "round of removal",
    "icer_against_none": "ICER against no control",
    **{name: name.upper() for name in ("iar", "acer", "icer", "prcc")},
}
_AGGREGATES = {"": "", "min": "smallest ", "max": "largest ", "mean": "mean ", "sum": "summed "}
_CONDITIONS = {
    "state": "of {}",
    "control": "of {}",
    "parameter": "for {}",
    "strategy": "under strategy {}",
    "order": "at order {}",
    "scenario": "in scenario {}",
    "variant": "in variant {}",
    "side": "with R0 {} 1",
    "signs": "for the signs {}",
    "equilibrium": "at the {} state",
    "quantity": "for {}",
    "output": "by the {}",
}
_COUNTED = {"threshold": "draws", "stability": "equilibria", "icer": "strategies"}
_RELATIONS = {"<": "below", "<=": "at most", "==": "equal to", ">=": "at least", ">": "above"}


def listed(parts: Sequence[str]) -> str:
    return f"{', '.join(parts[:-1])} and {parts[-1]}" if len(parts) > 1 else "".join(parts)


def quantity(expression: str, value: str) -> str:
    """One side of a comparison: what it is, where it is a single result, and its value."""
    formula = parse_formula(expression)
    if formula.tree.op != "name" or not formula.references:
        return value
    return f"{_described(formula.references[formula.tree.value])} ({value})"


def _described(reference: Reference) -> str:
    filters = {column: " or ".join(values) for column, values in reference.filters}
    run = filters.pop("run", "")
    if run == "uncontrolled":
        filters.pop("strategy", None)
    if reference.aggregate == "count":
        words = [f"the number of {_COUNTED.get(reference.table, 'cases')}"]
    else:
        words = [f"the {_AGGREGATES[reference.aggregate]}{_COLUMNS.get(reference.column, _spaced(reference.column))}"]
    words += [phrase.format(filters.pop(column)) for column, phrase in _CONDITIONS.items() if column in filters]
    words += {"uncontrolled": ["without control"], "controlled": ["with control"]}.get(run, [])
    others = [f"“{_spaced(column)}” is {value}" for column, value in filters.items()]
    return " ".join([*words, f"for which {listed(others)}"] if others else words)


def _spaced(name: str) -> str:
    return name.replace("_", " ")


def relation(left: str, operator: str, right: str, agrees: bool | None) -> str:
    if agrees is None:
        return f"{left} cannot be told from {right}"
    return f"{left} is {'' if agrees else 'not '}{_RELATIONS[operator]} {right}"


def statement_outcome(outcomes: Sequence[bool | None]) -> str:
    """The words that lead up to the comparison that decides a statement."""
    count, failed = len(outcomes), outcomes.count(False)
    if failed:
        return "It fails:" if count == 1 else f"It fails in {failed} of {count} comparisons. For one,"
    if None in outcomes:
        return "It is too close to call:"
    return (
        "It holds:" if count == 1 else f"It holds in {'both' if count == 2 else f'all {count}'} comparisons. For one,"
    )
