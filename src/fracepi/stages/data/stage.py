"""Ingestion: the study's case files as tidy series, and the rates that are derived from them."""

from fracepi.exhibits.kinds import Kind
from fracepi.stages.declaration import Stage, Step, Table

STAGE = Stage(
    name="data",
    title="Data",
    position=10,
    notebook="fit",
    when=lambda study: study.data_sources(),
    topics=["derive"],
    steps=[
        Step(
            rule="ingest_data",
            tables={
                "data": Table(keys=["variant", "table", "group", "period"]),
                "data_quantities": Table(keys=["variant", "quantity"]),
            },
            reads=["data", "fit"],
            variants=lambda study: [],
            refitted=False,
        )
    ],
    figures={
        "data": Kind(
            caption="Reported counts by period.",
            tables=["data"],
            section="fit",
            topics=["data"],
            when=lambda study: study.spec.fit,
            rank=2,
            added=False,
        )
    },
    tables={
        "data_quantities": Kind(
            caption="Quantities derived from the data, beside the study's values.",
            tables=["data_quantities"],
            topics=["data", "derive"],
            when=lambda study: study.spec.data.derive,
            rank=4,
        )
    },
)
