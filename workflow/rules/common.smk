import atexit
import gc
import re

# What is loaded from here on lives as long as the run, so searching it for garbage, even at the exit, is wasted time.
gc.set_threshold(1_000_000)
atexit.register(gc.freeze)

from fracepi.pipeline.lifecycle import Run
from fracepi.pipeline.plan import awaited, job_name
from fracepi.pipeline.study_plan import CLAIM_FILES, step_files
from fracepi.stages.registry import NOTEBOOKS, STAGES, STEPS

RUN = Run(config, workflow.configfiles, HOME, dry=workflow.output_settings.dryrun, main=workflow.is_main_process)
PLAN, LAYOUT = RUN.plan, RUN.layout
ENVIRONMENT = str(HOME / "environment.yml")
ANY_STUDY = "|".join(map(re.escape, PLAN.studies))


wildcard_constraints:
    study=ANY_STUDY,
    variant="[A-Za-z0-9_-]+",
    first="[0-9]+",
    last="[0-9]+",


def in_study(pattern):
    return str(LAYOUT.file("{study}", pattern))


def planned(rule, wildcards, study=None, notebook=None):
    name = f"{study}/{rule}/{notebook}" if study else job_name(rule).format(**wildcards)
    if name not in PLAN.jobs:
        raise WorkflowError(f"this run has no job {name}, since the study does not describe it")
    return PLAN.jobs[name]


def needs(rule, *notebook):
    """The job's data files, which count by their content and not their date, and the files of the jobs before it."""

    def files(wildcards):
        job = planned(rule, wildcards, *notebook)
        return [*map(ancient, RUN.data_files(job)), *RUN.inputs(job)]

    return files


def order(rule, *notebook):
    """The job's part of the study, its settings, and the checksums of its data and code."""
    return lambda wildcards: planned(rule, wildcards, *notebook).order


def tables(rule, plan=None):
    """The outputs that the stage declares for a rule."""
    return [in_study(name) for name in step_files(STEPS[rule], plan and plan.study)]


def log_of(rule):
    return str(LAYOUT.log(job_name(rule)))


def studies_with(rule):
    return [plan for plan in PLAN.studies.values() if any(job.rule == rule for job in plan.jobs)]


def steps_without_a_rule():
    """Each with the study that it is for, or None if it serves all."""
    for step in STEPS.values():
        for plan in studies_with(step.rule) if step.per_study else [None]:
            if not workflow.is_rule(plan.rule(step.rule) if plan else step.rule):
                yield step, plan


def reported(plan, notebook):
    """A notebook's files, with each PNG and CSV marked for `snakemake --report`."""
    files = {file: file for file in plan.notebooks[notebook].outputs}
    for exhibit in plan.drawn(notebook):
        first = plan.exhibit_files(exhibit)[0]
        place = {"category": plan.name, "subcategory": NOTEBOOKS[notebook], "labels": {"item": exhibit.title}}
        files[first] = report(first, caption=str(LAYOUT.caption(plan.name, exhibit.name).absolute()), **place)
    return list(files.values())


def lift_default_rate_limit():
    """It is meant for queues. Under it, each job that ends starts a timer that wakes Snakemake every second."""
    limit = workflow.scheduler.job_rate_limiter
    if workflow.local_exec and limit and (limit.max_jobs, limit.timespan) == (100, 1):
        workflow.scheduler.job_rate_limiter = None
