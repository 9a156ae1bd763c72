"""Optimal control beside a compiled textbook sweep, CasADi with IPOPT, and a sweep over pycaputo.

    python benchmarks/optimum.py [sweep|constrained|linear|shooting|fractional]

A ratio is the peer's CPU time over fracepi's. In the first three tables each peer is told its cheapest setting at
which J, and the states at its nodes, are within the default tolerance. The time of fracepi includes its second
start, choosing its grid and estimating its error.
"""

import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import peers
import yaml
from control_peers import Sweep, ipopt
from timing import best_of, heading, in_turns, load, row, side_by_side

import fracepi
from fracepi.numerics.optimum import residual_target

TOLERANCE = 1e-4
SIR = {
    "states": {"S": 4950, "I": 50},
    "controls": {"u": [0, 0.7]},
    "equations": {"S": "-0.4 * (1 - u) * S * I / 5000", "I": "0.4 * (1 - u) * S * I / 5000 - 0.2 * I"},
}
VACCINATION = {
    "states": {"S": 900, "I": 60},
    "controls": {"u": [0, 0.8]},
    "equations": {"S": "300 - 0.3 * S - S * I / 1000 - u * S", "I": "S * I / 1000 - 0.6 * I"},
}
CATALYST = {
    "states": {"a": 1, "b": 0},
    "controls": {"u": [0, 1]},
    "equations": {"a": "u * (10 * b - a)", "b": "u * (a - 10 * b) - (1 - u) * b"},
}
CONSTRAINED = {
    "Capacity": (SIR, {"horizon": 120, "cost": "I / 1000 + 100 * u^2", "constraints": ["I <= 500"]}),
    "Vaccine supply": (VACCINATION, {"horizon": 20, "cost": "I + 20 * u^2", "constraints": ["u * S <= 150"]}),
    "Few cases at the end": (SIR, {"horizon": 25, "cost": "I + 9000 * u^2", "terminal_constraints": ["I <= 10"]}),
}
LINEAR = {
    "Catalyst mixing, singular": (CATALYST, {"horizon": 4, "terminal_cost": "a + b - 1"}),
    "Vaccination, singular": (VACCINATION, {"horizon": 20, "cost": "I + 15 * u"}),
    "One lockdown": (SIR, {"horizon": 120, "terminal_cost": "5000 - S", "spending": "u", "budget": 12}),
    "Capacity, linear cost": (SIR, {"horizon": 120, "cost": "u", "constraints": ["I <= 500"]}),
}


def written(model, control):
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "study.yaml"
        file.write_text(yaml.safe_dump({"model": model, "control": control}, sort_keys=False))
        return fracepi.load(file)


class Reference:
    def __init__(self, study, variant="base"):
        self.ours = partial(fracepi.optimal_control, study, order=1, variant=variant, method="trapezoid")
        exact = self.ours(tolerance=TOLERANCE / 10)
        self.objective, self.path = exact.objective, exact.trajectory[exact.model.states]
        self.peaks = self.path.abs().max().to_numpy()

    def is_met_by(self, work):
        objective, times, states = work()
        exact = np.column_stack([np.interp(times, self.path.index, self.path[name]) for name in self.path])
        return max(abs(objective / self.objective - 1), (np.abs(states - exact) / self.peaks).max()) <= TOLERANCE

    def compare(self, name, setting, peer):
        ours = partial(self.ours, tolerance=TOLERANCE)
        time, peer_time = in_turns(ours, peer)
        row(name, setting, f"{1e3 * time:.1f}", f"{1e3 * peer_time:.1f}", f"{peer_time / time:.2f}")


def sweep():
    heading("Paper", "Steps of the sweep", "fracepi ms", "Sweep ms", "Ratio")
    for name, variant in (("dengue-sex", "stated"), ("dengue-logistic", "stated"), ("dengue-sex-fractional", "base")):
        study = load(name)
        reference, model = Reference(study, variant), study.model(variant)
        peer = Sweep(model, model.values(1), study.section("control", variant).horizon)
        for steps in (25 * 1.3 ** np.arange(24)).astype(int).tolist():
            settings = (partial(peer, steps, share, stop) for share in (1.0, 0.7, 0.5) for stop in (1e-3, 1e-4, 1e-5))
            if enough := [work for work in settings if reference.is_met_by(work)]:
                reference.compare(name, f"{steps:,}", min(enough, key=lambda work: best_of(3, work)[0]))
                break


def beside_ipopt(problems):
    heading("Problem", "Intervals of IPOPT", "fracepi ms", "IPOPT ms", "Ratio")
    for name, sections in problems.items():
        study = written(*sections)
        reference = Reference(study)
        for intervals in (50, 100, 200, 400, 800, 1600):
            peer = ipopt(study, "base", reference.peaks, abs(reference.objective), intervals)
            if met := reference.is_met_by(peer):
                break
        reference.compare(name, f"{intervals:,}" + ("" if met else ", too few"), peer)


def constrained():
    beside_ipopt(CONSTRAINED)


def linear():
    beside_ipopt(LINEAR)


def shooting():
    heading("Problem and peer", "fracepi ms", "Peer s", "Ratio", "fracepi J", "Peer J")
    study = load("dengue-sex")

    def ours(tolerance: float = 3e-6) -> float:
        return fracepi.optimal_control(study, "combined", variant="stated", tolerance=tolerance).objective

    exact = ours(1e-8)
    peer = peers.casadi_problem(study.model("stated").values(), 15, 1000)
    (time, objective), (peer_time, peer_objective) = side_by_side(5, ours, peer)
    results = (f"{j:,.1f}, error {abs(j / exact - 1):.1e}" for j in (objective, peer_objective))
    row("Order 1, CasADi", f"{1e3 * time:.1f}", f"{peer_time:.2f}", f"{peer_time / time:.0f}", *results)


def fractional():
    heading("Problem and peer", "fracepi ms", "Peer s", "Ratio", "fracepi J", "Peer J")
    study, steps = load("dengue-sex-fractional"), 2000
    (time, optimum), (peer_time, (objective, sweeps)) = side_by_side(
        3,
        lambda: fracepi.optimal_control(study, "combined", steps=steps, method="euler"),
        lambda: peers.pycaputo_sweep(study.model().values(), 50, steps, residual_target(1e-4)),
    )
    results = f"{optimum.objective:,.1f}", f"{objective:,.1f}, {sweeps} sweeps"
    row("Order 0.9718, pycaputo", f"{1e3 * time:.1f}", f"{peer_time:.2f}", f"{peer_time / time:.0f}", *results)


if __name__ == "__main__":
    for table in (sweep, constrained, linear, shooting, fractional):
        if table.__name__ in (sys.argv[1:] or [table.__name__]):
            table()
