"""The strategies' costs against their effects."""

from functools import partial

from fracepi.exhibits.kinds import Kind
from fracepi.stages.declaration import Stage, Step, Table

Economic = partial(Kind, tables=["strategies"], section="economics", topics=["control", "economics"])

STAGE = Stage(
    name="economics",
    title="Cost-effectiveness",
    position=80,
    notebook="economics",
    when="economics",
    steps=[
        Step(
            rule="compare_strategies",
            tables={
                "icer": Table(keys=["variant", "order", "strategy"]),
                "icer_measures": Table(keys=["variant", "order", "cost_measure", "effect_measure", "strategy"]),
                "rebound": Table(keys=["variant", "order", "strategy"]),
            },
            reads=["control", "economics"],
            ignores=["control.scan"],
            needs=["gather_optima"],
        )
    ],
    tables={
        "outcomes": Economic(
            caption="Cost, burden, and burden averted by strategy. The burden is summed over the horizon.",
            rank=16,
            added=False,
        ),
        "ratios": Economic(
            caption="Infection averted ratio (IAR) and average cost-effectiveness ratio (ACER). "
            "Averted is the fall in the burden, summed over the horizon.",
            rank=17,
            added=False,
        ),
        "against_none": Economic(
            caption="Each strategy against no control: the change in cost for each unit of burden averted.", added=False
        ),
        "icer": Economic(
            caption="Incremental cost-effectiveness ratios from a (0, 0) row, by stepwise elimination and by "
            "dominance. Averted is the fall in the burden, summed over the horizon.",
            tables=["icer"],
            rank=18,
            added=False,
        ),
        "rebound": Economic(
            caption="What each strategy has averted at the horizon, and after a further time without control. "
            "A share above 1 means that more came back than was averted.",
            tables=["rebound"],
            each_variant=False,
        ),
        "icer_measures": Economic(
            caption="The ratios again with doing nothing as an option, with intervention cost alone, and with new "
            "infections.",
            tables=["icer_measures"],
            each_variant=False,
            notebook="robustness",
        ),
    },
)
