"""Run the bundled studies from nothing, with an empty compile cache, beside a workflow whose jobs do nothing.

python benchmarks/pipeline.py [FOLDER]
"""

import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

HOME = Path(__file__).parents[1].absolute()
EMPTY_JOBS = 40
EMPTY_WORKFLOW = f"""
rule all:
    input: expand("{{n}}.done", n=range({EMPTY_JOBS}))
rule empty:
    output: touch("{{n}}.done")
    script: "empty.py"
"""


def snakemake(folder: Path, snakefile: Path, *arguments: str) -> tuple[float, float]:
    """Seconds on the clock, and of CPU in all its processes."""
    before = os.times()
    command = [sys.executable, "-m", "snakemake", "-s", snakefile, "-d", folder, "--cores", "8", *arguments]
    with (folder / "snakemake.log").open("a") as log:
        subprocess.run(command, check=True, stdout=log, stderr=log)
    after = os.times()
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    return after.elapsed - before.elapsed, cpu


def start_ups(folder: Path, since: float) -> list[float]:
    logs = (log for log in folder.glob("results/logs/**/*.log") if log.stat().st_mtime >= since)
    return [float(found) for log in logs for found in re.findall(r"([\d.]+) to start", log.read_text())]


def main(folder: Path) -> None:
    (folder / "empty").mkdir(parents=True)
    (folder / "empty" / "Snakefile").write_text(EMPTY_WORKFLOW)
    (folder / "empty" / "empty.py").write_text("")
    per_empty_job = snakemake(folder / "empty", folder / "empty" / "Snakefile")[1] / EMPTY_JOBS
    os.environ["FRACEPI_CACHE"] = str(folder / "cache")
    print(f"An empty job takes {per_empty_job:.2f} s of CPU.\n")
    print("| Run | Jobs | Clock s | CPU s | Over as many empty jobs | Start-up share | Largest process MB |")
    print("|---" + "|--:" * 6 + "|")
    for name, enabled in (("Replication", "false"), ("Adding robustness", "true")):
        since = time.time()
        clock, cpu = snakemake(folder, HOME / "Snakefile", "--config", f"robustness={{enabled: {enabled}}}")
        jobs = start_ups(folder, since)
        peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
        ratio = cpu / (per_empty_job * len(jobs))
        print(f"| {name} | {len(jobs)} | {clock:.0f} | {cpu:.0f} | {ratio:.1f} | {sum(jobs) / cpu:.0%} | {peak:.0f} |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(sys.argv[1] if len(sys.argv) > 1 else temporary).absolute())
