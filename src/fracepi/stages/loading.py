"""Loading a study file."""

from os import PathLike
from pathlib import Path

from fracepi.errors import StudyError
from fracepi.stages.catalogue import exhibits
from fracepi.stages.registry import FIGURES, TABLES, TOPICS, stages_of
from fracepi.study.checker import Checker
from fracepi.study.checks import check_study
from fracepi.study.document import read_document
from fracepi.study.fields import BASE
from fracepi.study.schema import StudyFile
from fracepi.study.study import Study


def load(path: str | PathLike[str]) -> Study:
    """Read a study file and check it.

    The format is described in docs/study-files.md. Expressions are parsed and never run as code, and
    data files are opened only by the analyses that use them.

    Args:
        path: The YAML file. A file called `study.yaml` takes its folder's name, and any other its own.

    Returns:
        The study, which every analysis takes as its first argument.

    Raises:
        StudyError: The file has a mistake. The message gives its line, its key and the cause.

    Example:
        >>> study = fracepi.load("flu/study.yaml")
        >>> study.name, study.model().states
        ('flu', ['S', 'I', 'R'])
    """
    file = Path(path)
    document = read_document(file)
    name = file.absolute().parent.resolve().name if file.name == "study.yaml" else file.stem
    study = Study(name, file.absolute(), document.validate(StudyFile))
    check_study(study, document)
    _check_choices(Checker(study, document, BASE))
    for stage in stages_of(study):
        if stage.check:
            for variant in study.all_variants:
                stage.check(Checker(study, document, variant))
    try:
        exhibits(study)
    except StudyError as failure:
        raise document.error(failure.key.split("."), failure.cause) from None
    return study


def _check_choices(check: Checker) -> None:
    """The words that the stages' declarations allow."""
    for group, kinds in (("figures", FIGURES), ("tables", TABLES)):
        for key, spec in getattr(check.spec, group).items():
            check.known((group, key, "kind"), [spec.kind], kinds, "kind")
    for name, setting in check.spec.settings.items():
        check.known(("settings", name, "affects"), setting.affects, TOPICS, "topic")
