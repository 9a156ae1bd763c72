"""Loading a study file."""

from os import PathLike
from pathlib import Path

from fracepi.errors import StudyError
from fracepi.exhibits.catalogue import exhibits
from fracepi.study.checks import check_study
from fracepi.study.document import read_document
from fracepi.study.schema import StudyFile
from fracepi.study.study import Study


def load(path: str | PathLike[str]) -> Study:
    """Read and check a study file. A mistake raises StudyError with the file, line, key and cause."""
    file = Path(path)
    document = read_document(file)
    name = file.absolute().parent.resolve().name if file.name == "study.yaml" else file.stem
    study = Study(name, file.absolute(), document.validate(StudyFile))
    check_study(study, document)
    try:
        exhibits(study)
    except StudyError as failure:
        raise document.error(failure.key.split("."), failure.cause) from None
    return study
