"""Run the bundled studies from nothing, with an empty compile cache, beside another checkout.

python benchmarks/pipeline.py [OTHER_CHECKOUT]

The other checkout needs its own .venv. It is left as it is: both write into a temporary folder.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

HOME = Path(__file__).parents[1].absolute()
RUNS = {"Replication": "false", "Adding robustness": "true", "Nothing to do": "true"}


def snakemake(checkout: Path, folder: Path, robustness: str) -> tuple[float, float]:
    """Seconds on the clock, and of CPU in all its processes."""
    command = [checkout / ".venv/bin/snakemake", "-s", checkout / "Snakefile", "-d", folder, "--cores", "8"]
    command += ["--config", f"robustness={{enabled: {robustness}}}"]
    before = os.times()
    with (folder / "snakemake.log").open("a") as log:
        environment = os.environ | {"FRACEPI_CACHE": str(folder / "cache")}
        subprocess.run(command, check=True, stdout=log, stderr=log, env=environment)
    after = os.times()
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    return after.elapsed - before.elapsed, cpu


def measure(checkout: Path) -> dict[str, tuple[float, float]]:
    with tempfile.TemporaryDirectory() as folder:
        times = {name: snakemake(checkout, Path(folder), robustness) for name, robustness in RUNS.items()}
        idle = min(times.pop("Nothing to do"), *(snakemake(checkout, Path(folder), "true") for _ in range(2)))
    both = tuple(map(sum, zip(*times.values(), strict=True)))
    return times | {"Both": both, "Nothing to do, best of three": idle}


def main(other: Path | None) -> None:
    own = measure(HOME)
    theirs = measure(other) if other else {}
    print("| Run | Clock s | CPU s | Other's clock s | Other's over ours |\n|---|--:|--:|--:|--:|")
    for name, (clock, cpu) in own.items():
        beside = f"{theirs[name][0]:.1f} | {theirs[name][0] / clock:.2f}" if theirs else " | "
        print(f"| {name} | {clock:.1f} | {cpu:.1f} | {beside} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]).absolute() if len(sys.argv) > 1 else None)
