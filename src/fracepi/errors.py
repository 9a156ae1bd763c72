"""The errors that a user can cause or meet. The command line prints these without a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path


class FracepiError(Exception):
    """Base of every error that fracepi raises on purpose."""


class StudyError(FracepiError, ValueError):
    """A mistake in a study, claims or config file, or in an argument that refers to one."""

    def __init__(self, cause: str, file: Path | str | None = None, line: int | None = None, key: str = "") -> None:
        self.cause, self.file, self.line, self.key = cause, file, line, key
        place = f"{file}, line {line}" if file and line else str(file or "")
        super().__init__(": ".join(part for part in (place, key, cause) if part))


class CaseFileError(FracepiError, ValueError):
    """A case file that cannot be read, or can be read in more than one way."""

    def __init__(self, cause: str, file: Path | str | None = None, row: int | None = None) -> None:
        self.cause, self.file, self.row = cause, file, row
        place = f"{file}, row {row}" if file and row else str(file or "")
        super().__init__(f"{place}: {cause}" if place else cause)


class SolverError(FracepiError, RuntimeError):
    """A computation with no answer: a blow-up, no optimum, or no convergence."""


def suggest(name: str, known: Iterable[str]) -> str:
    """A clause to end a message about an unknown name: the nearest known name, else a short list."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    near = get_close_matches(name.casefold(), by_folded, n=1)
    if near:
        return f"; did you mean '{by_folded[near[0]]}'?"
    names = list(by_folded.values())
    return f"; choose from {', '.join(names[:20])}{', ...' * (len(names) > 20)}" if names else ""
