"""The optimal control of each strategy at each order, with the evidence that it is optimal."""

from functools import partial

from fracepi.exhibits.kinds import Kind
from fracepi.stages.declaration import Stage, Step, Table

OPTIMA = {
    "strategies": Table(keys=["variant", "strategy", "order"]),
    "courses": Table(keys=["variant", "strategy", "order", "run", "state"]),
    "efforts": Table(keys=["variant", "strategy", "order", "control"]),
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
    },
    tables={
        "objective": OfOptima(caption="The optimal cost J by strategy and order.", rank=14, added=False),
        "evidence": OfOptima(
            caption="Evidence for each optimum: its residual, the grid error of the converged J, the relative gap to a "
            "direct method from another start, and the relative margin over every smaller set of controls.",
            rank=15,
        ),
    },
)
