"""The control update: at each node, the minimum of a quadratic model of the Hamiltonian over the bounds."""

import math

from fracepi.kernels.options import Integers, Matrix, Vector, kernel

PASSES = 200


@kernel
def minimise_hamiltonian(
    terms: Matrix,
    controls: Matrix,
    active: Integers,
    lower: Vector,
    upper: Vector,
    least_curvature: Vector,
    weights: Vector,
    moves: Matrix,
    sums: Matrix,
) -> int:
    """`terms` has the gradient and then the Hessian in the controls; `moves` gets the active ones' steps.

    The curvature is kept at `least_curvature` or above, which turns a cost that is linear or concave in a
    control into a proximal step. Cross terms are settled by coordinate descent. `sums` gets two rows:
    the weighted sums of each move's square, and of the fall that it promises.
    """
    count = controls.shape[1]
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
            sums[0, a] += weights[node] * moves[node, a] * moves[node, a]
            sums[1, a] -= weights[node] * moves[node, a] * terms[node, active[a]]
    return 0
