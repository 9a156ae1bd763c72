"""The equilibria as one parameter moves, and whether pushing R0 below 1 is enough."""

from fracepi.exhibits.kinds import Kind
from fracepi.stages.declaration import Stage, Step, Table

STAGE = Stage(
    name="bifurcation",
    title="Bifurcation",
    position=45,
    notebook="bifurcation",
    when="reproduction.bifurcation",
    steps=[
        Step(
            rule="trace_branches",
            tables={
                "bifurcation": Table(keys=["variant"]),
                "branches": Table(keys=["variant", "branch", "point"]),
                "bifurcation_points": Table(keys=["variant", "event", "point"]),
            },
            reads=["reproduction"],
            ignores=[f"reproduction.{key}" for key in ("contours", "forces", "formulas", "sampling", "threshold")],
            variants=lambda study: study.variants("reproduction"),
        )
    ],
    figures={
        "bifurcation": Kind(
            caption="Equilibria without control as one parameter moves. Solid branches are stable and dashed ones "
            "unstable. Endemic states to the left of R0 = 1 mean that bringing R0 below 1 need not end the disease.",
            tables=["branches", "bifurcation_points", "bifurcation"],
            section="reproduction",
            topics=["reproduction"],
        )
    },
    tables={
        "bifurcation": Kind(
            caption="Where the equilibria change: the threshold R0 = 1, folds, at which two endemic states meet, "
            "and Hopf points, at which oscillations begin or end.",
            tables=["bifurcation_points", "bifurcation"],
            section="reproduction",
            topics=["reproduction"],
        )
    },
)
