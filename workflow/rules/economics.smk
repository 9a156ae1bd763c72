rule compare_strategies:
    """Incremental cost-effectiveness ratios."""
    input:
        strategies=PLAN.path("strategies.csv"),
    output:
        tables("icer", "icer_measures"),
    log:
        PLAN.log("{study}/compare_strategies"),
    conda:
        ENVIRONMENT
    params:
        study=study_slice("economics"),
        code=PLAN.code("scripts/compare_strategies.py"),
    script:
        "../../scripts/compare_strategies.py"
