"""Telling that a plain run has nothing to do, without Snakemake, whose start would be most of such a run."""

import os
from contextlib import chdir, suppress
from pathlib import Path

from fracepi.claims.summary import summary
from fracepi.cli.places import HOME
from fracepi.errors import FracepiError
from fracepi.pipeline import checksums
from fracepi.pipeline.config import load_config
from fracepi.pipeline.plan import Plan
from fracepi.study.document import read_document


def summary_if_up_to_date(out: Path) -> str:
    """Empty if there is work to do, or any doubt. The workflow then runs, and reports what is wrong."""
    if "SNAKEMAKE_PROFILE" in os.environ or not (out / checksums.MEMORY).is_file():
        return ""
    with suppress(FracepiError), chdir(out):
        checksums.recall(checksums.MEMORY)
        plan = Plan(load_config(read_document(HOME / "config.yaml").data, [HOME / "config.yaml"]), HOME)
        if plan.jobs["check_claims"].is_current:
            return summary(plan.layout)
    return ""
