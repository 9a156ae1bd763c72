from pathlib import Path

from snakemake.utils import min_version

min_version("9.20")

HOME = Path(workflow.basedir)


configfile: HOME / "config.yaml"


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"


rule all:
    default_target: True
    input:
        str(PLAN.layout.passed),
        str(PLAN.layout.report / "index.html"),
        PLAN.targets(),


include: "workflow/rules/model.smk"
include: "workflow/rules/fit.smk"
include: "workflow/rules/reproduction.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/control.smk"
include: "workflow/rules/economics.smk"
include: "workflow/rules/robustness.smk"
include: "workflow/rules/exhibits.smk"
include: "workflow/rules/claims.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/targets.smk"


onstart:
    start_run(PLAN)
    if workflow.local_exec:
        # The limiter is for queues. It starts a timer that never stops for each finished job, which slows a long run.
        workflow.scheduler.job_rate_limiter = None


onsuccess:
    end_run(PLAN)


onerror:
    end_run(PLAN)
