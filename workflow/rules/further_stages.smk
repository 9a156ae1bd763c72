# Every other step that a stage declares in src/fracepi/stages/NAME/stage.py gets a rule of the same form:
# sampling, scans, rounding, identifiability, uncertainty, budgets, and any stage that is added.
for step, plan in steps_without_a_rule():

    rule:
        name:
            plan.rule(step.rule) if plan else step.rule
        input:
            needs(step.rule),
        output:
            tables(step.rule, plan),
        log:
            log_of(step.rule),
        wildcard_constraints:
            study=re.escape(plan.name) if plan else ANY_STUDY,
        priority: 1
        conda:
            ENVIRONMENT
        params:
            order=order(step.rule),
        script:
            "../../scripts/compute.py"
