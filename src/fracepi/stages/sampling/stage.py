"""R0 and the equilibria over seeded samples of the parameters."""

from dataclasses import replace

from fracepi.exhibits.kinds import Kind
from fracepi.stages.declaration import Stage, Step, Table

PRCC = Kind(
    caption="Partial and plain rank correlations of R0 with each parameter over a Latin hypercube, with 95% intervals.",
    tables=["prcc"],
    section="reproduction",
    topics=["reproduction", "sampling"],
)

STAGE = Stage(
    name="sampling",
    title="Sampled R0",
    position=40,
    notebook="reproduction",
    when=lambda study: study.spec.reproduction.sampling or study.spec.reproduction.threshold,
    steps=[
        Step(
            rule="sample_r0",
            tables={
                "prcc": Table(keys=["variant", "output", "parameter"], when="reproduction.sampling"),
                "threshold": Table(keys=["variant", "draw"], when="reproduction.threshold"),
            },
            reads=["reproduction"],
            ignores=["reproduction.contours", "reproduction.forces", "reproduction.bifurcation"],
            variants=lambda study: study.variants("reproduction"),
            settings=["seed"],
            per_study=True,
        )
    ],
    figures={"prcc": replace(PRCC, rank=6, added=False)},
    tables={
        "prcc": replace(PRCC, rank=8),
        "threshold": Kind(
            caption="Equilibria on each side of R0 = 1, at the study's values and on a seeded sample round them: "
            "numbers of parameter sets.",
            tables=["threshold"],
            section="reproduction",
            topics=["reproduction"],
            rank=13,
        ),
    },
)
