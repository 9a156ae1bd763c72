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
            needs=["fit_model"],
            settings=["draws", "seed"],
        ),
        Drawn(
            rule="solve_draws",
            tables={"draws": DRAWS},
            needs=["draw_parameters"],
            parts=batches,
            refitted=True,
            path="draws/{first}-{last}.csv",
        ),
        Drawn(
            rule="summarise_draws",
            tables={
                "draws": DRAWS,
                "acceptability": CURVES,
                "acceptability_spent": CURVES,
                "decision": Table(keys=["variant", "strategy"]),
                "frontier": Table(keys=["variant", "willingness_to_pay"]),
                "perfect_information": Table(keys=["variant"]),
            },
            needs=["solve_draws"],
        ),
    ],
    figures={
        "draws": OfDraws(
            caption="The cost-effectiveness plane. Each strategy's schedule is settled at the study's values and "
            "then followed in every draw. The black marker is the median.",
            tables=["draws"],
        ),
        "acceptability": OfDraws(
            caption="How often each strategy has the greatest net benefit, and the expected value of perfect "
            "information (EVPI). The grey band follows the frontier: the strategy of greatest mean net benefit, which "
            "is the one to choose.",
            tables=["acceptability", "acceptability_spent"],
            uses=["frontier"],
        ),
    },
    tables={
        "decision": OfDraws(
            caption="Outcomes of each frozen schedule over the parameter draws: medians and 95% ranges.",
            tables=["decision"],
        ),
        "frontier": OfDraws(
            caption="The strategy of greatest mean net benefit for each range of the willingness to pay, with the "
            "least and greatest probability that it is best there, and the greatest value of perfect information.",
            tables=["frontier"],
        ),
    },
)
