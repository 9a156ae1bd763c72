"""Map each figure and table to its study, its rule and its inputs, and write its caption for Snakemake's report."""

import json
import re

from fracepi.pipeline.job import job
from fracepi.tabular import write_records

with job(snakemake) as run:
    write_records(run.draft.manifest, run.order["entries"])
    for entry in run.order["entries"]:
        path = run.draft.caption(entry["study"], entry["name"])
        path.parent.mkdir(parents=True, exist_ok=True)
        # Snakemake reads the file as a Jinja template and then as reStructuredText; it must be text to both.
        text = re.sub(r"([^\w\s]|_)", r"\\\1", " ".join(entry["caption"].split()))
        path.write_text(f"{{{{ {json.dumps(text)} }}}}\n", encoding="utf-8")
