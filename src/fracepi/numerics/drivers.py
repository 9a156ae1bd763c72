"""What the equations read at each node of a grid besides the states and controls."""

from typing import NamedTuple

import numpy as np

from fracepi.errors import StudyError
from fracepi.kernels import compiled as kernels
from fracepi.numerics.delays import HISTORY, held
from fracepi.numerics.dynamics import Dynamics
from fracepi.numerics.ends import share_inside, strongest
from fracepi.numerics.mesh import Mesh

OFFSET = 1e-12
"""With a local term, a factor that is infinite at the start is read this much later. Later states do not notice."""


class Drivers(NamedTuple):
    """In the order of the kernels' arguments; see `kernels/drivers.py`."""

    times: np.ndarray
    """When the equations are read: at the nodes, but just inside an end at which they are infinite."""
    constants: np.ndarray
    """A copy, if there are drivers for the kernels to write to it."""
    slot: int
    values: np.ndarray
    positions: np.ndarray
    variables: np.ndarray


def drivers_on(dynamics: Dynamics, mesh: Mesh) -> Drivers:
    """The drivers of a model on a grid. Those of the last grid are kept, since a search returns to it."""
    last, found = dynamics.cache.get("drivers", (None, None))
    if last is not mesh:
        times = _reading_times(dynamics, mesh)
        found = Drivers(times, dynamics.constants, dynamics.price_slot + 1, *_tables(dynamics, mesh, times))
        dynamics.cache["drivers"] = mesh, found
    if found.values.size or found.constants is not dynamics.constants:
        return Drivers(found.times, dynamics.constants.copy(), *found[2:])
    return found


def final_constants(dynamics: Dynamics, mesh: Mesh, states: np.ndarray, controls: np.ndarray) -> np.ndarray:
    """The constants as they are at the last node of a run."""
    drivers = drivers_on(dynamics, mesh)
    if dynamics.driven:
        room = np.empty(controls.shape[1]), np.zeros((len(states), 2))
        kernels.tabulate_driven(dynamics.functions.costs, *drivers, states, controls, states, *room)
    return drivers.constants


def _tables(dynamics: Dynamics, mesh: Mesh, times: np.ndarray) -> tuple[np.ndarray, ...]:
    delays, inputs, dimension = dynamics.delays, dynamics.inputs, dynamics.fractal_dimension
    values = np.zeros((len(times), 2 * len(delays) + len(inputs) + (dimension is not None)))
    positions = np.empty((len(times), len(delays)))
    for index, delay in enumerate(delays):
        positions[:, index] = earlier = mesh.earlier(delay.lag)
        before = np.flatnonzero(earlier == HISTORY)
        values[before, 2 * index] = delay.history(np.minimum(mesh.times[before] - delay.lag, 0.0))
    for column, data in enumerate(inputs, 2 * len(delays)):
        values[:, column] = held(data, mesh.times)
    if dimension is not None:
        values[:, -1] = dimension * (mesh.times + OFFSET if dynamics.jumps else times) ** (dimension - 1)
    return values, positions, np.array([delay.variable for delay in delays], np.int64)


def _reading_times(dynamics: Dynamics, mesh: Mesh) -> np.ndarray:
    if not (dynamics.timed or dynamics.fractal_dimension):
        return mesh.times
    times = mesh.times.copy()
    if dynamics.jumps and dynamics.start_power is not None:
        times += OFFSET
    elif (power := _start_power(dynamics)) is not None:
        times[0] = share_inside(power) * mesh.steps[0]
    if (power := horizon_power(dynamics, mesh.horizon)) is not None:
        times[-1] = mesh.horizon - share_inside(power) * mesh.steps[-1]
        # The last steps may be too short for their times to differ from the horizon.
        np.minimum(times, np.nextafter(mesh.horizon, 0), out=times)
    return times


def _start_power(dynamics: Dynamics) -> float | None:
    """The p for which the right-hand side or the cost starts like t^p, if one has no value at 0 but an integral."""
    in_rates, dimension = dynamics.start_power, dynamics.fractal_dimension or 1.0
    if dimension < 1 and not dynamics.jumps:
        in_rates = (in_rates or 0.0) + dimension - 1
    if in_rates is not None and in_rates > -1 and dynamics.order + in_rates <= 1e-9:
        cause = f"a fractal dimension of {dimension:g}" if dimension < 1 else "a rate"
        raise StudyError(
            f"the model has no solution: {cause} makes the right-hand side grow like t^{in_rates:.4g} at the start, "
            f"and its integral of order {dynamics.order:g} does not start from zero. The order must exceed "
            f"{-in_rates:.4g}."
        )
    return strongest(in_rates, dynamics.singular_power(dynamics.functions.costs, 2, 0.0, 1e-30))


def horizon_power(dynamics: Dynamics, horizon: float) -> float | None:
    """The p for which a rate or the cost ends like (horizon - t)^p, if one has no value there but an integral."""
    widths = {dynamics.functions.rates: len(dynamics.initial), dynamics.functions.costs: 2}
    return strongest(*(dynamics.singular_power(at, width, horizon, -1e-8 * horizon) for at, width in widths.items()))
