"""The optimal control of each strategy at each order, with the evidence that it is optimal."""

from functools import partial

from fracepi.exhibits.kinds import Kind
from fracepi.stages.declaration import Stage, Step, Table
from fracepi.study.study import Study


def has_constraints(study: Study) -> bool:
    control = study.spec.control
    return bool(control and (control.constraints or control.terminal_constraints or control.budget is not None))


OPTIMA = {
    "strategies": Table(keys=["variant", "strategy", "order"]),
    "courses": Table(keys=["variant", "strategy", "order", "run", "state"]),
    "efforts": Table(keys=["variant", "strategy", "order", "control"]),
    "constraints": Table(keys=["variant", "strategy", "order", "constraint", "kind"], when=has_constraints),
    "schedules": Table(keys=["variant", "strategy", "order", "block", "control"], when="control.hold"),
}
OfOptima = partial(Kind, tables=["strategies"], section="control", topics=["control"])

STAGE = Stage(
    name="control",
    title="Optimal control",
    position=60,
    notebook="control",
    when="control",
    steps=[
        Step(
            rule="solve_control",
            tables=OPTIMA,
            reads=["control", "economics"],
            ignores=["control.scan"],
            parts=lambda study, settings: [{"variant": name} for name in study.variants("control")],
            path="optima/{variant}/{table}.csv",
        ),
        Step(rule="gather_optima", tables=OPTIMA, joins="solve_control"),
    ],
    figures={
        "controlled": OfOptima(
            caption="The course under optimal control.", compares=["strategy", "order", "variant"], rank=8, added=False
        ),
        "controls": OfOptima(caption="The optimal controls over time.", rank=9, added=False),
        "objective": OfOptima(
            caption="The optimal cost J of each strategy against the order.",
            when=lambda study: len(study.orders("control")) > 1,
            rank=10,
            added=False,
        ),
        "constraints": OfOptima(
            caption="Each constraint along the path, with the times at which it binds marked on its limit, and its "
            "price so far: the fall in J if the limit were eased by one unit from the start until that time.",
            tables=["strategies", "constraints"],
            when=lambda study: study.section("control").constraints,
        ),
    },
    tables={
        "objective": OfOptima(caption="The optimal cost J by strategy and order.", rank=14, added=False),
        "evidence": OfOptima(
            caption="Evidence for each optimum: its residual, the grid error of the converged J, the relative gap to a "
            "direct method from another start, the relative margin over every smaller set of controls, and how many "
            "starts led to it.",
            rank=15,
        ),
        "constraints": OfOptima(
            caption="When each constraint binds, its least distance from its limit, and its price: the fall in J for "
            "each unit by which the limit is eased.",
            tables=["constraints"],
            when=has_constraints,
        ),
        "schedule": OfOptima(
            caption="The level at which to hold each control in each period.",
            tables=["schedules"],
            when=lambda study: study.section("control").hold and any(s.controls for s in study.strategies().values()),
        ),
        "constant_effort": OfOptima(
            caption="The best effort that never changes, and the share that it gets of the optimum's fall in J.",
            tables=["strategies", "efforts"],
            when=lambda study: any(strategy.controls for strategy in study.strategies().values()),
        ),
    },
)
