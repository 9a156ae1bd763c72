"""Solve many parameter draws in batches, and show how time and peak memory grow with their number.

python benchmarks/draws.py [DRAWS]
"""

import resource
import sys
import tempfile
import time
from pathlib import Path

import fracepi
from fracepi.robustness.draws import parameter_draws, solve_draws

BATCH = 125
STUDY = """
model:
  states: {S: 762, I: 1, R: 0}
  parameters: {beta: 1.66, gamma: 0.44, C: 500}
  controls: {u: [0, 0.3]}
  flows:
    - {from: S, to: I, rate: (1 - u) * beta * S * I / 763, infection: true}
    - {from: I, to: R, rate: gamma * I}
  infected: [I]
control: {horizon: 14, cost: I + C / 2 * u^2, strategies: {distancing: [u]}}
economics: {burden: I}
uncertainty: {spread: 0.2}
"""


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def main(count: int, folder: Path) -> None:
    (folder / "study.yaml").write_text(STUDY)
    study = fracepi.load(folder / "study.yaml")
    draws = parameter_draws(study, count, seed=0)
    solve_draws(study, draws.head(1))  # compiles the model
    started, failed, progress = time.process_time(), 0, []
    for first in range(0, count, BATCH):
        solved = solve_draws(study, draws.iloc[first : first + BATCH])
        solved.to_csv(folder / f"batch-{first}.csv", index=False)
        failed += solved.groupby("draw")["failed"].any().sum()
        progress.append((min(first + BATCH, count), failed, time.process_time() - started, peak_megabytes()))
    rows = [progress[(len(progress) - 1) // part] for part in (8, 4, 2, 1)]
    fewest, _, least_time, least_memory = rows[0]
    print("| Draws | Failed | CPU s | Peak MB | Draws ratio | Time ratio | Memory ratio |")
    print("|---:" * 7 + "|")
    for done, failed, seconds, memory in dict.fromkeys(rows):
        ratios = f"{done / fewest:.2f} | {seconds / least_time:.2f} | {memory / least_memory:.2f}"
        print(f"| {done:,} | {failed} | {seconds:.1f} | {memory:.0f} | {ratios} |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(int(sys.argv[1]) if len(sys.argv) > 1 else 10_000, Path(temporary))
