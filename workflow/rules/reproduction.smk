# R0, its sensitivity and contours, and the equilibria.
for plan in studies_with("analyse_r0"):

    rule:
        name:
            plan.rule("analyse_r0")
        input:
            needs("analyse_r0"),
        output:
            tables("analyse_r0", plan),
        log:
            log_of("analyse_r0"),
        wildcard_constraints:
            study=re.escape(plan.name),
        conda:
            ENVIRONMENT
        params:
            order=order("analyse_r0"),
        script:
            "../../scripts/compute.py"
