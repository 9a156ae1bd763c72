rule judge_claims:
    """A verdict on each of a study's claims."""
    input:
        needs("judge_claims"),
    output:
        [in_study(name) for name in CLAIM_FILES],
    log:
        log_of("judge_claims"),
    conda:
        ENVIRONMENT
    params:
        order=order("judge_claims"),
    script:
        "../../scripts/judge_claims.py"


rule gather_claims:
    """Every study's verdicts in one table."""
    input:
        needs("gather_claims"),
    output:
        report(str(LAYOUT.claims), caption="../report/claims.rst", category="Claims"),
        str(LAYOUT.check),
    log:
        log_of("gather_claims"),
    conda:
        ENVIRONMENT
    params:
        order=order("gather_claims"),
    script:
        "../../scripts/gather_claims.py"


rule check_claims:
    """Fail if a verdict or a recorded value has moved."""
    input:
        needs("check_claims"),
    output:
        str(LAYOUT.passed),
    log:
        log_of("check_claims"),
    conda:
        ENVIRONMENT
    params:
        order=order("check_claims"),
    script:
        "../../scripts/check_claims.py"
