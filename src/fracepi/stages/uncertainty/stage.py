"""The decision between the strategies over draws of the parameters."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from fracepi.exhibits.kinds import Kind
from fracepi.stages.declaration import Part, Stage, Step, Table
from fracepi.study.study import Study

DRAWS = Table(keys=["variant", "draw", "strategy"])
CURVES = Table(keys=["variant", "willingness_to_pay", "strategy"])
Drawn = partial(Step, reads=["uncertainty", "fit", "control", "economics"], ignores=["control.scan"], refitted=False)
OfDraws = partial(Kind, section="uncertainty", topics=["control", "economics", "uncertainty"])


def batches(study: Study, settings: Mapping[str, Any]) -> list[Part]:
    draws, size = settings["draws"], settings["batch"]
    return [{"first": first, "last": min(first + size, draws)} for first in range(0, draws, size)]


STAGE = Stage(
    name="uncertainty",
    title="Uncertainty",
    position=110,
    notebook="robustness",
    when="uncertainty",
    robustness=True,
    steps=[
        Drawn(
            rule="draw_parameters",
            tables={"parameter_draws": Table(keys=["variant", "draw"])},
            settings=["draws", "seed"],
        ),
        Drawn(
            rule="solve_draws",
            tables={"draws": DRAWS},
            needs=["draw_parameters"],
            parts=batches,
            path="draws/{first}-{last}.csv",
        ),
        Drawn(
            rule="summarise_draws",
            tables={
                "draws": DRAWS,
                "acceptability": CURVES,
                "acceptability_spent": CURVES,
                "decision": Table(keys=["variant", "strategy"]),
            },
            needs=["solve_draws"],
        ),
    ],
    figures={
        "draws": OfDraws(
            caption="The cost-effectiveness plane: each strategy solved again for each draw.", tables=["draws"]
        ),
        "acceptability": OfDraws(
            caption="The share of draws in which each strategy has the highest net benefit.",
            tables=["acceptability", "acceptability_spent"],
        ),
    },
    tables={
        "decision": OfDraws(caption="Outcomes over the parameter draws: medians and 95% ranges.", tables=["decision"])
    },
)
