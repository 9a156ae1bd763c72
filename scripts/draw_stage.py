"""Run a notebook for one study, and save the figures and tables that it shows."""

import json

from fracepi.pipeline.job import job
from fracepi.pipeline.notebook import prepared, run_notebook, settle_font_cache
from fracepi.study.slices import whole

settle_font_cache()

from fracepi.stages.page import publishing

with job(snakemake) as run:
    order, study = run.order, run.study
    executed = run.draft.notebook(study.name, order["notebook"])
    settings = executed.with_suffix(".settings.json")
    settings.parent.mkdir(parents=True)
    settings.write_text(json.dumps({"name": study.name, "spec": whole(study)}), encoding="utf-8")
    # These paths hold from where the executed notebook lies, so it too runs as opened.
    parameters = {"results": "..", "study_file": order["study_file"]}
    notebook = prepared(order["source"], parameters, order["absent"])
    with publishing(run.draft, settings, order["formats"], snakemake.threads):
        run_notebook(notebook, run.layout.notebook(study.name, order["notebook"]).parent, executed)
