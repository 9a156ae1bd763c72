"""Writing the report, as the last job of a run or after a failure."""

from collections.abc import Sequence
from pathlib import Path

from fracepi.pipeline.job import Job, with_estimates
from fracepi.report.archive import write_archive
from fracepi.report.site import write_site
from fracepi.study.slices import restore


def write_report(job: Job, failures: Sequence[tuple[str, str, str]] = (), processes: int = 1) -> None:
    """`failures` has the study, the stage and the cause of each."""
    order, studies = job.order, []
    for name, content in order["studies"].items():
        study, estimates = restore(name, order["paths"][name], content), job.layout.table(name, "estimates")
        refitted = order["settings"]["parameters"] == "refitted" and estimates.is_file()
        studies.append(with_estimates(study, estimates) if refitted else study)
    settings, home = order["settings"], Path(order["home"])
    write_site(studies, job.layout, settings, home, job.draft.report, failures, order["defaults"], processes)
    write_archive(job.draft.report, job.draft.archive)
