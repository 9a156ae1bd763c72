import json

from fracepi.pipeline.slices import Brief


rule write_manifest:
    """Each figure and table with its study, rule and inputs."""
    output:
        manifest=str(PLAN.layout.manifest),
        captions=directory(str(PLAN.layout.captions)),
    log:
        PLAN.log("write_manifest"),
    conda:
        ENVIRONMENT
    params:
        entries=constant(Brief(json.dumps(PLAN.manifest()))),
        output=constant(PLAN.config.output),
        code=PLAN.code("scripts/write_manifest.py"),
    script:
        "../../scripts/write_manifest.py"


rule build_report:
    """The reviewer's report."""
    input:
        PLAN.targets(),
        [plan.file("optimality.json") for plan in PLAN.studies.values()],
        str(PLAN.layout.claims),
        str(PLAN.layout.check),
        str(PLAN.layout.manifest),
    output:
        str(PLAN.layout.report / "index.html"),
    log:
        PLAN.log("build_report"),
    conda:
        ENVIRONMENT
    params:
        studies=constant([plan.views.stage("whole") for plan in PLAN.studies.values()]),
        settings=constant(PLAN.config.model_dump(mode="json")),
        output=constant(PLAN.config.output),
        home=constant(str(HOME)),
        code=PLAN.report_code(),
    script:
        "../../scripts/build_report.py"
