"""`fracepi check`."""

from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console

from fracepi.claims.record import RECORD, read_record
from fracepi.cli.places import HOME, study_file
from fracepi.errors import SolverError, StudyError
from fracepi.pipeline.config import Config
from fracepi.pipeline.plan import Plan
from fracepi.stages.loading import load
from fracepi.study.document import read_document
from fracepi.study.expressions import ZERO, Node, as_text, parse
from fracepi.study.fields import BASE
from fracepi.study.model import Model
from fracepi.study.sections.reproduction import R0_NEEDS
from fracepi.study.study import Study


def report_on(word: str) -> Iterator[str]:
    """Lines as they become known, so that the equations are on the screen when a later check fails."""
    file = study_file(word)
    study = load(file)
    # The plan makes every check that a run makes before its first job.
    plan = Plan(Config.model_validate({"studies": [str(study.path)]}), HOME).studies[study.name]
    if plan.claims and study.companion(RECORD).is_file():
        read_record(study.companion(RECORD))
    yield study.title
    yield from (f"  {line}" if line else "" for line in ["", *_equations(study.model()), ""])
    with Console(stderr=True).status("Compiling the model"):
        lines = [*_data(study), *_reproduction_numbers(study)]
    yield from lines
    if plan.claims:
        yield f"Claims: {len(plan.claims.spec.claims)}"
    yield f"Stages: {', '.join(stage.name for stage in plan.stages if not stage.on_demand)}"
    yield f"{file} is valid."


def _equations(model: Model) -> Iterator[str]:
    order, section = model.values().order, model.section
    for state, tree in model.equations.items():
        scaled = tree if model.scale == parse("1") else Node("*", (model.scale, tree))
        yield f"{f'd{state}/dt' if order == 1 else f'D^{order:g} {state}'} = {as_text(scaled)}"
    for name, tree in model.definitions.items():
        yield f"{name} = {as_text(tree)}"
    if section.raise_to_order:
        yield f"raised to the order: {', '.join(section.raise_to_order)}"
    if model.cost != ZERO or model.terminal_cost != ZERO:
        final = "" if model.terminal_cost == ZERO else f" + final ({as_text(model.terminal_cost)})"
        yield f"J = integral ({as_text(model.cost)}){final}"


@contextmanager
def _located(study: Study, *key: str) -> Iterator[None]:
    """Analyses know nothing of files, so their errors get the place here."""
    try:
        yield
    except StudyError as failure:
        if failure.line:
            raise
        raise read_document(study.path).error(key or failure.key.split("."), failure.cause) from None


def _data(study: Study) -> Iterator[str]:
    if not study.data_sources():
        return
    from fracepi.analysis.ingestion import derive, load_table

    tables = {name: load_table(study, name) for name in study.data_sources()}
    for name, source in study.data_sources().items():
        values = tables[name].values
        first, last = values.index.astype(str)[[0, -1]]
        sums = ", ".join(f"{column} {total:,.10g}" for column, total in values.sum().head(10).items())
        yield f"Data: {source.file}, {len(values)} periods from {first} to {last}; sum of {sums}"
    for name, quantity in study.spec.data.derive.items():
        with _located(study, "data", "derive", name):
            yield f"Derived: {name} = {derive(quantity, tables)[0]:.6g}"
    if study.spec.fit:
        from fracepi.analysis.observation import check_fit

        with _located(study):
            check_fit(study)


def _reproduction_numbers(study: Study) -> Iterator[str]:
    if not study.variants("reproduction"):
        yield f"No R0. {R0_NEEDS}"
    for variant in study.variants("reproduction"):
        from fracepi.analysis.reproduction import described_number

        which = "" if variant == BASE else f" (variant {variant})"
        try:
            with _located(study):
                number = described_number(study.model(variant))
        except SolverError as failure:
            raise read_document(study.path).error(("model", "infected"), f"{failure}{which}") from None
        yield f"R0 = {number.r0:.6g}{which}"
        if number.note:
            yield f"  {number.note}"
