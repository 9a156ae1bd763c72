# R0, sensitivity indices, contours and equilibria.
for plan in studies_with("reproduction"):

    rule:
        name:
            plan.rule("analyse_r0")
        input:
            refitted=refitted,
        output:
            tables(*plan.tables["reproduction"]),
        log:
            PLAN.log("{study}/analyse_r0"),
        wildcard_constraints:
            study=only(plan),
        conda:
            ENVIRONMENT
        params:
            study=study_slice("reproduction"),
            code=PLAN.code("scripts/analyse_r0.py"),
        script:
            "../../scripts/analyse_r0.py"


# Rank correlations and the threshold check.
for plan in studies_with("sampling"):

    rule:
        name:
            plan.rule("sample_r0")
        input:
            refitted=refitted,
        output:
            tables(*plan.tables["sampling"]),
        log:
            PLAN.log("{study}/sample_r0"),
        wildcard_constraints:
            study=only(plan),
        conda:
            ENVIRONMENT
        params:
            study=study_slice("sampling"),
            seed=PLAN.config.seed,
            code=PLAN.code("scripts/sample_r0.py"),
        script:
            "../../scripts/sample_r0.py"
