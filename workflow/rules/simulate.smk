rule run_uncontrolled:
    """One variant without control, at each order and in each scenario."""
    input:
        needs("run_uncontrolled"),
    output:
        tables("run_uncontrolled"),
    log:
        log_of("run_uncontrolled"),
    # Early, so that on a new machine its kernels compile beside those of the optima.
    priority: 2
    conda:
        ENVIRONMENT
    params:
        order=order("run_uncontrolled"),
    script:
        "../../scripts/compute.py"


rule gather_runs:
    """The runs of all variants in one table."""
    input:
        needs("gather_runs"),
    output:
        tables("gather_runs"),
    log:
        log_of("gather_runs"),
    conda:
        ENVIRONMENT
    params:
        order=order("gather_runs"),
    script:
        "../../scripts/compute.py"
