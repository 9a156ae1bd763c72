"""A ring of SEIRV patches, each mixing with its two neighbours, with vaccination and distancing.

    python benchmarks/ring.py [STATES...]

Loading and compiling start from an empty cache of models. The memory is the largest that the process has held.
"""

import os
import resource
import sys
import tempfile
from functools import partial
from pathlib import Path

import yaml
from timing import best_of, heading, row

import fracepi
from fracepi.engine.compiled import compiled


def study_text(patches: int) -> str:
    flows, states, define = [], {}, {}
    for k in range(patches):
        states |= {f"S{k}": 1e5, f"E{k}": 0, f"I{k}": 10 + 40 * (k % 5 == 0), f"R{k}": 0, f"V{k}": 0}
        define[f"N{k}"] = f"S{k} + E{k} + I{k} + R{k} + V{k}"
        neighbours = f"I{(k - 1) % patches} + I{(k + 1) % patches}"
        define[f"force{k}"] = f"(1 - u) * beta * (0.9 * I{k} + 0.05 * ({neighbours})) / N{k}"
        flows += [
            {"from": f"S{k}", "to": f"E{k}", "rate": f"force{k} * S{k}", "infection": True},
            {"from": f"E{k}", "to": f"I{k}", "rate": f"sigma * E{k}"},
            {"from": f"I{k}", "to": f"R{k}", "rate": f"gamma * I{k}"},
            {"from": f"S{k}", "to": f"V{k}", "rate": f"v * S{k}"},
            {"from": f"V{k}", "to": f"S{k}", "rate": f"waning * V{k}"},
        ]
    model = {
        "states": states,
        "parameters": {"beta": 0.45, "sigma": 0.3, "gamma": 0.2, "waning": 0.003},
        "controls": {"u": [0, 0.6], "v": [0, 0.01]},
        "define": define,
        "flows": flows,
        "infected": [f"{kind}{k}" for kind in "EI" for k in range(patches)],
    }
    cost = " + ".join(f"I{k}" for k in range(patches)) + f" + {patches} * (4e3 * u^2 + 4e6 * v^2)"
    return yaml.safe_dump({"model": model, "control": {"horizon": 120, "cost": cost}}, sort_keys=False)


def load(folder: Path, states: int) -> fracepi.Study:
    (folder / "study.yaml").write_text(study_text(states // 5))
    return fracepi.load(folder / "study.yaml")


def main(folder: Path, sizes: list[int]) -> None:
    # The kernels are loaded before the cache is swapped for an empty one.
    small = load(folder, 15)
    for order in (1, 0.9):
        fracepi.simulate(small, order), fracepi.optimal_control(small, order=order)
    os.environ["FRACEPI_CACHE"] = str(folder / "cache")
    heading("States", "Load s", "Compile s", "Run ms", "Run at 0.9 ms", "Optimum s", "Memory MB")
    for states in sizes:
        loading, study = best_of(1, partial(load, folder, states))
        compiling = best_of(1, partial(compiled, study.model()))[0]
        runs = (1e3 * best_of(5, partial(fracepi.simulate, study, order))[0] for order in (1, 0.9))
        optimum, best = best_of(3 if states <= 200 else 1, partial(fracepi.optimal_control, study))
        assert best.converged
        cells = f"{loading:.2f}", f"{compiling:.1f}", *(f"{time:.1f}" for time in runs), f"{optimum:.3f}"
        row(f"{states:,}", *cells, f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary), [int(size) for size in sys.argv[1:]] or [50, 200, 1000])
