"""The fractional dengue model beside pycaputo's `Trapezoidal`, with a work-precision plot if a file is named.

python benchmarks/solver.py [PLOT.png]
"""

import sys
from functools import partial

import numpy as np
import peers
from matplotlib.figure import Figure
from timing import best_of, heading, load, row, side_by_side

import fracepi

HORIZON = 50
STUDY = load("dengue-sex-fractional")
Curves = dict[str, list[tuple[float, float]]]


def ours(steps: int, method: str = "trapezoid") -> np.ndarray:
    return fracepi.simulate(STUDY, horizon=HORIZON, steps=steps, method=method).to_numpy()


def peer(steps: int) -> np.ndarray:
    return peers.pycaputo_simulate(STUDY.model().values(), HORIZON, steps)


def yearly(states: np.ndarray) -> np.ndarray:
    return states[:: (len(states) - 1) // HORIZON]


def error(states: np.ndarray, exact: np.ndarray) -> float:
    """The largest over states and whole years, each state scaled by its peak."""
    return float((np.abs(yearly(states) - exact) / np.abs(exact).max(axis=0)).max())


def compare(exact: np.ndarray) -> list[tuple[float, float]]:
    """Print the table, and return the peer's errors and times."""
    heading("Steps", "fracepi ms", "pycaputo s", "Ratio", "fracepi error", "pycaputo error")
    points = []
    for steps, rounds in ((500, 3), (2000, 3), (20_000, 1)):
        (time, states), (peer_time, peer_states) = side_by_side(rounds, partial(ours, steps), partial(peer, steps))
        errors = (f"{error(found, exact):.1e}" for found in (states, peer_states))
        row(f"{steps:,}", f"{1e3 * time:.2f}", f"{peer_time:.2f}", f"{peer_time / time:,.0f}", *errors)
        points.append((error(peer_states, exact), peer_time))
    return points


def plot(curves: Curves, file: str) -> None:
    figure = Figure(figsize=(6.4, 4), layout="constrained")
    axes = figure.subplots()
    colours = "#D55E00", "#0072B2", "#009E73", "#CC79A7"
    for (label, points), colour, marker in zip(curves.items(), colours, "so^v", strict=True):
        axes.loglog(*zip(*points, strict=True), marker=marker, color=colour, label=label)
    axes.set(xlabel="Largest relative error", ylabel="CPU time (s)", title="Fractional dengue, 8 states, 50 years")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(file, dpi=130)


def main() -> None:
    exact = yearly(ours(400_000))
    curves: Curves = {"pycaputo, trapezoid": compare(exact)}
    if len(sys.argv) > 1:
        for method in ("trapezoid", "predictor-corrector", "euler"):
            runs = [best_of(10, partial(ours, steps, method)) for steps in (500, 2000, 6000, 20_000)]
            curves[f"fracepi, {method}"] = [(error(states, exact), time) for time, states in runs]
        plot(curves, sys.argv[1])


if __name__ == "__main__":
    main()
