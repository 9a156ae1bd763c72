"""Which of the fitted quantities the data determine."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from fracepi.exhibits.kinds import Kind
from fracepi.stages.declaration import Part, Stage, Step, Table
from fracepi.stages.fit.stage import fitted_variants
from fracepi.study.study import Study

PROFILES = {
    "identifiability": Table(keys=["variant", "observation", "parameter"]),
    "profiles": Table(keys=["variant", "observation", "parameter", "value"]),
    "multistart": Table(keys=["variant", "observation", "start"]),
    "model_comparison": Table(keys=["variant", "observation"]),
}
Profiled = partial(Kind, section="fit", topics=["fit"], each_variant=False)


def observations(study: Study, settings: Mapping[str, Any]) -> list[Part]:
    if study.section("identifiability").incidence:
        return [{"observation": "as_fitted"}, {"observation": "incidence"}]
    return [{"observation": "as_fitted"}]


STAGE = Stage(
    name="identifiability",
    title="Identifiability",
    position=100,
    notebook="robustness",
    when="identifiability",
    robustness=True,
    steps=[
        Step(
            rule="identify_parameters",
            tables=PROFILES,
            reads=["fit", "identifiability"],
            variants=fitted_variants,
            needs=["fit_model"],
            settings=["starts", "seed"],
            refitted=False,
            parts=observations,
            path="likelihood/{observation}/{table}.csv",
        ),
        Step(
            rule="gather_identifiability",
            tables={
                **PROFILES,
                "identifiability_incidence": replace(PROFILES["identifiability"], when="identifiability.incidence"),
            },
            variants=lambda study: [],
            needs=["identify_parameters"],
            refitted=False,
            per_study=True,
        ),
    ],
    figures={
        "profiles": Profiled(
            caption="Profile likelihoods. Values whose deviance is under the line of the same colour lie in the "
            "95% interval.",
            tables=["profiles"],
        )
    },
    tables={
        "identifiability": Profiled(
            caption="Estimates and 95% profile intervals. On an open side a bound sets the end, not the data. "
            "Intervals are widened where the residuals are correlated or scatter more than the error model allows.",
            tables=["identifiability"],
            uses=["identifiability_incidence"],
        ),
        "model_comparison": Profiled(
            caption="Whether the data support an order below 1, as the study fits them and as incidence.",
            tables=["model_comparison"],
        ),
    },
)
