"""An SEIR model of 25 age groups that all mix: 100 states, with vaccination and distancing.

python benchmarks/large_model.py
"""

import os
import tempfile
from functools import partial
from pathlib import Path

import yaml
from timing import best_of, heading, row

import fracepi
from fracepi.engine.compiled import compiled

GROUPS = range(25)


def study_text() -> str:
    flows, states, forces = [], {}, {}
    for a in GROUPS:
        states |= {f"S{a}": 1e6, f"E{a}": 0, f"I{a}": 10, f"R{a}": 0}
        forces[f"force{a}"] = "beta * (" + " + ".join(f"{1 / (1 + abs(a - b)):.3f} * I{b}" for b in GROUPS) + ") / 1e6"
        flows += [
            {"from": f"S{a}", "to": f"E{a}", "rate": f"(1 - u) * force{a} * S{a}", "infection": True},
            {"from": f"E{a}", "to": f"I{a}", "rate": f"sigma * E{a}"},
            {"from": f"I{a}", "to": f"R{a}", "rate": f"gamma * I{a}"},
            {"from": f"S{a}", "to": f"R{a}", "rate": f"v * S{a}"},
        ]
    model = {
        "states": states,
        "parameters": {"beta": 0.1, "sigma": 0.3, "gamma": 0.2},
        "controls": {"u": [0, 0.6], "v": [0, 0.01]},
        "define": forces,
        "flows": flows,
        "infected": [f"{kind}{a}" for kind in "EI" for a in GROUPS],
    }
    cost = " + ".join(f"I{a}" for a in GROUPS) + " + 1e5 * u^2 + 1e8 * v^2"
    return yaml.safe_dump({"model": model, "control": {"horizon": 120, "cost": cost}}, sort_keys=False)


def main(folder: Path) -> None:
    (folder / "study.yaml").write_text(study_text())
    # Naming these imports them, which loads the kernels before the cache is swapped for an empty one.
    load, r0, simulate, optimal_control = fracepi.load, fracepi.r0, fracepi.simulate, fracepi.optimal_control
    os.environ["FRACEPI_CACHE"] = str(folder / "cache")
    heading("Work", "CPU s", "Result")
    time, study = best_of(1, partial(load, folder / "study.yaml"))
    row("Load", f"{time:.2f}", "")
    row("Derive and compile", f"{best_of(1, partial(compiled, study.model()))[0]:.2f}", "")
    time, number = best_of(3, partial(r0, study))
    row("R0", f"{time:.3f}", f"{number:.4f}")
    for order in (1, 0.9):
        time, run = best_of(3, partial(simulate, study, order))
        row(f"Simulate, order {order}", f"{time:.3f}", f"{run.attrs['steps']:,} steps, error {run.attrs['error']:.0e}")
        time, best = best_of(2, partial(optimal_control, study, order=order))
        row(f"Optimal control, order {order}", f"{time:.2f}", f"{best.steps:,} steps, error {best.error:.0e}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
