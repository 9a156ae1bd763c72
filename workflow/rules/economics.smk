rule compare_strategies:
    """Incremental cost-effectiveness ratios."""
    input:
        needs("compare_strategies"),
    output:
        tables("compare_strategies"),
    log:
        log_of("compare_strategies"),
    conda:
        ENVIRONMENT
    params:
        order=order("compare_strategies"),
    script:
        "../../scripts/compute.py"
