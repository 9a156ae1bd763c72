rule solve_control:
    """The optimum of every strategy of one variant at each order, with its evidence."""
    input:
        needs("solve_control"),
    output:
        tables("solve_control"),
    log:
        log_of("solve_control"),
    priority: 1
    conda:
        ENVIRONMENT
    params:
        order=order("solve_control"),
    script:
        "../../scripts/compute.py"


rule gather_optima:
    """The optima of all variants in one table."""
    input:
        needs("gather_optima"),
    output:
        tables("gather_optima"),
    log:
        log_of("gather_optima"),
    conda:
        ENVIRONMENT
    params:
        order=order("gather_optima"),
    script:
        "../../scripts/compute.py"
