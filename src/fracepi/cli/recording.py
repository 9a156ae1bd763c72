"""`fracepi record`."""

import json
from pathlib import Path
from typing import Any

from fracepi.claims.loader import load_claims
from fracepi.claims.record import RECORD, write_record
from fracepi.cli.places import bundled_studies, in_installed_package, study_file
from fracepi.errors import FracepiError
from fracepi.layout import Layout
from fracepi.stages.loading import load
from fracepi.study.study import Study
from fracepi.tabular import read_table


def record_studies(words: list[str], out: Path) -> None:
    """Nothing is written unless every study can be recorded."""
    studies = [load(file) for file in [study_file(word) for word in words] or bundled_studies().values()]
    chosen = [study for study in studies if words or study.claims_file()]
    if not chosen:
        raise FracepiError("no bundled study has claims; name a study file")
    for study, rows in [(study, _last_verdicts(study, Layout(out))) for study in chosen]:
        write_record(study.companion(RECORD), rows)
        print(f"{study.name}: recorded {len(rows)} values in {study.companion(RECORD)}")
        unexpected = [row for row in rows if row["expected"] not in (None, row["verdict"])]
        for row in unexpected:
            print(f"  {row['id']}: the verdict is {row['verdict']}, but `expect` says {row['expected']}")
        if unexpected:
            print(f"  If these verdicts are right, edit `expect` in {study.claims_file()}")


def _last_verdicts(study: Study, layout: Layout) -> list[dict[str, Any]]:
    if in_installed_package(study.path):
        raise FracepiError(f"{study.name} is part of the installed package; record it in a checkout")
    claims = load_claims(study)
    if not claims:
        raise FracepiError(f"{study.name} has no claims to record; write {study.companion('claims.yaml')}")
    table, check = layout.table(study.name, "claims"), layout.file(study.name, "check.json")
    if not (table.is_file() and check.is_file()):
        raise FracepiError(f"there are no verdicts in {table.parent}; run the study first, with the same --out")
    if departures := json.loads(check.read_bytes())["departures"]:
        raise FracepiError(f"the last run of {study.name} had {' and '.join(departures)}; run it again without")
    rows = read_table(table).to_dict("records")
    expected = {claim.id: claim.expect for claim in claims.spec.claims}
    if {row["id"] for row in rows} != expected.keys():
        raise FracepiError(f"the claims of {study.name} have changed since its last run; run it again")
    return [{**row, "expected": expected[row["id"]]} for row in rows]
