rule compile_model:
    """Derive and compile a study's models."""
    output:
        json=PLAN.path("optimality.json"),
        latex=PLAN.path("optimality.tex"),
    log:
        PLAN.log("{study}/compile_model"),
    conda:
        ENVIRONMENT
    params:
        study=study_slice("compile"),
        fractional=lambda wildcards: PLAN[wildcards].fractional,
        code=PLAN.code("scripts/compile_model.py"),
    script:
        "../../scripts/compile_model.py"
