"""Dividing a grid, carrying values to the new nodes, and how well a grid suits the solution on it."""

from fracepi.kernels.options import Integers, Matrix, Vector, kernel


@kernel
def divide(times: Vector, steps: Vector, counts: Integers, new_times: Vector, new_steps: Vector, places: Vector) -> int:
    """Cut each step into `counts` equal parts. `places` gets where the new nodes lie, counted in old steps."""
    node = 0
    for n in range(len(steps)):
        for part in range(counts[n]):
            new_steps[node], places[node] = steps[n] / counts[n], n + part / counts[n]
            new_times[node] = times[n] + part * new_steps[node]
            node += 1
    new_times[node], places[node] = times[len(steps)], len(steps)
    return 0


@kernel
def interpolate(tables: Matrix, width: int, positions: Vector, out: Matrix) -> int:
    """Each row of `tables` is a table with `width` columns, which is read at these fractional row numbers."""
    for table in range(len(tables)):
        for node in range(len(positions) if width else 0):
            below = min(int(positions[node]), tables.shape[1] // width - 2)
            for column in range(width):
                left, right = tables[table, below * width + column], tables[table, (below + 1) * width + column]
                out[table, node * width + column] = left + (positions[node] - below) * (right - left)
    return 0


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
