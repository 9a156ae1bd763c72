# `snakemake control` builds a stage for every study, and `snakemake NAME` every stage of a study.
TARGETS = {name: plan.targets() for name, plan in PLAN.studies.items()} | {
    stage: PLAN.targets(stage) for stage in PLAN.stage_names
}

for target, files in TARGETS.items():
    if not workflow.is_rule(target):

        rule:
            name:
                target
            input:
                files,
            localrule: True
