JUDGED = [plan for plan in PLAN.studies.values() if plan.claims]


rule perturb_rounding:
    """What the rounding of each printed input does to each result."""
    input:
        data=fit_files,
        refitted=refitted,
    output:
        tables("rounding"),
    log:
        PLAN.log("{study}/perturb_rounding"),
    conda:
        ENVIRONMENT
    params:
        study=study_slice("rounding"),
        code=PLAN.code("scripts/perturb_rounding.py"),
    script:
        "../../scripts/perturb_rounding.py"


rule judge_claims:
    """A verdict on each of a study's claims."""
    input:
        unpack(lambda wildcards: PLAN[wildcards].claim_inputs),
        refitted=refitted,
    output:
        claims=PLAN.path("claims.csv"),
        recovered=PLAN.path("recovered.csv"),
        search=PLAN.path("search.csv"),
        check=PLAN.path("check.json"),
    log:
        PLAN.log("{study}/judge_claims"),
    conda:
        ENVIRONMENT
    params:
        study=study_slice("whole"),
        departures=lambda wildcards: PLAN[wildcards].departures,
        stated_order=lambda wildcards: PLAN[wildcards].stated_order,
        code=PLAN.code("scripts/judge_claims.py"),
    script:
        "../../scripts/judge_claims.py"


rule gather_claims:
    """Every study's verdicts in one table."""
    input:
        claims=[plan.file("claims.csv") for plan in JUDGED],
        checks=[plan.file("check.json") for plan in JUDGED],
    output:
        claims=report(str(PLAN.layout.claims), caption="../report/claims.rst", category="Claims"),
        check=str(PLAN.layout.check),
    log:
        PLAN.log("gather_claims"),
    conda:
        ENVIRONMENT
    params:
        code=PLAN.code("scripts/gather_claims.py"),
    script:
        "../../scripts/gather_claims.py"


rule check_claims:
    """Fail if a verdict or a recorded value has moved."""
    input:
        check=str(PLAN.layout.check),
        index=str(PLAN.layout.report / "index.html"),
    output:
        str(PLAN.layout.passed),
    log:
        PLAN.log("check_claims"),
    conda:
        ENVIRONMENT
    params:
        code=PLAN.code("scripts/check_claims.py"),
    script:
        "../../scripts/check_claims.py"
