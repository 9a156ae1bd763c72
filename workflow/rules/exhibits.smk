# For each study, a notebook shows each stage's results and draws its figures and tables.
for plan, notebook in [(plan, name) for plan in PLAN.studies.values() for name in plan.notebooks]:

    rule:
        name:
            plan.rule("draw_stage", notebook)
        input:
            needs("draw_stage", plan.name, notebook),
        output:
            reported(plan, notebook),
        log:
            str(plan.notebooks[notebook].log),
        conda:
            ENVIRONMENT
        threads: min(4, 1 + sum(exhibit.is_figure for exhibit in plan.drawn(notebook)) // 10)
        params:
            order=order("draw_stage", plan.name, notebook),
        script:
            "../../scripts/draw_stage.py"
