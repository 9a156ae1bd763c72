"""Judging a study's claims against its result tables, and writing the verdicts."""

import json
from collections.abc import Sequence
from pathlib import Path

from fracepi.claims.assessment import COLUMNS, Assessment
from fracepi.claims.derivations import COLUMNS as DERIVATION_COLUMNS
from fracepi.claims.derivations import derivation_rows
from fracepi.claims.loader import load_claims
from fracepi.claims.lookup import Lookup
from fracepi.claims.outcome import outcome, unexpected_derivations
from fracepi.claims.record import RECORD, differences, read_record
from fracepi.study.study import Study
from fracepi.tabular import read_table, write_records


def judge(study: Study, results: Path, folder: Path, departures: Sequence[str], stated_order: float) -> None:
    """Reads `rounding` and the tables in `Claims.tables` from `results`, and writes into `folder`."""
    claims = load_claims(study)
    assert claims
    tables = {name: read_table(results / f"{name}.csv") for name in claims.tables}
    # Claims name the stated order, which a refit or an override moves.
    moved = {study.model().values().order: stated_order}
    for table in (table for table in tables.values() if "order" in table):
        table["order"] = table["order"].replace(moved)
    rounding = read_table(results / "rounding.csv") if study.rounded_inputs() else None
    record = read_record(study.companion(RECORD)) if study.companion(RECORD).is_file() else None
    strict = record is None and not departures
    assessment = Assessment(study, claims, Lookup(tables, rounding), strict)
    rows = assessment.verdicts()
    write_records(folder / "claims.csv", rows, COLUMNS)
    write_records(folder / "recovered.csv", assessment.recoveries(), ["variant", "settings"])
    write_records(folder / "search.csv", assessment.search(), ["variant", "draw"])
    derivations = derivation_rows(study, claims)
    write_records(folder / "derivations.csv", derivations, DERIVATION_COLUMNS)
    recorded_as_run = read_record(study.companion(RECORD), as_run=True) if record else None
    check = {
        **outcome(assessment, rows, derivations),
        "departures": departures,
        "differences": [*differences(rows, record, recorded_as_run), *unexpected_derivations(study.name, derivations)],
    }
    (folder / "check.json").write_text(json.dumps(check, indent=1), encoding="utf-8")
