"""The branches of equilibria of each variant."""

import pandas as pd

from fracepi.analysis.branches import Branches, follow_branches
from fracepi.numerics.continuation import Span
from fracepi.stages.task import Tables, Task


def trace_branches(task: Task) -> Tables:
    study, stated = task.study, task.study.spec.reproduction.bifurcation
    assert stated
    found = {
        variant: follow_branches(study.model(variant), stated.parameter, Span(*stated.range))
        for variant in study.variants("reproduction")
    }
    return {
        "bifurcation": [{"variant": variant, **_summary(branches)} for variant, branches in found.items()],
        "branches": pd.concat([_numbered(each.branches, variant, "branch") for variant, each in found.items()]),
        "bifurcation_points": pd.concat(
            [_numbered(_events(each), variant, "event") for variant, each in found.items()]
        ),
    }


def _summary(found: Branches) -> dict[str, object]:
    return {
        "parameter": found.parameter,
        "threshold": found.threshold,
        "direction": found.direction or "none",
        "least_r0": found.least_r0,
        "folds": len(found.folds),
        "hopf_points": len(found.hopf),
        "below_one_suffices": {True: "yes", False: "no", None: "unknown"}[found.below_one_suffices],
        "note": " ".join(found.notes),
    }


def _events(found: Branches) -> pd.DataFrame:
    return pd.concat([found.folds.assign(event="fold"), found.hopf.assign(event="hopf")], ignore_index=True)


def _numbered(table: pd.DataFrame, variant: str, group: str) -> pd.DataFrame:
    keys = pd.DataFrame({"variant": variant, group: table[group], "point": table.groupby(group).cumcount() + 1})
    return keys.join(table.drop(columns=group).rename(columns={"parameter": "value"}))
