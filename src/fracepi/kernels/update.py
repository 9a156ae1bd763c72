"""The control update: at each node, the minimum of a quadratic model of the Hamiltonian over the bounds."""

import math

from fracepi.kernels.options import Integers, Matrix, Vector, kernel

PASSES = 200


@kernel
def mean_terms(terms: Matrix, active: Integers, diagonal: Integers, weights: Vector, out: Matrix) -> int:
    """For each active control, the mean size of the slope and, in a second row, the mean positive curvature.

    Returns whether they are all finite.
    """
    check = 0.0
    for a in range(len(active)):
        slope, curvature, total = 0.0, 0.0, 0.0
        for node in range(len(weights)):
            own = terms[node, diagonal[a]]
            slope += weights[node] * abs(terms[node, active[a]])
            curvature += weights[node] * (own + abs(own)) / 2
            total += weights[node]
        out[0, a], out[1, a], check = slope / total, curvature / total, check + slope + curvature
    return int(math.isfinite(check))


@kernel
def minimise_hamiltonian(
    terms: Matrix,
    controls: Matrix,
    active: Integers,
    lower: Vector,
    upper: Vector,
    least_curvature: Vector,
    scale: Vector,
    weights: Vector,
    moves: Matrix,
    sums: Vector,
) -> int:
    """`terms` has the gradient and then the Hessian in the controls; `moves` gets the active ones' steps.

    The curvature is kept at `least_curvature` or above, which turns a cost that is linear or concave in a
    control into a proximal step. Cross terms are settled by coordinate descent. `sums` gets two weighted sums:
    of the squares of the moves over their `scale`, and of the falls that they promise.
    """
    count, squared, fall = controls.shape[1], 0.0, 0.0
    for node in range(len(controls)):
        for _ in range(PASSES):
            coupled, largest, size = False, 0.0, 0.0
            for a in range(len(active)):
                i = active[a]
                row = count * (i + 1)
                own = terms[node, row + i]
                curvature = max(own, least_curvature[a]) if math.isfinite(own) else least_curvature[a]
                slope = terms[node, i] + curvature * moves[node, a]
                for b in range(len(active)):
                    j = active[b]
                    cross = terms[node, row + j]
                    # Cross terms count only between controls in which the Hamiltonian is convex.
                    if b != a and cross != 0.0 and cross * cross < own * terms[node, count * (j + 1) + j]:
                        slope += cross * moves[node, b]
                        coupled = True
                u = controls[node, i]
                move = min(max(moves[node, a] - slope / curvature, lower[a] - u), upper[a] - u)
                largest, size = max(largest, abs(move - moves[node, a])), max(size, abs(move))
                moves[node, a] = move
            if not coupled or largest <= 1e-6 * size:
                break
        for a in range(len(active)):
            squared += weights[node] * moves[node, a] * moves[node, a] / (scale[a] * scale[a])
            fall -= weights[node] * moves[node, a] * terms[node, active[a]]
    sums[0], sums[1] = squared, fall
    return 0
