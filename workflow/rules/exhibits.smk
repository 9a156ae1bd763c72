# A notebook for each study and stage draws that stage's figures and tables.
for plan, stage in [(plan, stage) for plan in PLAN.studies.values() for stage in plan.stages]:

    rule:
        name:
            plan.rule("draw_stage", stage)
        input:
            plan.notebook_inputs(stage),
            refitted=plan.refitted if stage not in ("model", "fit") else [],
        output:
            reported(plan, stage),
            notebook=str(PLAN.layout.notebook(plan.name, stage)),
            settings=plan.file(f"notebooks/{stage}.settings.json"),
        log:
            PLAN.log(f"{plan.name}/draw_stage/{stage}"),
        conda:
            ENVIRONMENT
        params:
            study=constant(plan.views.notebook(plan.drawn(stage))),
            notebook=constant(str(HOME / "notebooks" / f"{stage}.py")),
            output=constant(PLAN.config.output),
            formats=PLAN.config.formats,
            code=PLAN.code("scripts/draw_stage.py", f"notebooks/{stage}.py"),
        script:
            "../../scripts/draw_stage.py"
