"""What each operator costs beside the Caputo derivative, on the fractional dengue model and one grid.

python benchmarks/operators.py
"""

import tempfile
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import yaml
from timing import STUDIES, best_of, heading, row

import fracepi
from fracepi.engine.compiled import dynamics
from fracepi.numerics.adjoint import solve_adjoint
from fracepi.numerics.breaks import with_breaks
from fracepi.numerics.mesh import Mesh
from fracepi.numerics.schemes import integrate

STEPS = 20_000
ROUNDS = 12


def variants(model: dict) -> dict[str, dict]:
    infected = model["infected"][0]
    lagging = {"from": infected, "rate": f"0.01 * (lag({infected}, 1.5) - {infected})"}
    return {
        "Caputo": {},
        "Atangana-Baleanu": {"operator": "atangana-baleanu"},
        "Caputo-Fabrizio": {"operator": "caputo-fabrizio"},
        "Orders by state": {"orders": {infected: 0.7}},
        "Fractal dimension": {"fractal_dimension": 0.9},
        "Delay": {"flows": [*model["flows"], lagging]},
    }


def passes(document: dict, changes: dict) -> tuple:
    """A run from its values on, and the adjoint of that run."""
    control = {key: document["control"][key] for key in ("horizon", "cost")}
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "study.yaml")
        file.write_text(yaml.safe_dump({"model": document["model"] | changes, "control": control}, sort_keys=False))
        study = fracepi.load(file)
    model, plain = study.model(), Mesh.uniform(study.spec.control.horizon, STEPS)
    values = model.values(0.9)

    def forward() -> tuple:
        system = dynamics(model, values)
        mesh = with_breaks(system, plain)
        return system, mesh, integrate(system, mesh, "trapezoid")

    system, mesh, states = forward()
    controls = np.zeros((len(states), len(model.controls)))
    return forward, partial(solve_adjoint, system, mesh, "trapezoid", controls, states, np.zeros(states.shape[1]))


def main() -> None:
    warnings.simplefilter("ignore")
    document = yaml.safe_load((STUDIES / "dengue-sex-fractional" / "study.yaml").read_text("utf-8"))
    work = {name: passes(document, changes) for name, changes in variants(document["model"]).items()}
    # In turns, so that all meet the same load on the machine.
    times = np.min([[[best_of(1, one)[0] for one in pair] for pair in work.values()] for _ in range(ROUNDS)], axis=0)
    heading("Model", "Run, CPU ms", "Beside Caputo", "Adjoint, CPU ms", "Beside Caputo")
    for name, own in zip(work, times, strict=True):
        run, adjoint = own / times[0]
        row(name, f"{1e3 * own[0]:.1f}", f"{run:.2f}", f"{1e3 * own[1]:.1f}", f"{adjoint:.2f}")


if __name__ == "__main__":
    main()
