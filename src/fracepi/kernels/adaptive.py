"""One pass over an ordinary differential equation with steps that keep each one's error within a tolerance.

The explicit method is tried first. Where a state turns over within its steps, the implicit one gets a trial, and
stays while its steps are longer.
"""

import math

from fracepi.kernels.dormand_prince import END, SLOPES, explicit_polynomial, explicit_step
from fracepi.kernels.equations import GUARDED, Equations, derivative, linearise, relift, scaled
from fracepi.kernels.jacobian import factor_in_order
from fracepi.kernels.options import Array, Integers, Matrix, Vector, helper, kernel
from fracepi.kernels.outcome import FINISHED, LOST_IN_TROUGH, MODES, OUT_OF_ROOM, STAGES, STUCK, TERMS
from fracepi.kernels.radau import guess_rises, implicit_polynomial, implicit_step

DEPTH = 1e-10
"""A state's error is relative to its present size, down to this share of its peak."""
SHORT = 1e-11
"""A step this short, as a share of the time, is at a jump. Its error is measured against the peaks."""
STABLE = 5.0
"""The explicit method is stable for steps up to about 6.4 over the fastest rate."""
FIRST_TRIAL = 8
"""Explicit steps before the implicit method is tried. The wait triples with each trial that fails."""


@kernel
def advance(
    rates: int,
    jacobian: int,
    linear: int,
    constants: Vector,
    stops: Vector,
    input_slot: int,
    inputs: Matrix,
    tolerance: float,
    longest_share: float,
    unit: float,
    follow_troughs: int,
    times: Vector,
    terms: Matrix,
    vectors: Matrix,
    settings: Vector,
    matrices: Matrix,
    integers: Integers,
) -> int:
    """Fill the path `times` and `terms` from the state in the first row of `vectors`. Returns how the pass ended.

    Steps end at every one of `stops`, of which the last is the horizon, and span at most `longest_share` of the way
    between two. On the way to each, its row of `inputs` is in `constants` from `input_slot`. `unit` stands for the
    size of a state that has yet to rise.

    Afterwards the first two rows of `vectors` hold the last state and the peaks, and `integers[0]` the number of steps.
    """
    size, horizon = vectors.shape[1], stops[len(stops) - 1]
    y, peaks, new, spare, floor, fallen = vectors[0], vectors[1], vectors[2], vectors[3], vectors[4], vectors[5]
    lift, slack, plain, slope, slopes = vectors[6], vectors[7], vectors[8], vectors[9], vectors[10 : 10 + SLOPES]
    modes, controls = settings[:MODES], settings[MODES:]
    matrix, coupling, factors, pivots = matrices[:size], matrices[size : 2 * size], matrices[2 * size :], integers[1:]
    equations = Equations(rates, jacobian, linear, constants, controls, lift, slack, modes, plain, coupling)

    t, step, stop, outcome = 0.0, 0, 0, FINISHED
    times[0] = 0.0
    _copy(inputs[0], constants[input_slot:])
    derivative(equations, t, y, slope)
    h = _first_step(y, slope, horizon) * longest_share
    for i in range(size):
        peaks[i] = abs(y[i])
    implicit, rejected, streak, wait, explicit_h = False, False, 0, FIRST_TRIAL, 0.0
    fastest = 1e-300
    while stop < len(stops):
        if step == len(terms):
            outcome = OUT_OF_ROOM
            break
        wanted = h
        h = min(h, longest_share * (stops[stop] - (stops[stop - 1] if stop else 0.0)))
        lands = t + 1.05 * h >= stops[stop]
        end = stops[stop] if lands else t + h
        h = end - t
        at_jump = h <= SHORT * t
        for i in range(size):
            floor[i] = max(peaks[i], unit) * (1.0 if at_jump else DEPTH)
            if follow_troughs and fallen[i] and not at_jump:
                floor[i] = 1e-290

        if implicit:
            if not rejected:
                linearise(equations, t, y, matrix)
            ratio = h / (t - times[step - 1]) if streak and not rejected else 0.0
            guess_rises(terms[step - 1], ratio, lift, slopes)
            error = implicit_step(equations, t, h, y, slope, floor, tolerance, matrix, factors, pivots, slopes, new)
            # A long implicit step would damp the growth of states too small for its error to show.
            if error <= tolerance and _small_states_grow(linear, matrix, y, peaks, floor, h, spare, factors):
                error = 30 * tolerance
            if error <= tolerance:
                implicit_polynomial(y, slopes, terms[step])
                _clear(slopes[END])
                derivative(equations, end, new, slopes[END])
                error = error if math.isfinite(_sum(slopes[END])) else math.inf
        else:
            _copy(slope, slopes[0])
            error = explicit_step(equations, t, h, y, slopes, floor, new)
            if error <= tolerance:
                error = max(error, explicit_polynomial(equations, t, h, y, slopes, floor, new, spare, terms[step]))
        change = 0.85 * (tolerance / (error + 1e-300)) ** (1 / (STAGES + 1) if implicit else 1 / 8)

        if error > tolerance:
            if h <= max(2e-15 * t, 1e-60 * horizon):
                outcome = STUCK
                break
            if at_jump and error == math.inf:
                modes[GUARDED] = 1.0
                for i in range(size):
                    slack[i] = 10 * tolerance * peaks[i]
            h, rejected = h * max(0.2, change), True
            continue

        any_fallen = False
        for i in range(size):
            y[i], slope[i] = new[i], slopes[END, i]
            if lift[i]:
                for term in range(TERMS):
                    terms[step, term * size + i] = scaled(terms[step, term * size + i], -lift[i])
            else:
                peaks[i] = max(peaks[i], abs(y[i]))
                fallen[i] = abs(y[i]) < min(DEPTH * max(peaks[i], unit), 1e-3 * peaks[i])
            any_fallen |= fallen[i] != 0
        t, taken, step, streak = end, h, step + 1, streak + 1
        times[step] = t
        h *= min(change, 1.0 if rejected else 6.0)
        rejected = False
        if lands:
            stop, h = stop + 1, max(h, wanted)
            if stop < len(stops) and inputs.shape[1]:
                _copy(inputs[stop], constants[input_slot:])
                derivative(equations, t, y, slope)

        if any_fallen and follow_troughs:
            # Nothing returns from a fall that would reach a million powers of two by the horizon.
            if relift(equations, y, fallen, max(4096.0, 1e6 * t / horizon)):
                derivative(equations, t, y, slope)
        elif any_fallen:
            linearise(equations, t, y, matrix)
            if _small_states_grow(linear, matrix, y, peaks, floor, horizon - t, spare, factors) and not at_jump:
                outcome = LOST_IN_TROUGH
                break

        if not implicit:
            if step % 4 == 0:
                linearise(equations, t, y, matrix)
                fastest = _fastest_turnover(matrix)
            # At the edge of stability steps are often rejected, and their interpolants are poor.
            h = min(h, max(STABLE * (0.7 + 0.3 * longest_share) / fastest, 0.7 * taken))
            if streak >= wait and h * fastest > 2 and horizon - t > 2 * FIRST_TRIAL * h:
                implicit, streak, explicit_h = True, 0, h
        elif streak >= 4 and (h < 2 * explicit_h or h * _fastest_turnover(matrix) < 1):
            implicit, streak, wait = False, 0, FIRST_TRIAL if streak > 3 * FIRST_TRIAL else 3 * wait
            for stage in range(SLOPES):
                _clear(slopes[stage])

    integers[0], largest = step, 0.0
    for i in range(size):
        y[i], largest = scaled(y[i], -lift[i]), max(largest, peaks[i])
    for i in range(size):
        peaks[i] = max(peaks[i], 1e-14 * largest + 1e-290)
    return outcome


@helper
def _first_step(y: Array, slope: Array, horizon: float) -> float:
    h = horizon / 20
    for i in range(len(y)):
        if y[i] != 0 and abs(slope[i]) * h > 0.2 * abs(y[i]):
            h = 0.2 * abs(y[i] / slope[i])
    return max(h, 1e-30 * horizon)


@helper
def _small_states_grow(
    linear: int, matrix: Array, y: Array, peaks: Array, floor: Array, span: float, weights: Array, lu: Array
) -> bool:
    """Whether the states below their floors would multiply each other within `span`, at the present rates."""
    found = False
    for i in range(len(y)):
        small = abs(y[i]) < floor[i] and peaks[i] > 0
        weights[i], found = span if small else 0.0, found or small
    return found and not factor_in_order(linear, matrix, weights, lu)


@helper
def _fastest_turnover(matrix: Array) -> float:
    """The largest rate on the Jacobian's diagonal, which stands for its largest eigenvalue."""
    fastest = 1e-300
    for i in range(len(matrix)):
        if math.isfinite(matrix[i, i]):
            fastest = max(fastest, abs(matrix[i, i]))
    return fastest


@helper
def _clear(vector: Array) -> None:
    """A model's functions leave their zeros unwritten."""
    for i in range(len(vector)):
        vector[i] = 0.0


@helper
def _copy(source: Array, target: Array) -> None:
    for i in range(len(source)):
        target[i] = source[i]


@helper
def _sum(vector: Array) -> float:
    total = 0.0
    for value in vector:
        total += value
    return total
