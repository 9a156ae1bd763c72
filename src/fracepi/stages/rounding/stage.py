"""What the rounding of each printed input does to each result. Claims take their tolerances from it."""

from fracepi.stages.declaration import Stage, Step, Table

STAGE = Stage(
    name="rounding",
    title="Rounded inputs",
    position=90,
    notebook="model",
    when=lambda study: study.rounded_inputs(),
    on_demand=True,
    steps=[
        Step(
            rule="perturb_rounding",
            tables={"rounding": Table(keys=["variant", "input", "table", "key", "column"])},
            reads=["fit", "reproduction", "control", "economics"],
            ignores=[
                "reproduction.sampling",
                "reproduction.threshold",
                "reproduction.contours",
                "reproduction.forces",
                "control.scan",
            ],
            describes=["rounded"],
            settings=["keys"],
        )
    ],
)
