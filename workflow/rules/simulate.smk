rule run_uncontrolled:
    """One variant without control at one order."""
    input:
        refitted=refitted,
    output:
        directory(PLAN.path("runs/{variant}/{order}")),
    log:
        PLAN.log("{study}/run_uncontrolled/{variant}/{order}"),
    conda:
        ENVIRONMENT
    params:
        study=run_slice,
        code=PLAN.code("scripts/run_uncontrolled.py"),
    script:
        "../../scripts/run_uncontrolled.py"


rule gather_runs:
    """The summaries of a study's uncontrolled runs."""
    input:
        lambda wildcards: PLAN[wildcards].run_folders,
    output:
        tables("runs"),
    log:
        PLAN.log("{study}/gather_runs"),
    conda:
        ENVIRONMENT
    params:
        code=PLAN.code("scripts/gather_rows.py"),
    script:
        "../../scripts/gather_rows.py"
