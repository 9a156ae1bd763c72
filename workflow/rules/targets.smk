# `snakemake control` builds a stage for every study, and `snakemake NAME` every stage of a study.
TARGETS = {name: plan.wanted() for name, plan in PLAN.studies.items()}
TARGETS |= {name: PLAN.wanted(name) for name in [*STAGES, *NOTEBOOKS] if name in NOTEBOOKS or PLAN.wanted(name)}

for target, jobs in TARGETS.items():
    if not workflow.is_rule(target):

        rule:
            name:
                target
            input:
                awaited(jobs),
            localrule: True


# A trajectory can be asked for by its path. These two run nothing, since the job of its variant writes it.
rule one_optimum:
    input:
        in_study("optima/{variant}/strategies.csv"),
    output:
        in_study("optima/{variant}/{strategy}/{order}/{file}"),
    localrule: True


rule one_run:
    input:
        in_study("runs/{variant}/runs.csv"),
    output:
        directory(in_study("runs/{variant}/{order,[0-9.e-]+}")),
    localrule: True
