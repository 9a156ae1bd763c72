"""Write the report as a folder that needs nothing outside itself."""

from pathlib import Path

from fracepi.layout import Layout
from fracepi.pipeline.job import job, with_estimates
from fracepi.pipeline.slices import restore
from fracepi.report.site import write_site

with job(snakemake) as run:
    layout = Layout(Path(run.params.output))
    studies = [restore(text) for text in run.params.studies]
    if run.params.settings["parameters"] == "refitted":
        studies = [with_estimates(s, layout.table(s.name, "estimates")) if s.spec.fit else s for s in studies]
    write_site(studies, layout, run.params.settings, Path(run.params.home))
