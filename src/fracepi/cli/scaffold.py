"""`fracepi new`."""

import os
import shlex
from pathlib import Path

from fracepi.errors import FracepiError, suggest

EXAMPLES = Path(__file__).with_name("examples")
DEFAULT_EXAMPLE = "influenza"


def example_names() -> list[str]:
    return sorted(path.parent.name for path in EXAMPLES.glob("*/study.yaml"))


def write_example(folder: Path, example: str = DEFAULT_EXAMPLE) -> None:
    if example not in example_names():
        raise FracepiError(f"there is no example '{example}'{suggest(example, example_names())}")
    sources = {folder / source.name: source for source in sorted((EXAMPLES / example).iterdir())}
    if taken := [str(path) for path in sources if os.path.lexists(path)]:
        raise FracepiError(f"{' and '.join(taken)} would be overwritten, so nothing was written; name another folder")
    folder.mkdir(parents=True, exist_ok=True)
    for path, source in sources.items():
        with path.open("xb") as stream:
            stream.write(source.read_bytes())
    study = shlex.quote(str(folder / "study.yaml"))
    print(f"Wrote {' and '.join(map(str, sources))}. Next:")
    print(f"  fracepi check {study}\n  fracepi run {study} --out {shlex.quote(str(folder / 'out'))}")
