PROFILE_TABLES = ["identifiability", "profiles", "multistart", "model_comparison"]


rule identify_parameters:
    """Multi-start fits and profile likelihoods under one way of observing the cases."""
    input:
        data=fit_files,
    output:
        tables(*(f"likelihood/{{observation}}/{name}" for name in PROFILE_TABLES)),
    log:
        PLAN.log("{study}/identify_parameters/{observation}"),
    priority: 1
    conda:
        ENVIRONMENT
    params:
        study=study_slice("identifiability"),
        observation="{observation}",
        starts=PLAN.config.robustness.starts,
        seed=PLAN.config.seed,
        code=PLAN.code("scripts/identify_parameters.py"),
    script:
        "../../scripts/identify_parameters.py"


# The profiles under each way of observing the cases.
for plan in studies_with("identifiability"):

    rule:
        name:
            plan.rule("gather_identifiability")
        input:
            tables(*(f"likelihood/{way}/{name}" for way in plan.observations for name in PROFILE_TABLES)),
        output:
            tables(*plan.tables["identifiability"]),
        log:
            PLAN.log("{study}/gather_identifiability"),
        wildcard_constraints:
            study=only(plan),
        conda:
            ENVIRONMENT
        params:
            code=PLAN.code("scripts/gather_identifiability.py"),
        script:
            "../../scripts/gather_identifiability.py"


rule draw_parameters:
    """Parameter sets from the fit or from stated ranges."""
    input:
        data=fit_files,
    output:
        tables("parameter_draws"),
    log:
        PLAN.log("{study}/draw_parameters"),
    priority: 1
    conda:
        ENVIRONMENT
    params:
        study=study_slice("uncertainty"),
        draws=PLAN.config.robustness.draws,
        seed=PLAN.config.seed,
        code=PLAN.code("scripts/draw_parameters.py"),
    script:
        "../../scripts/draw_parameters.py"


rule solve_draws:
    """Every strategy again, for one batch of draws."""
    input:
        draws=PLAN.path("parameter_draws.csv"),
    output:
        tables("draws/{first}-{last}"),
    log:
        PLAN.log("{study}/solve_draws/{first}-{last}"),
    conda:
        ENVIRONMENT
    params:
        study=study_slice("uncertainty"),
        first="{first}",
        last="{last}",
        code=PLAN.code("scripts/solve_draws.py"),
    script:
        "../../scripts/solve_draws.py"


rule summarise_draws:
    """Acceptability curves and a summary of the draws."""
    input:
        batches=lambda wildcards: PLAN[wildcards].batches,
    output:
        tables("draws", "acceptability", "acceptability_spent", "decision"),
    log:
        PLAN.log("{study}/summarise_draws"),
    conda:
        ENVIRONMENT
    params:
        study=study_slice("uncertainty"),
        code=PLAN.code("scripts/summarise_draws.py"),
    script:
        "../../scripts/summarise_draws.py"


rule solve_budgets:
    """The best cost at each budget."""
    input:
        refitted=refitted,
    output:
        tables("budget"),
    log:
        PLAN.log("{study}/solve_budgets"),
    conda:
        ENVIRONMENT
    params:
        study=study_slice("budget"),
        code=PLAN.code("scripts/solve_budgets.py"),
    script:
        "../../scripts/solve_budgets.py"
