"""The weights and the history of x = x(0) + local * f + gain * I^order f, with an operator for each state.

`operators` has a row for each distinct operator, and `kinds` gives each state's row. The rates and weights of the
exponentials have the same rows, with the gain in the weights, and `table` has three rows for each.
"""

from fracepi.kernels.interface import GAIN, LOCAL, NEWEST, ORDER
from fracepi.kernels.memory import DECAY, LEFT, RIGHT, newest_weight, weigh_step
from fracepi.kernels.options import Array, helper


@helper
def weigh(
    step: float, operators: Array, kinds: Array, rates: Array, weights: Array, table: Array, new: Array, old: Array
) -> None:
    """For each state, the weights of f at the new node and at the node before.

    A step of length zero crosses a jump in f, and starts from the node before instead of from the history.
    """
    for kind in range(len(operators)):
        operators[kind, NEWEST] = operators[kind, GAIN] * newest_weight(step, operators[kind, ORDER])
        weigh_step(step, rates[kind], weights[kind], table[3 * kind : 3 * kind + 3])
    for state in range(len(kinds)):
        kind = kinds[state]
        new[state] = operators[kind, LOCAL] + operators[kind, NEWEST]
        old[state] = operators[kind, ORDER] * operators[kind, NEWEST] if step else -operators[kind, LOCAL]


@helper
def recall(modes: Array, kinds: Array, table: Array, out: Array) -> None:
    """Age the modes by one step and sum them."""
    for state in range(modes.shape[0]):
        total, decay, own = 0.0, table[3 * kinds[state] + DECAY], modes[state]
        for mode in range(len(own)):
            own[mode] *= decay[mode]
            total += own[mode]
        out[state] = total


@helper
def remember(modes: Array, kinds: Array, table: Array, left: Array, right: Array) -> None:
    """Add a step over which f goes linearly from `left` to `right`."""
    for state in range(modes.shape[0]):
        before, after, own = left[state], right[state], modes[state]
        of_before, of_after = table[3 * kinds[state] + LEFT], table[3 * kinds[state] + RIGHT]
        for mode in range(len(own)):
            own[mode] += of_before[mode] * before + of_after[mode] * after


@helper
def advance(modes: Array, kinds: Array, table: Array, left: Array, right: Array, out: Array) -> None:
    """`remember` one step and `recall` after another of the same length, in one pass over the modes."""
    for state in range(modes.shape[0]):
        row, before, after, own, total = 3 * kinds[state], left[state], right[state], modes[state], 0.0
        decay, of_before, of_after = table[row + DECAY], table[row + LEFT], table[row + RIGHT]
        for mode in range(len(own)):
            aged = decay[mode] * (own[mode] + of_before[mode] * before + of_after[mode] * after)
            own[mode] = aged
            total += aged
        out[state] = total


@helper
def retreat(modes: Array, kinds: Array, table: Array, added: Array, at_right: Array, at_left: Array) -> None:
    """The transpose of `advance`: take in `added` from the step before, and add what f is worth at this one's ends."""
    for state in range(modes.shape[0]):
        row, more, own, right, left = 3 * kinds[state], added[state], modes[state], 0.0, 0.0
        decay, of_left, of_right = table[row + DECAY], table[row + LEFT], table[row + RIGHT]
        for mode in range(len(own)):
            whole = own[mode] + decay[mode] * more
            own[mode] = decay[mode] * whole
            right += of_right[mode] * whole
            left += of_left[mode] * whole
        at_right[state] += right
        at_left[state] += left
