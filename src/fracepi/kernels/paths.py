"""Reading a path: a solution held as one polynomial for each step.

Step k runs from `times[k]` to `times[k + 1]`. With s the share of it that has passed and r = 1 - s, a state is
c0 + s (c1 + r (c2 + s (c3 + r (c4 + s (c5 + r (c6 + s c7)))))). Row k of `terms` has c0 of every state, then c1, ...
"""

import math

from fracepi.kernels.options import Array, Matrix, Vector, helper, kernel

NOISE = 1e-13
"""A value below zero by less than this share of its state's peak is given as zero."""
BEND_POINTS = 6
MOST_PARTS = 2**60


@helper
def polynomial(terms: Array, size: int, i: int, s: float) -> float:
    r = 1 - s
    inner = terms[4 * size + i] + s * (terms[5 * size + i] + r * (terms[6 * size + i] + s * terms[7 * size + i]))
    return terms[i] + s * (terms[size + i] + r * (terms[2 * size + i] + s * (terms[3 * size + i] + r * inner)))


@helper
def _step_at(times: Array, t: float, near: int) -> int:
    while near > 0 and times[near] > t:
        near -= 1
    while near < len(times) - 2 and times[near + 1] <= t:
        near += 1
    return near


@kernel
def evaluate(times: Vector, terms: Matrix, peaks: Vector, wanted: Vector, out: Matrix) -> int:
    """The states at the `wanted` times, quickest if those are sorted."""
    size, step = len(peaks), 0
    for node in range(len(wanted)):
        step = _step_at(times, wanted[node], step)
        share, row = (wanted[node] - times[step]) / (times[step + 1] - times[step]), terms[step]
        for i in range(size):
            value = polynomial(row, size, i, share)
            out[node, i] = 0.0 if -NOISE * peaks[i] < value < 0 else value
    return 0


@kernel
def compare(times: Vector, terms: Matrix, other_times: Vector, other_terms: Matrix, peaks: Vector, out: Vector) -> int:
    """The largest difference between two paths over the first one's `peaks`, at the middles and ends of its steps."""
    size, other, worst = len(peaks), 0, 0.0
    for step in range(len(times) - 1):
        for half in range(1, 3):
            t = times[step] + half / 2 * (times[step + 1] - times[step])
            other = _step_at(other_times, t, other)
            own_share = (t - times[step]) / (times[step + 1] - times[step])
            other_share = (t - other_times[other]) / (other_times[other + 1] - other_times[other])
            for i in range(size):
                gap = polynomial(terms[step], size, i, own_share) - polynomial(other_terms[other], size, i, other_share)
                worst = max(worst, abs(gap) / peaks[i])
    out[0] = worst
    return 0


@helper
def _measure_bends(times: Array, terms: Array, peaks: Array, bends: Array) -> None:
    """For each step the largest second derivative, relative to the peaks."""
    size = len(peaks)
    for step in range(len(times) - 1):
        row, largest = terms[step], 0.0
        for i in range(size):
            before, here, bend = row[i], polynomial(row, size, i, 1 / BEND_POINTS), 0.0
            for point in range(2, BEND_POINTS + 1):
                after = polynomial(row, size, i, point / BEND_POINTS)
                before, here, bend = here, after, max(bend, abs(before - 2 * here + after))
            largest = max(largest, bend / peaks[i])
        bends[step] = largest * (BEND_POINTS / (times[step + 1] - times[step])) ** 2


@helper
def _line_error(times: Array, bends: Array, step: int, start: float, end: float) -> float:
    """A bound on the error of a straight line from `start`, which lies in `step`, to `end`."""
    largest, total = 0.0, 0.0
    while step < len(bends) and times[step] < end:
        largest = max(largest, bends[step])
        total += bends[step] * (min(end, times[step + 1]) - max(start, times[step]))
        step += 1
    return (end - start) * min(largest * (end - start) / 8, total / 4)


@kernel
def choose_nodes(
    times: Vector, terms: Matrix, peaks: Vector, base: Vector, target: float, bends: Vector, out: Vector
) -> int:
    """Halve the intervals of `base` until straight lines follow the path to within `target`.

    Returns the number of nodes, of which `out` gets as many as it can hold.
    """
    _measure_bends(times, terms, peaks, bends)
    out[0], count, step = base[0], 1, 0
    for interval in range(len(base) - 1):
        origin, length = base[interval], base[interval + 1] - base[interval]
        start, done, parts = origin, 0, 1
        while done < parts:
            step = _step_at(times, start, step)
            while parts < MOST_PARTS and length > 1e-14 * start * parts:
                if _line_error(times, bends, step, start, start + length / parts) <= target:
                    break
                done, parts = 2 * done, 2 * parts
            done += 1
            start = origin + length * (done / parts) if done < parts else base[interval + 1]
            if count < len(out):
                out[count] = start
            count += 1
            if done % 2 == 0:
                done, parts = done // 2, parts // 2
    return count


@kernel
def find_trough(states: Matrix, high: float, low: float) -> int:
    """A state that falls from above `high` to below `low` and comes back, without turning negative.

    Returns the place of its lowest value in the flattened table, or -1.
    """
    size = states.shape[1]
    for i in range(size):
        lowest, place, risen = math.inf, -1, False
        for node in range(len(states)):
            value = states[node, i]
            if value < -low:
                break
            if value >= high:
                if lowest < low:
                    return place
                risen = True
            elif risen and value < lowest:
                lowest, place = value, node * size + i
    return -1
