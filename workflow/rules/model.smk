rule compile_model:
    """Derive and compile a study's models, and write their optimality systems."""
    input:
        needs("compile_model"),
    output:
        tables("compile_model"),
    log:
        log_of("compile_model"),
    priority: 2
    conda:
        ENVIRONMENT
    params:
        order=order("compile_model"),
    script:
        "../../scripts/compute.py"
