"""Runs without control, at each order and in each scenario."""

from functools import partial

from fracepi.exhibits.kinds import Kind
from fracepi.stages.declaration import Stage, Step, Table

RUNS = {"runs": Table(keys=["variant", "scenario", "order", "state"])}
Uncontrolled = partial(Kind, tables=["runs"], section="simulate", topics=["simulate"])

STAGE = Stage(
    name="simulate",
    title="Without control",
    position=50,
    notebook="simulate",
    when="simulate",
    steps=[
        Step(
            rule="run_uncontrolled",
            tables=RUNS,
            reads=["simulate"],
            parts=lambda study, settings: [{"variant": name} for name in study.variants("simulate")],
            path="runs/{variant}/{table}.csv",
        ),
        Step(rule="gather_runs", tables=RUNS, joins="run_uncontrolled"),
    ],
    figures={
        "uncontrolled": Uncontrolled(
            caption="The course without control.",
            compares=["order", "scenario", "variant"],
            rank=7,
            added=False,
            views=lambda study: [{}, {"compare": "scenario"}] if study.section("simulate").scenarios else [{}],
        ),
        "phase_plane": Uncontrolled(
            caption="Paths from several starts, and the equilibria.",
            uses=["equilibria"],
            objection=lambda model, spec: "" if len(spec.states) == 2 else "a phase plane needs two `states`",
            added=False,
        ),
    },
)
