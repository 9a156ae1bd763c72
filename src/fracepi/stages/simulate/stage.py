"""Runs without control, at each order and in each scenario."""

from functools import partial

from fracepi.exhibits.kinds import Kind
from fracepi.stages.declaration import Stage, Step, Table
from fracepi.study.study import Study


def _starts_with_a_jump(study: Study) -> bool:
    operators = (study.model(variant).section.operator for variant in study.variants("simulate"))
    return any(operator.kind != "caputo" and operator.start == "jump" for operator in operators)


def _has_several_operators(study: Study) -> bool:
    sections = [study.model(variant).section for variant in study.variants("simulate")]
    described = [(section.operator, section.orders, section.fractal_dimension) for section in sections]
    return any(other != described[0] for other in described)


KEYS = ["variant", "scenario", "order", "state"]
RUNS = {"runs": Table(keys=KEYS), "jumps": Table(keys=KEYS, when=_starts_with_a_jump)}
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
        "operators": Uncontrolled(
            caption="The course without control under each derivative. Where a non-singular kernel makes the states "
            "jump away from their given values at time 0, the start is enlarged.",
            compares=["variant"],
            when=lambda study: _has_several_operators(study) or _starts_with_a_jump(study),
            views=lambda study: [{"compare": "variant"}],
        ),
    },
    tables={
        "jumps": Uncontrolled(
            caption="With a non-singular kernel, the states as given and just after time 0.", tables=["jumps"]
        )
    },
)
