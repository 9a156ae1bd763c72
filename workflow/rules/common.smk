import re

from fracepi.exhibits.kinds import STAGES
from fracepi.pipeline.lifecycle import end_run, make_plan, start_run

PLAN = make_plan(config, workflow.configfiles, HOME)
ENVIRONMENT = str(HOME / "environment.yml")


wildcard_constraints:
    study="|".join(map(re.escape, PLAN.studies)),
    variant="[A-Za-z0-9_-]+",
    strategy="[A-Za-z0-9_-]+",
    order="[0-9.e-]+",
    observation="as_fitted|incidence",
    first="[0-9]+",
    last="[0-9]+",


def tables(*names):
    return [PLAN.path(f"{name}.csv") for name in names]


def study_slice(purpose):
    return lambda wildcards: PLAN[wildcards].views.stage(purpose)


def run_slice(wildcards):
    plan = PLAN[wildcards]
    return plan.views.run(*plan.runs[wildcards.variant, wildcards.order])


def optimum_slice(wildcards):
    plan = PLAN[wildcards]
    return plan.views.optimum(*plan.optima[wildcards.variant, wildcards.strategy, wildcards.order])


def refitted(wildcards):
    return PLAN[wildcards].refitted


def fit_files(wildcards):
    return PLAN[wildcards].fit_files


def studies_with(stage):
    """Where the tables that a rule writes depend on the study, each study gets a rule of its own."""
    return [plan for plan in PLAN.studies.values() if stage in plan.tables]


def only(plan):
    return re.escape(plan.name)


def constant(value):
    """Snakemake would take braces in a plain param for wildcards."""
    return lambda wildcards: value


def reported(plan, stage):
    """A stage's files, with each PNG and CSV marked for `snakemake --report`."""
    files = []
    for exhibit in plan.drawn(stage):
        first, *others = plan.exhibit_files(exhibit)
        place = {"category": plan.name, "subcategory": STAGES[stage], "labels": {"item": exhibit.title}}
        caption = PLAN.layout.caption(plan.name, exhibit.name).absolute()
        files += [report(first, caption=str(caption), **place), *others]
    return files
