"""How well a grid suits the solution on it."""

from fracepi.kernels.options import Matrix, Vector, kernel


@kernel
def step_bends(steps: Vector, states: Matrix, least: Vector, out: Vector) -> int:
    """For each step the error of a straight line over it, relative to each state's size, or to `least` if that is more.

    Jumps, which are steps of length 0, are left out.
    """
    at_start = 0.0
    for n in range(len(steps)):
        at_end = 0.0
        if n + 1 < len(steps) and steps[n] > 0 and steps[n + 1] > 0:
            before, after = 1 / steps[n], 1 / steps[n + 1]
            for i in range(len(least)):
                turn = (states[n + 2, i] - states[n + 1, i]) * after - (states[n + 1, i] - states[n, i]) * before
                at_end = max(at_end, abs(turn) / max(abs(states[n + 1, i]), least[i]))
            at_end *= 2 / (steps[n] + steps[n + 1])
        out[n], at_start = steps[n] ** 2 / 8 * max(at_start, at_end), at_end
    return 0


@kernel
def largest_gap(coarse: Matrix, fine: Matrix, positions: Vector, peaks: Vector, out: Vector) -> int:
    """The largest difference at the nodes that two grids share. `positions` places the fine nodes among the coarse."""
    worst = 0.0
    for node in range(len(positions)):
        shared = int(positions[node])
        if shared == positions[node]:
            for i in range(len(peaks)):
                worst = max(worst, abs(fine[node, i] - coarse[shared, i]) / peaks[i])
    out[0] = worst
    return 0
