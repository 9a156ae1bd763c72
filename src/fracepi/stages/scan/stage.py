"""Optima over a sample of settings that a source omits."""

from fracepi.stages.declaration import Stage, Step, Table

STAGE = Stage(
    name="scan",
    title="Omitted settings",
    position=70,
    notebook="control",
    when="control.scan",
    steps=[
        Step(
            rule="scan_settings",
            tables={"scan": Table(keys=["variant", "draw", "strategy", "order"])},
            reads=["control", "economics"],
            variants=lambda study: [],
            settings=["seed"],
        )
    ],
)
