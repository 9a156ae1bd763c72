"""Making a first grid see how the equations depend on time.

Two grids agree on a wrong answer if both step over a short pulse, or meet a seasonal term in one phase.
"""

import numpy as np

from fracepi.numerics.dynamics import Dynamics
from fracepi.numerics.mesh import Mesh, interpolate
from fracepi.numerics.schemes import tabulate

SAMPLES = 20_000
GOLDEN = (5**0.5 - 1) / 2
MISS = 0.1
"""The share of a term's range by which straight lines between the nodes may miss it."""


def resolve_forcing(dynamics: Dynamics, mesh: Mesh) -> Mesh:
    count = min(SAMPLES, 2_000_000 // len(dynamics.initial))
    # Uneven samples cannot fall in step with any period.
    times = (np.arange(count) + (np.arange(1, count + 1) ** 2 * GOLDEN) % 1) * mesh.horizon / count
    sampled = _terms(dynamics, times)
    spread = np.ptp(sampled, axis=0)
    varying = spread > 1e-12 * np.abs(sampled).max(axis=0)
    for _ in range(12):
        positions = np.interp(times, mesh.times, np.arange(len(mesh) + 1.0))
        straight = interpolate(_terms(dynamics, mesh.times)[:, varying], positions)
        missed = (np.abs(straight - sampled[:, varying]) > MISS * spread[varying]).any(axis=1)
        if not missed.any():
            break
        counts = np.ones(len(mesh), np.int64)
        counts[positions[missed].astype(np.int64)] = 2
        mesh = mesh.divided(counts)[0]
    return mesh


def _terms(dynamics: Dynamics, times: np.ndarray) -> np.ndarray:
    """The rates and costs at one fixed state and control, neither with a zero that would hide a term."""
    state = np.tile(np.where(dynamics.initial == 0, GOLDEN, dynamics.initial), (len(times), 1))
    controls = np.full((len(times), len(dynamics.controls)), GOLDEN)
    widths = {dynamics.functions.rates: state.shape[1], dynamics.functions.costs: 2}
    parts = [tabulate(address, times, state, controls, dynamics.constants, width) for address, width in widths.items()]
    return np.nan_to_num(np.hstack(parts), posinf=0, neginf=0)
