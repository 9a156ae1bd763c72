"""Results over ranges of the settings that a paper omits, on which claims test its statements."""

from fracepi.stages.declaration import Stage, Step, Table

DRAW = ["variant", "range", "draw"]


def _repeated(run: str, *keys: str) -> Table:
    return Table(keys=[*DRAW, *keys], when=lambda study: any(entry.run == run for entry in study.spec.ranges.values()))


STAGE = Stage(
    name="ranges",
    title="Ranges of omitted settings",
    position=86,
    notebook="model",
    when="ranges",
    steps=[
        Step(
            rule="vary_settings",
            tables={
                "range_draws": Table(keys=[*DRAW, "setting"]),
                "range_strategies": _repeated("control", "strategy", "order"),
                "range_courses": _repeated("control", "strategy", "order", "run", "state"),
                "range_runs": _repeated("simulate", "scenario", "order", "state"),
                "range_prcc": _repeated("sampling", "output", "parameter"),
            },
            reads=["ranges", "control", "economics", "simulate", "reproduction"],
            ignores=["control.scan", "reproduction.threshold", "reproduction.contours", "reproduction.forces"],
            settings=["seed"],
        )
    ],
)
