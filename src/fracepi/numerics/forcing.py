"""Making a first grid see how the equations depend on time.

Two grids agree on a wrong answer if both step over a short pulse, or meet a seasonal term in one phase.
"""

import numpy as np

from fracepi.numerics.dynamics import Dynamics
from fracepi.numerics.mesh import Mesh


def resolve_forcing(dynamics: Dynamics, mesh: Mesh) -> Mesh:
    """The grid with a node at every peak of a pulse, turn of a season and edge of a switch."""
    marks = dynamics.landmarks(mesh.horizon) if dynamics.landmarks else np.zeros(0)
    if not len(marks):
        return mesh
    after = np.searchsorted(mesh.times, marks)
    distance = np.minimum(mesh.times[after] - marks, marks - mesh.times[after - 1])
    # A pulse may be far narrower than its distance from any other landmark, so only rounding is forgiven.
    new = distance > 1e-12 * mesh.horizon
    times = np.insert(mesh.times, after[new], marks[new])
    is_new = np.insert(np.zeros(len(mesh.times), bool), after[new], True)
    return Mesh(times, np.where(is_new[1:] | is_new[:-1], np.diff(times), np.insert(mesh.steps, after[new], 0.0)))
