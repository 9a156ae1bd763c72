"""How the cost of R0 and the equilibria grows on a ring of SEIRV patches, beside SciPy's root finder.

python benchmarks/equilibria.py
"""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import yaml
from scipy.optimize import root
from timing import best_of, heading, row

import fracepi
from fracepi.analysis.equilibria import STARTS
from fracepi.engine.compiled import dynamics


def ring(patches: int) -> dict:
    states, flows = {}, []
    for p in range(patches):
        states |= {f"S{p}": 1e5, f"E{p}": 0, f"I{p}": 10 if p == 0 else 0, f"R{p}": 0, f"V{p}": 0}
        neighbours = f"I{(p - 1) % patches} + I{(p + 1) % patches}"
        force = f"beta * {1 + 0.3 * np.sin(p):.3f} * (I{p} + mixing * ({neighbours})) / 1e5"
        flows += [
            {"to": f"S{p}", "rate": "mu * 1e5"},
            {"from": f"S{p}", "to": f"E{p}", "rate": f"{force} * S{p}", "infection": True},
            {"from": f"E{p}", "to": f"I{p}", "rate": f"sigma * E{p}"},
            {"from": f"I{p}", "to": f"R{p}", "rate": f"gamma * I{p}"},
            {"from": f"S{p}", "to": f"V{p}", "rate": f"nu * S{p}"},
            {"from": f"R{p}", "to": f"S{p}", "rate": f"omega * R{p}"},
            {"from": f"V{p}", "to": f"S{p}", "rate": f"omega * V{p}"},
            *({"from": f"{kind}{p}", "rate": f"mu * {kind}{p}"} for kind in "SEIRV"),
        ]
    parameters = {"beta": 0.5, "mixing": 0.1, "sigma": 0.3, "gamma": 0.2, "mu": 4e-5, "nu": 1e-3, "omega": 3e-3}
    infected = [f"{kind}{p}" for p in range(patches) for kind in "EI"]
    return {"model": {"states": states, "parameters": parameters, "flows": flows, "infected": infected}}


def by_scipy(study: fracepi.Study) -> list[np.ndarray]:
    """From as many starts, with the same compiled rates and Jacobian, and without any eigenvalues."""
    system, random = dynamics(study.model(), study.model().values()), np.random.default_rng(0)
    starts = 1e5 * 10 ** -random.uniform(0, 3, (STARTS, len(system.initial)))
    return [root(system.rates, start, jac=system.jacobian).x for start in starts]


def main(folder: Path) -> None:
    studies = {}
    for patches in (2, 10, 40):
        (folder / "study.yaml").write_text(yaml.safe_dump(ring(patches), sort_keys=False))
        studies[5 * patches] = fracepi.load(folder / "study.yaml")
    # Taking turns lets every size meet the same load on the machine.
    turns = [{n: best_of(2, partial(fracepi.equilibria, study))[0] for n, study in studies.items()} for _ in range(5)]
    times = {n: min(turn[n] for turn in turns) for n in studies}
    heading("States", "R0, ms", "Equilibria, ms", "Over 50 states", "Endemic states", "SciPy's root over fracepi")
    for n, study in studies.items():
        number, peer = best_of(3, partial(fracepi.r0, study))[0], best_of(2, partial(by_scipy, study))[0]
        cells = (f"{1e3 * number:.1f}", f"{1e3 * times[n]:.0f}", f"{times[n] / times[50]:.1f}")
        row(str(n), *cells, str(len(fracepi.equilibria(study)) - 1), f"{peer / times[n]:.1f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
