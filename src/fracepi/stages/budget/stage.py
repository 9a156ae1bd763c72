"""The best cost at each of a series of budgets."""

from fracepi.exhibits.kinds import Kind
from fracepi.stages.declaration import Stage, Step, Table

BUDGET = Kind(
    caption="The best J under a shared budget, and how the spending divides between the controls.",
    tables=["budget"],
    section="budgets",
    topics=["control", "budget"],
)

STAGE = Stage(
    name="budget",
    title="Budgets",
    position=120,
    notebook="robustness",
    when="budgets",
    robustness=True,
    steps=[
        Step(
            rule="solve_budgets",
            tables={"budget": Table(keys=["variant", "budget"])},
            reads=["budgets", "control", "economics"],
            ignores=["control.scan"],
        )
    ],
    figures={"budget": BUDGET},
    tables={"budget": BUDGET},
)
