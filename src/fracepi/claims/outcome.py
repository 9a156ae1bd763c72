"""What a study's check.json holds, besides the outcome of the check itself."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from fracepi.claims.assessment import Assessment, Row
from fracepi.claims.schema import BASES, VERDICTS


def counts(rows: Sequence[Row]) -> dict[str, int]:
    return {verdict: sum(row["verdict"] == verdict for row in rows) for verdict in VERDICTS}


def outcome(assessment: Assessment, rows: Sequence[Row], derivations: Sequence[Row]) -> dict[str, Any]:
    spec = assessment.claims.spec
    return {
        "counts": counts(rows),
        "counts_by_basis": {basis: counts([row for row in rows if row["basis"] == basis]) for basis in BASES},
        "matched_as_run": sum(row["verdict"] == "contradicted" and bool(row["as_run_agrees"]) for row in rows),
        "summary": assessment.text_at(spec.summary, "summary"),
        "recommendation": _recommendation(assessment, rows),
        "key_figure": spec.key_figure,
        "order": spec.order,
        "findings": assessment.findings(),
        "slips": assessment.slips(),
        "tables": {
            number: {
                "columns": table.columns,
                "rows": [[label, [cell or [] for cell in cells]] for label, cells in table.rows.items()],
            }
            for number, table in spec.tables.items()
        },
        "derivations": list(derivations),
        "undone": _undone(assessment, rows),
    }


def _recommendation(assessment: Assessment, rows: Sequence[Row]) -> dict[str, Any] | None:
    if not (advice := assessment.claims.spec.recommendation):
        return None
    verdicts = {row["verdict"] for row in rows if row["id"] in advice.claims}
    status = "falls" if "contradicted" in verdicts else "open" if "undetermined" in verdicts else "stands"
    reason = assessment.text_at(advice.reason, "recommendation", "reason")
    return {"text": advice.text, "status": status, "reason": reason, "claims": advice.claims}


def _undone(assessment: Assessment, rows: Sequence[Row]) -> dict[str, Any]:
    reruns = {name: rerun for name, rerun in assessment.reruns.items() if rerun.undone}
    labels = {name: label for rerun in reruns.values() for name, label in rerun.labels.items()}
    return {
        "departures": [{"name": name, "label": label} for name, label in labels.items()],
        "rows": [
            {
                **{key: row[key] for key in ("id", "what", "where", "printed")},
                **{key: _finite(row[key]) for key in ("as_run", "computed")},
                "values": {name: _finite(reruns[row["id"]].undone.get(name, math.nan)) for name in labels},
            }
            for row in rows
            if row["id"] in reruns
        ],
    }


def _finite(value: float) -> float | None:
    """JSON has no NaN."""
    return value if math.isfinite(value) else None


def unexpected_derivations(study: str, derivations: Sequence[Row]) -> Iterator[dict[str, Any]]:
    """In the form of a claim's differences."""
    for row in derivations:
        if row["expected"] not in (None, row["agrees"]):
            yield {
                "study": study,
                "id": f"{row['kind']} {row['equation']}",
                "where": row["where"],
                "printed": "a formula",
                "computed": "the same" if row["agrees"] else "another",
                "problem": row["difference"] or "it is listed under `differ`",
            }
