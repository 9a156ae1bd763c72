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
        str(LAYOUT.passed),


include: "workflow/rules/model.smk"
include: "workflow/rules/fit.smk"
include: "workflow/rules/reproduction.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/control.smk"
include: "workflow/rules/economics.smk"
include: "workflow/rules/further_stages.smk"
include: "workflow/rules/exhibits.smk"
include: "workflow/rules/claims.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/targets.smk"


onstart:
    RUN.start(local=workflow.local_exec)
    lift_default_rate_limit()


onsuccess:
    RUN.succeed()


onerror:
    RUN.fail()
