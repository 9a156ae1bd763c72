"""Linear algebra with a model's Jacobian J, at a cost that follows its entries that are not zero.

`linear` is the address of the model's table (see `table`). Matrices are square arrays of which only the
entries in that pattern are touched.
"""

import math

from fracepi.kernels.dense import factor_dense, solve_dense, solve_dense_transposed
from fracepi.kernels.options import Array, helper
from fracepi.kernels.pointers import call, word
from fracepi.kernels.table import HEADER, OWN_ADD_TRANSPOSED, OWN_FACTOR, OWN_SOLVE, OWN_SOLVE_TRANSPOSED, PIVOTS

IN_ORDER = -1
"""In place of the first pivot: the factors follow the table's order, and no rows were exchanged."""


@helper
def factor(linear: int, jacobian: Array, weights: Array, lu: Array, pivots: Array) -> None:
    """Factor I - diag(weights) J. The diagonal of `lu` holds reciprocals.

    Entries of J that are not finite are set to zero: sqrt(x) has no derivative at zero, and Newton's
    method can start without it.
    """
    if factor_in_order(linear, jacobian, weights, lu):
        pivots[0] = IN_ORDER
    else:
        factor_dense(jacobian, weights, lu, pivots)


@helper
def factor_in_order(linear: int, jacobian: Array, weights: Array, lu: Array) -> bool:
    """Factor without exchanging rows. False if a pivot falls far below the identity's.

    Where the states only feed each other, that means that they grow at a rate above about 1 / weight.
    """
    own = word(linear, OWN_FACTOR)
    if own:
        call(own, 0.0, jacobian, weights, lu, lu)
    if not own or math.isnan(lu[0, 0]):
        _eliminate(linear, jacobian, weights, lu)
    sound = True
    for k in range(len(weights)):
        sound &= 0 < lu[k, k] < 4
    return sound


@helper
def _record(linear: int, turn: int) -> tuple[int, int, int, int]:
    """The state that is eliminated at this turn, where its `below` and `right` start, and where they end."""
    place = word(linear, PIVOTS) + 3 * turn
    start = word(linear, place)
    return word(linear, start), start + 1, word(linear, place + 1), word(linear, place + 2)


@helper
def _eliminate(linear: int, jacobian: Array, weights: Array, lu: Array) -> None:
    for turn in range(len(weights)):
        k, below, right, end = _record(linear, turn)
        lu[k, k] = 1.0
        for place in range(below, right):
            lu[word(linear, place), k] = 0.0
        for place in range(right, end):
            lu[k, word(linear, place)] = 0.0
    for place in range(HEADER, word(linear, PIVOTS), 2):
        row, column = word(linear, place), word(linear, place + 1)
        if not math.isfinite(jacobian[row, column]):
            jacobian[row, column] = 0.0
        lu[row, column] -= weights[row] * jacobian[row, column]
    for turn in range(len(weights)):
        k, below, right, end = _record(linear, turn)
        inverse = 1.0 / lu[k, k]
        lu[k, k] = inverse
        for place in range(below, right):
            row = word(linear, place)
            multiplier = lu[row, k] * inverse
            lu[row, k] = multiplier
            for other in range(right, end):
                column = word(linear, other)
                lu[row, column] -= multiplier * lu[k, column]


@helper
def solve(linear: int, lu: Array, pivots: Array, vector: Array) -> None:
    """Solve (I - diag(weights) J) x = vector, in place."""
    if pivots[0] != IN_ORDER:
        solve_dense(lu, pivots, vector)
    elif word(linear, OWN_SOLVE):
        call(word(linear, OWN_SOLVE), 0.0, lu, lu, lu, vector)
    else:
        _substitute(linear, lu, vector)


@helper
def _substitute(linear: int, lu: Array, vector: Array) -> None:
    for turn in range(len(vector)):
        k, below, right, _ = _record(linear, turn)
        known = vector[k]
        for place in range(below, right):
            row = word(linear, place)
            vector[row] -= lu[row, k] * known
    for turn in range(len(vector) - 1, -1, -1):
        k, _, right, end = _record(linear, turn)
        total = vector[k]
        for place in range(right, end):
            column = word(linear, place)
            total -= lu[k, column] * vector[column]
        vector[k] = total * lu[k, k]


@helper
def solve_transposed(linear: int, lu: Array, pivots: Array, vector: Array) -> None:
    """Solve (I - J^T diag(weights)) x = vector, in place, with the same factors."""
    if pivots[0] != IN_ORDER:
        solve_dense_transposed(lu, pivots, vector)
    elif word(linear, OWN_SOLVE_TRANSPOSED):
        call(word(linear, OWN_SOLVE_TRANSPOSED), 0.0, lu, lu, lu, vector)
    else:
        _substitute_transposed(linear, lu, vector)


@helper
def _substitute_transposed(linear: int, lu: Array, vector: Array) -> None:
    for turn in range(len(vector)):
        k, _, right, end = _record(linear, turn)
        known = vector[k] * lu[k, k]
        vector[k] = known
        for place in range(right, end):
            column = word(linear, place)
            vector[column] -= lu[k, column] * known
    for turn in range(len(vector) - 1, -1, -1):
        k, below, right, _ = _record(linear, turn)
        total = vector[k]
        for place in range(below, right):
            row = word(linear, place)
            total -= lu[row, k] * vector[row]
        vector[k] = total


@helper
def add_transposed(linear: int, jacobian: Array, vector: Array, out: Array) -> None:
    """out += J^T vector."""
    if word(linear, OWN_ADD_TRANSPOSED):
        call(word(linear, OWN_ADD_TRANSPOSED), 0.0, jacobian, vector, vector, out)
        return
    for place in range(HEADER, word(linear, PIVOTS), 2):
        row, column = word(linear, place), word(linear, place + 1)
        out[column] += jacobian[row, column] * vector[row]
