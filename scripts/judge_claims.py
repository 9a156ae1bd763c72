"""Give each of a study's claims its verdict, and compare the values with the recorded ones."""

import json
from pathlib import Path

from fracepi.claims.assessment import COLUMNS, Assessment
from fracepi.claims.loader import load_claims
from fracepi.claims.lookup import Lookup
from fracepi.claims.record import differences, read_record
from fracepi.claims.schema import VERDICTS
from fracepi.pipeline.job import job
from fracepi.tabular import read_table, write_records

with job(snakemake) as run:
    claims = load_claims(run.study)
    assert claims
    tables = {Path(path).stem: read_table(path) for path in run.input.tables}
    # Claims name the stated order, which a refit or an override moves.
    moved = {run.study.model().values().order: run.params.stated_order}
    for table in (table for table in tables.values() if "order" in table):
        table["order"] = table["order"].replace(moved)
    rounding = read_table(run.input.rounding[0]) if run.input.rounding else None
    record = read_record(Path(run.input.record[0])) if run.input.record else None
    strict = record is None and not run.params.departures
    assessment = Assessment(run.study, claims, Lookup(tables, rounding), strict)
    rows = assessment.verdicts()
    write_records(run.output.claims, rows, COLUMNS)
    write_records(run.output.recovered, assessment.recoveries(), ["variant", "settings"])
    write_records(run.output.search, assessment.search(), ["variant", "draw"])
    check = {
        "counts": {verdict: sum(row["verdict"] == verdict for row in rows) for verdict in VERDICTS},
        "departures": run.params.departures,
        "differences": list(differences(rows, record)),
        "findings": assessment.findings(),
        "slips": assessment.slips(),
    }
    Path(run.output.check).write_text(json.dumps(check, indent=1), encoding="utf-8")
