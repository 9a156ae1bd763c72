"""Ingestion: the study's case files as tidy series, and the rates that are derived from them."""

from fracepi.exhibits.kinds import Kind
from fracepi.stages.declaration import Stage, Step, Table
from fracepi.study.study import Study


def _has_unplotted_table(study: Study) -> bool:
    """The figure `data` shows one table, and a study that lists its own figures may leave it out."""
    listed = [figure.kind for figure in study.spec.figures.values()]
    is_drawn = "data" in listed if listed else bool(study.spec.fit)
    return len(study.data_sources()) > 1 or not is_drawn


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
                "data_account": Table(keys=["variant", "table", "item"]),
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
        ),
        "data_read": Kind(
            caption="Each data table as it was read from its file, under its name in the study.",
            tables=["data"],
            topics=["data"],
            when=_has_unplotted_table,
        ),
    },
    tables={
        "data_quantities": Kind(
            caption="Quantities derived from the data, beside the study's values.",
            tables=["data_quantities"],
            topics=["data", "derive"],
            when=lambda study: study.spec.data.derive,
            rank=4,
        ),
        "data_account": Kind(
            caption="How each data file was read: what was guessed, and which of its rows were left out.",
            tables=["data_account"],
        ),
    },
)
