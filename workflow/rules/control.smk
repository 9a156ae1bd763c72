rule solve_control:
    """One strategy of one variant at one order."""
    input:
        refitted=refitted,
    output:
        summary=PLAN.path("optima/{variant}/{strategy}/{order}/summary.json"),
        controlled=PLAN.path("optima/{variant}/{strategy}/{order}/controlled.csv"),
        uncontrolled=PLAN.path("optima/{variant}/{strategy}/{order}/uncontrolled.csv"),
    log:
        PLAN.log("{study}/solve_control/{variant}/{strategy}/{order}"),
    conda:
        ENVIRONMENT
    params:
        study=optimum_slice,
        code=PLAN.code("scripts/solve_control.py"),
    script:
        "../../scripts/solve_control.py"


rule gather_optima:
    """The summaries of a study's optima."""
    input:
        lambda wildcards: PLAN[wildcards].optimum_summaries,
    output:
        tables("strategies", "courses", "efforts"),
    log:
        PLAN.log("{study}/gather_optima"),
    conda:
        ENVIRONMENT
    params:
        code=PLAN.code("scripts/gather_rows.py"),
    script:
        "../../scripts/gather_rows.py"


rule scan_settings:
    """Optima over a sample of omitted settings."""
    input:
        refitted=refitted,
    output:
        tables("scan"),
    log:
        PLAN.log("{study}/scan_settings"),
    conda:
        ENVIRONMENT
    params:
        study=study_slice("scan"),
        seed=PLAN.config.seed,
        code=PLAN.code("scripts/scan_settings.py"),
    script:
        "../../scripts/scan_settings.py"
