# It runs first, but no solver job has it as an input: each would rerun with it, and with an `ancient` input
# Snakemake would overlook their own changes. A job that comes too early waits for the compile cache, or fills it.
rule compile_model:
    """Derive and compile a study's models."""
    output:
        json=PLAN.path("optimality.json"),
        latex=PLAN.path("optimality.tex"),
    log:
        PLAN.log("{study}/compile_model"),
    priority: 2
    conda:
        ENVIRONMENT
    params:
        study=study_slice("compile"),
        fractional=lambda wildcards: PLAN[wildcards].fractional,
        code=PLAN.code("scripts/compile_model.py"),
    script:
        "../../scripts/compile_model.py"
