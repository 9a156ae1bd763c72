rule write_manifest:
    """Each figure and table with its study, rule and inputs."""
    input:
        needs("write_manifest"),
    output:
        str(LAYOUT.manifest),
    log:
        log_of("write_manifest"),
    conda:
        ENVIRONMENT
    params:
        order=order("write_manifest"),
    script:
        "../../scripts/write_manifest.py"


rule build_report:
    """The reviewer's report, as a folder and as one zip file."""
    input:
        needs("build_report"),
    output:
        str(LAYOUT.report / "index.html"),
        str(LAYOUT.archive),
    log:
        log_of("build_report"),
    conda:
        ENVIRONMENT
    threads: min(3, len(PLAN.studies))
    params:
        order=order("build_report"),
    script:
        "../../scripts/build_report.py"
