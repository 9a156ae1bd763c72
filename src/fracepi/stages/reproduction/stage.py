"""R0, its sensitivity, and the equilibria with their stability."""

from dataclasses import replace
from functools import partial

from fracepi.exhibits.kinds import Kind
from fracepi.stages.declaration import Stage, Step, Table
from fracepi.study.study import Study

OfR0 = partial(Kind, section="reproduction", topics=["reproduction"])
SENSITIVITY = OfR0(
    caption="Normalised sensitivity indices of R0: its relative change per relative change of each parameter.",
    tables=["sensitivity", "r0"],
)


def has_formulas(study: Study) -> bool:
    formulas = study.spec.reproduction.formulas
    return bool(formulas and (formulas.r0 or formulas.disease_free or formulas.endemic))


def with_equilibria(study: Study) -> list[str]:
    """The variants that are not periodic."""
    return [variant for variant in study.variants("reproduction") if study.model(variant).autonomous]


STAGE = Stage(
    name="reproduction",
    title="R0 and equilibria",
    position=30,
    notebook="reproduction",
    when=lambda study: study.variants("reproduction"),
    steps=[
        Step(
            rule="analyse_r0",
            tables={
                "r0": Table(keys=["variant"]),
                "sensitivity": Table(keys=["variant", "parameter"]),
                "equilibria": Table(keys=["variant", "equilibrium", "state"], when=with_equilibria),
                "stability": Table(keys=["variant", "equilibrium"], when=with_equilibria),
                "eigenvalues": Table(keys=["variant", "equilibrium", "rank"], when=with_equilibria),
                "formulas": Table(keys=["variant", "quantity", "state"], when=has_formulas),
                "contours": Table(keys=["variant", "contour", "x", "y"], when="reproduction.contours"),
                "polynomial": Table(keys=["variant"], when="reproduction.forces"),
                "descartes": Table(keys=["variant", "case"], when="reproduction.forces"),
            },
            reads=["reproduction"],
            ignores=["reproduction.sampling", "reproduction.threshold", "reproduction.bifurcation"],
            variants=lambda study: study.variants("reproduction"),
            per_study=True,
        )
    ],
    figures={
        "sensitivity": replace(SENSITIVITY, rank=4, added=False),
        "r0_contour": OfR0(
            caption="R0 as two parameters vary. The heavy line is R0 = 1 and the dot marks the study's values.",
            tables=["contours"],
            rank=5,
            added=False,
            each_variant=False,
        ),
    },
    tables={
        "sensitivity": replace(SENSITIVITY, rank=7),
        "equilibria": OfR0(caption="The disease-free and endemic states.", tables=["equilibria", "r0"], rank=9),
        "stability": OfR0(
            caption="Local stability. With one Caputo order and no delay, a state is stable when each eigenvalue has "
            "|arg λ| above απ/2; angles are in units of π. Otherwise it is stable when it has no unstable root.",
            tables=["stability", "r0", "eigenvalues"],
            rank=10,
        ),
        "formulas": OfR0(
            caption="The study's closed forms beside the values of its model.", tables=["formulas"], rank=11
        ),
        "descartes": OfR0(
            caption="Positive roots that Descartes' rule allows the endemic polynomial, for each pattern of signs.",
            tables=["descartes", "polynomial"],
            rank=12,
        ),
    },
)
