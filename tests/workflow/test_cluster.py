"""A run through a cluster executor equals a local one."""

import re

import pytest

pytestmark = pytest.mark.workflow
SUBMIT = '#!/bin/sh\necho submitted >> submissions\nsh "$1" >> jobs.log 2>&1 &\necho $!\n'


def test_a_cluster_run_with_other_batches_gives_the_same_bytes(checkout, fresh_checkout):
    """Two clean runs in two folders, so this also shows that figures and tables are reproducible."""
    checkout.snakemake("--config", "robustness={enabled: true, batch: 6}")
    (fresh_checkout.root / "submit").write_text(SUBMIT)
    executor = "--executor", "cluster-generic", "--cluster-generic-submit-cmd", "sh submit", "--jobs", "3"
    quickly = "--seconds-between-status-checks", "1"
    fresh_checkout.snakemake(*executor, *quickly, "--config", "robustness={enabled: true, batch: 4}")
    assert len((fresh_checkout.root / "submissions").read_text().splitlines()) > 10
    local, remote = (
        {
            path: content
            for path, content in run.products().items()
            if re.match(r"figures/|results/school/(?!draws/)", path)
        }
        for run in (checkout, fresh_checkout)
    )
    assert {"figure01.png", "figure01.pdf", "acceptability.csv"} <= {path.rpartition("/")[2] for path in local}
    assert local.keys() == remote.keys()
    assert [path for path in local if local[path] != remote[path]] == []
