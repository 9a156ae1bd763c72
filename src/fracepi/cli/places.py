"""Where the workflow and its bundled studies are: inside an installed package, else in the checkout."""

from pathlib import Path

from fracepi.errors import FracepiError, suggest

PACKAGE = Path(__file__).resolve().parent.parent
INSTALLED = (PACKAGE / "_workflow").is_dir()
HOME = PACKAGE / "_workflow" if INSTALLED else PACKAGE.parent.parent


def bundled_studies() -> dict[str, Path]:
    return {path.parent.name: path for path in sorted(HOME.glob("studies/*/study.yaml"))}


def names_a_study(word: str) -> bool:
    """As against a target of the workflow."""
    return word.lower().endswith((".yaml", ".yml")) or Path(word, "study.yaml").is_file() or word in bundled_studies()


def study_file(word: str) -> Path:
    """From a file, a folder that holds `study.yaml`, or the name of a bundled study."""
    path, bundled = Path(word), bundled_studies()
    if path.is_file():
        return path
    if (path / "study.yaml").is_file():
        return path / "study.yaml"
    if word in bundled:
        return bundled[word]
    if path.is_dir():
        raise FracepiError(f"{word}: this folder has no study.yaml")
    nearby = [str(file) for file in sorted(path.parent.glob("*.y*ml"))]
    raise FracepiError(f"{word}: no such study{suggest(word, nearby if path.suffix else [*nearby, *bundled])}")


def in_installed_package(path: Path) -> bool:
    return INSTALLED and path.resolve().is_relative_to(PACKAGE)
