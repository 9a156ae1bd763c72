rule ingest_data:
    """Read the data files and derive rates and cumulative series."""
    input:
        lambda wildcards: PLAN[wildcards].data_files,
    output:
        tables("data", "data_quantities"),
    log:
        PLAN.log("{study}/ingest_data"),
    conda:
        ENVIRONMENT
    params:
        study=study_slice("data"),
        code=PLAN.code("scripts/ingest_data.py"),
    script:
        "../../scripts/ingest_data.py"


rule fit_model:
    """Bounded least squares, beside the errors at the stated values."""
    input:
        data=fit_files,
    output:
        tables("estimates", "fit_curves", "fit_errors"),
    log:
        PLAN.log("{study}/fit_model"),
    conda:
        ENVIRONMENT
    params:
        study=study_slice("fit"),
        code=PLAN.code("scripts/fit_model.py"),
    script:
        "../../scripts/fit_model.py"
