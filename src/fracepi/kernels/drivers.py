"""The constants that change from node to node: lagged values, inputs and the fractal factor.

`drivers` has what is known from the grid alone. `positions` says, for each node and delay, where the earlier
time lies among the nodes; it is negative before the start, where `drivers` has the history.
"""

from fracepi.kernels.options import Array, Integers, Matrix, Vector, helper, kernel
from fracepi.kernels.pointers import call


@helper
def drive(
    node: int,
    slot: int,
    drivers: Array,
    positions: Array,
    variables: Array,
    states: Array,
    controls: Array,
    constants: Array,
) -> None:
    """Set the constants from `slot` on for one node. Of the states, only earlier nodes are read."""
    for column in range(drivers.shape[1]):
        constants[slot + column] = drivers[node, column]
    size = states.shape[1]
    for delay in range(len(variables)):
        position, variable = positions[node, delay], variables[delay]
        if position < 0:
            continue
        below, past, present = int(position), 0.0, 0.0
        for source in range(below, below + 2):
            share = 1 - abs(source - position)
            if source < node:
                past += share * (states[source, variable] if variable < size else controls[source, variable - size])
            else:
                present += share
        constants[slot + 2 * delay], constants[slot + 2 * delay + 1] = past, present


@helper
def pass_back(
    node: int,
    lag_jacobian: Array,
    adjoint: Array,
    positions: Array,
    variables: Array,
    first: int,
    quadrature: Array,
    out: Array,
) -> None:
    """The transpose of `drive`: add the Hamiltonian's derivative in each lagged value to the nodes it came from.

    `out` has a column for each variable from number `first` on, and is per unit of `quadrature`.
    """
    for delay in range(len(variables)):
        position, column = positions[node, delay], variables[delay] - first
        if position < 0 or not 0 <= column < out.shape[1]:
            continue
        slope, below = lag_jacobian[delay, len(adjoint)], int(position)
        for state in range(len(adjoint)):
            slope += lag_jacobian[delay, state] * adjoint[state]
        for source in range(below, below + 2):
            share = 1 - abs(source - position)
            if source < node and share:
                out[source, column] += share * slope * quadrature[node] / quadrature[source]


@kernel
def tabulate_driven(
    address: int,
    times: Vector,
    constants: Vector,
    slot: int,
    drivers: Matrix,
    positions: Matrix,
    variables: Integers,
    states: Matrix,
    controls: Matrix,
    first: Matrix,
    second: Vector,
    out: Matrix,
) -> int:
    """A function at as many nodes of a run as `out` has rows.

    It gets the node's row of `first`, and `second`: room for the controls, or for the states and then the controls.
    """
    from_states = len(second) - controls.shape[1]
    for node in range(len(out)):
        if drivers.shape[1]:
            drive(node, slot, drivers, positions, variables, states, controls, constants)
        for i in range(from_states):
            second[i] = states[node, i]
        for i in range(controls.shape[1]):
            second[from_states + i] = controls[node, i]
        call(address, times[node], first[node], second, constants, out[node])
    return 0


@kernel
def lagged_control_slopes(
    lag_jacobian: int,
    times: Vector,
    constants: Vector,
    slot: int,
    drivers: Matrix,
    positions: Matrix,
    variables: Integers,
    states: Matrix,
    controls: Matrix,
    adjoints: Matrix,
    quadrature: Vector,
    lagged: Matrix,
    out: Matrix,
) -> int:
    """Add to each control's column of `out` what it does to the Hamiltonian a delay later."""
    for node in range(len(times)):
        drive(node, slot, drivers, positions, variables, states, controls, constants)
        call(lag_jacobian, times[node], states[node], controls[node], constants, lagged)
        pass_back(node, lagged, adjoints[node], positions, variables, states.shape[1], quadrature, out)
    return 0
