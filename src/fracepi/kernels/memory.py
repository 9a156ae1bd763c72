"""The Caputo history as a sum of exponentials, so that each step costs the same.

With the kernel written as sum_k w_k exp(-s_k t), mode k holds w_k times the integral of
exp(-s_k (t - τ)) f(τ) up to the last node. The newest interval is integrated exactly.
"""

import math
from typing import Any

from numba import types

from fracepi.kernels.options import Array, helper

DECAY, LEFT, RIGHT = 0, 1, 2
# math.gamma would call into numba's runtime.
_gamma: Any = types.ExternalFunction("tgamma", types.float64(types.float64))


@helper
def weigh_step(step: float, rates: Array, weights: Array, table: Array) -> None:
    """Per mode: its decay over a step, and the weights of f at the step's two ends."""
    for mode in range(len(rates)):
        z = rates[mode] * step
        decay = math.exp(-z) if z < 60 else 0.0
        if z < 0.02:
            whole = 1 - z * (1 / 2 - z * (1 / 6 - z * (1 / 24 - z * (1 / 120 - z * (1 / 720 - z / 5040)))))
            right = 1 / 2 - z * (1 / 6 - z * (1 / 24 - z * (1 / 120 - z * (1 / 720 - z / 5040))))
        else:
            whole = (1 - decay) / z
            right = (1 - whole) / z
        table[DECAY, mode] = decay
        table[LEFT, mode] = weights[mode] * step * (whole - right)
        table[RIGHT, mode] = weights[mode] * step * right


@helper
def newest_weight(step: float, order: float) -> float:
    """The trapezoid weight of f at the new node. That of the node before is `order` times this."""
    return step**order / _gamma(order + 2)
