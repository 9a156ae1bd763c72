"""What a new process pays before its first result: with an empty cache, after an edit, and after neither.

python benchmarks/compiling.py
"""

import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

from timing import STUDIES, heading, row

KERNELS = "from fracepi.kernels.compiled import trapezoid"
SOLVE = "import fracepi, sys; fracepi.optimal_control(fracepi.load(sys.argv[1]), 'combined')"


def seconds(folder: Path, code: str, study: str = "") -> float:
    """The CPU time of a whole process, with any that it starts."""
    (folder / "study.yaml").write_text(study, encoding="utf-8")
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    environment = os.environ | {"FRACEPI_CACHE": str(folder / "cache")}
    subprocess.run([sys.executable, "-c", code, folder / "study.yaml"], env=environment, check=True)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def main(folder: Path) -> None:
    study = (STUDIES / "dengue-sex" / "study.yaml").read_text(encoding="utf-8")
    study = study.replace("../../data", str(STUDIES.parent / "data"))
    edited = [study.replace("rate: Lambda_v}", f"rate: 1.0{digit} * Lambda_v}}") for digit in "123"]
    changed = [edited[0].replace("value: 14.6,", f"value: 14.{digit},") for digit in "123"]
    if len({study, *edited, *changed}) < 7:
        raise SystemExit("the study no longer has the text that this benchmark edits")
    heading("A new process", "CPU s")
    row("Compile the grid kernels, once for each machine", f"{seconds(folder, KERNELS):.1f}")
    row("Load the kernels", f"{min(seconds(folder, KERNELS) for _ in range(3)):.2f}")
    for label, texts in (("an edited equation", edited), ("a changed value", changed)):
        row(f"Load and solve after {label}", f"{min(seconds(folder, SOLVE, text) for text in texts):.2f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
