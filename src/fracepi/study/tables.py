"""Which result tables a study has. It gets only the stages that it describes."""

from fracepi.study.study import Study


def tables_by_stage(study: Study, robustness: bool = True) -> dict[str, list[str]]:
    spec, r0 = study.spec, study.spec.reproduction
    has_r0 = bool(study.variants("reproduction"))
    identified = robustness and spec.identifiability
    wanted: dict[str, dict[str, object]] = {
        "data": {"data data_quantities": study.data_sources()},
        "fit": {"estimates fit_curves fit_errors": spec.fit},
        "reproduction": {
            "r0 sensitivity equilibria stability eigenvalues": has_r0,
            "formulas": r0.formulas and (r0.formulas.r0 or r0.formulas.disease_free or r0.formulas.endemic),
            "contours": r0.contours,
            "polynomial descartes": r0.forces,
        },
        "sampling": {"prcc": r0.sampling, "threshold": r0.threshold},
        "simulate": {"runs": spec.simulate},
        "control": {"strategies courses efforts": spec.control},
        "scan": {"scan": spec.control and spec.control.scan},
        "economics": {"icer icer_measures": spec.economics},
        "identifiability": {
            "identifiability profiles multistart model_comparison": identified,
            "identifiability_incidence": identified and spec.identifiability and spec.identifiability.incidence,
        },
        "uncertainty": {"draws acceptability acceptability_spent decision": robustness and spec.uncertainty},
        "budget": {"budget": robustness and spec.budgets},
    }
    stages = {
        stage: [name for names, present in groups.items() if present for name in names.split()]
        for stage, groups in wanted.items()
    }
    return {stage: names for stage, names in stages.items() if names}


def table_names(study: Study, robustness: bool = True) -> list[str]:
    return [name for names in tables_by_stage(study, robustness).values() for name in names]
