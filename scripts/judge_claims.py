"""Give each of a study's claims its verdict, and compare the values with the recorded ones."""

from fracepi.claims.judging import judge
from fracepi.pipeline.job import job

with job(snakemake) as run:
    results, draft = run.layout.results / run.study.name, run.draft.results / run.study.name
    judge(run.study, results, draft, run.order["departures"], run.order["stated_order"])
