"""Summaries of trajectories, and a version small enough to plot."""

from typing import Any

import numpy as np

from fracepi.analysis.outcomes import Measured, as_columns
from fracepi.numerics.mesh import Mesh
from fracepi.numerics.refinement import Refined, Solution

MAX_ROWS = 1500


def _summary(solution: Solution) -> dict[str, np.ndarray]:
    states, mesh = solution.states, solution.mesh
    return {
        "integral": mesh.quadrature @ states,
        "peak": states.max(axis=0),
        "peak_time": mesh.times[states.argmax(axis=0)],
        "lowest": states.min(axis=0),
        "final": states[-1],
    }


def _missed_between_nodes(solution: Solution, nodes: np.ndarray) -> np.ndarray:
    """For each state, how far a parabola through its extreme node and the two beside it goes beyond that node."""
    states, steps, missed = solution.states, solution.mesh.steps, np.zeros(len(nodes))
    for state, node in enumerate(nodes):
        if 0 < node < len(steps) and steps[node - 1] and steps[node]:
            before, after = steps[node - 1 : node + 1]
            rising, falling = np.abs(np.diff(states[node - 1 : node + 2, state])) / (before, after)
            slope = (rising * after - falling * before) / (before + after)
            missed[state] = slope**2 * (before + after) / (4 * (rising + falling)) if slope else 0.0
    return missed


def summarise_states(names: list[str], shown: Solution, converged: Refined[Any]) -> list[dict[str, Any]]:
    """A row per state. The error is the distance from the converged solution, plus that one's own."""
    values, fine, coarse = _summary(shown), _summary(converged.solution), _summary(converged.coarse)
    errors = {key: np.abs(values[key] - fine[key]) + np.abs(fine[key] - coarse[key]) for key in values}
    errors["peak"] += _missed_between_nodes(converged.solution, converged.solution.states.argmax(axis=0))
    errors["lowest"] += _missed_between_nodes(converged.solution, converged.solution.states.argmin(axis=0))
    errors["peak_time"] += shown.mesh.steps.max()
    return [
        {"state": name, **as_columns({k: Measured(float(values[k][i]), float(errors[k][i])) for k in values})}
        for i, name in enumerate(names)
    ]


def thinned(mesh: Mesh, values: np.ndarray) -> np.ndarray:
    """Time and then `values`, at evenly spaced node numbers, so that refined stretches stay denser."""
    rows = np.column_stack([mesh.times, values])[mesh.distinct()]
    return rows[np.unique(np.linspace(0, len(rows) - 1, MAX_ROWS).round().astype(int))]
