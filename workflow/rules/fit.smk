rule ingest_data:
    """Read the case files, and derive rates and cumulative series."""
    input:
        needs("ingest_data"),
    output:
        tables("ingest_data"),
    log:
        log_of("ingest_data"),
    conda:
        ENVIRONMENT
    params:
        order=order("ingest_data"),
    script:
        "../../scripts/compute.py"


rule fit_model:
    """Estimate parameters from the cases, and score the stated values against them."""
    input:
        needs("fit_model"),
    output:
        tables("fit_model"),
    log:
        log_of("fit_model"),
    conda:
        ENVIRONMENT
    params:
        order=order("fit_model"),
    script:
        "../../scripts/compute.py"
