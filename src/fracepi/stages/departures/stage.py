"""How much each departure of an as-run variant matters: its strategies again, with that one undone."""

from fracepi.stages.declaration import Stage, Step, Table
from fracepi.study.study import Study


def _has_departures(study: Study) -> bool:
    return any(variant.as_run and variant.as_run.departures for variant in study.spec.variants.values())


STAGE = Stage(
    name="departures",
    title="Departures undone",
    position=85,
    notebook="control",
    when=_has_departures,
    steps=[
        Step(
            rule="undo_departures",
            tables={
                "departure_strategies": Table(keys=["variant", "departure", "strategy", "order"]),
                "departure_icer": Table(keys=["variant", "departure", "strategy", "order"], when="economics"),
            },
            reads=["control", "economics"],
            ignores=["control.scan"],
        )
    ],
)
