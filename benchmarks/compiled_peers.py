"""Compiled peers for any study: SciPy's LSODA over numba rates, and a numba product rule with its history by FFT."""

import math
import re
import warnings

import numba
import numpy as np
import sympy
from scipy import fft
from scipy.integrate import odeint

from fracepi.study.expressions import as_text

BLOCK = 128
"""Steps whose history is summed directly."""
FILL = numba.void(numba.float64, *[numba.float64[::1]] * 3)


class Peer:
    """A model's rates without control, and their Jacobian, as functions compiled by numba."""

    def __init__(self, model):
        self.model = model
        x, p = sympy.symbols(f"x:{len(model.states)}", real=True), sympy.symbols(f"p:{len(model.parameters)}")
        known = {"t": sympy.Symbol("t"), "pi": sympy.pi, "order": sympy.Symbol("order")}
        known |= dict(zip([*model.states, *model.parameters], [*x, *p], strict=True))
        known |= dict.fromkeys(model.controls, sympy.S.Zero)
        for name, tree in model.definitions.items():
            known[name] = _symbolic(tree, known)
        rates = [_symbolic(model.scale, known) * _symbolic(model.equations[name], known) for name in model.states]
        self.rates, self.jacobian = rates, list(sympy.Matrix(rates).jacobian(x))
        self._compiled = {}

    def numbers(self, values):
        return np.array([*values.entering.values(), values.order])

    def compiled(self, name):
        """`(t, x, p, out)` for the product rule; `(x, t, p, out)`, which returns `out`, for LSODA."""
        if name not in self._compiled:
            shared, results = sympy.cse(
                self.jacobian if name == "jacobian" else self.rates, sympy.numbered_symbols("c")
            )
            lines = ["order = p[-1]", *(f"{symbol} = {sympy.pycode(value)}" for symbol, value in shared)]
            lines += [f"out[{k}] = {sympy.pycode(value)}" for k, value in enumerate(results)]
            head, tail = ("def f(x, t, p, out):", "return out") if name == "lsoda" else ("def f(t, x, p, out):", "")
            scope = {"math": math}
            exec(re.sub(r"\b([xp])(\d+)\b", r"\1[\2]", "\n    ".join([head, *lines, tail])), scope)
            wrap = numba.njit(error_model="numpy") if name == "lsoda" else numba.cfunc(FILL, error_model="numpy")
            self._compiled[name] = wrap(scope["f"])
        return self._compiled[name]

    def lsoda(self, values, times, tolerance, scale):
        """The absolute tolerance is `tolerance * scale`."""
        arguments = self.numbers(values), np.zeros(len(values.initial))
        with warnings.catch_warnings(action="ignore"):
            return odeint(
                self.compiled("lsoda"),
                values.initial,
                times,
                arguments,
                rtol=tolerance,
                atol=tolerance * scale,
                mxstep=10**6,
            )

    def product_rule(self, values, horizon, steps):
        functions = self.compiled("rates"), self.compiled("jacobian")
        return product_rule(*functions, self.numbers(values), values.order, values.initial, horizon, steps)


def product_rule(rates, jacobian, p, order, initial, horizon, steps):
    """The implicit product trapezoid rule on equal steps, with the history in nested FFT blocks."""
    size, step = len(initial), horizon / steps
    lags = np.arange(steps + 2.0)
    powers = lags ** (order + 1)
    weights = step**order / math.gamma(order + 2) * np.append(1, np.diff(powers, 2))
    first = powers[:steps] - (lags[:steps] - order) * lags[1:-1] ** order
    x, f = np.empty((steps + 1, size)), np.zeros((steps + 1, size))
    x[0] = initial
    _call(rates, x[0], p, f[0])
    x[1:] = x[0] + weights[0] * first[:, None] * f[0]
    spectra = {}
    for done in range(BLOCK, steps + BLOCK, BLOCK):
        _block(rates, jacobian, p, step, weights, x, f, done - BLOCK + 1, min(done, steps) + 1)
        span = done & -done
        if done < steps:
            if span not in spectra:
                spectra[span] = fft.rfft(weights[: 2 * span], 2 * span)[:, None]
            past = fft.irfft(fft.rfft(f[done - span + 1 : done + 1], 2 * span, axis=0) * spectra[span], axis=0)
            x[done + 1 : done + span + 1] += past[span : span + steps - done]
    return x


def _symbolic(tree, known):
    text = re.sub(r"(?<![\w.])([^\W\d]\w*)(?![\w(])", r"known['\1']", as_text(tree)).replace("^", "**")
    functions = {"min": sympy.Min, "max": sympy.Max, "abs": sympy.Abs}
    return sympy.sympify(eval(text, {**vars(sympy), **functions, "known": known}))


@numba.njit((numba.types.FunctionType(FILL), *FILL.args[1:]))
def _call(rates, x, p, out):
    rates(0.0, x, p, out)


@numba.njit(fastmath={"contract", "reassoc"}, error_model="numpy")
def _block(rates, jacobian, p, step, weights, x, f, start, end):
    """On entry the rows of `x` from `start` hold the history before it."""
    size = x.shape[1]
    guess, change, entries = np.empty(size), np.empty(size), np.empty(size * size)
    lu = entries.reshape(size, size)
    for n in range(start, end):
        for j in range(start, n):
            for i in range(size):
                x[n, i] += weights[n - j] * f[j, i]
        for i in range(size):
            guess[i] = 2 * x[n - 1, i] - x[n - 2, i] if n > 1 else x[0, i]
        for iteration in range(20):
            if iteration != 1:
                jacobian(n * step, guess, p, entries)
                _factor(lu, weights[0])
            rates(n * step, guess, p, f[n])
            for i in range(size):
                change[i] = x[n, i] + weights[0] * f[n, i] - guess[i]
            _solve(lu, change)
            settled = True
            for i in range(size):
                guess[i] += change[i]
                settled &= abs(change[i]) <= 1e-9 * abs(guess[i])
            if settled:
                break
        for i in range(size):
            f[n, i], x[n, i] = (guess[i] - x[n, i]) / weights[0], guess[i]


@numba.njit(error_model="numpy")
def _factor(lu, weight):
    """I - weight * J in place. The models here need no exchange of rows."""
    size = len(lu)
    for i in range(size):
        for j in range(size):
            lu[i, j] = (i == j) - weight * lu[i, j]
    for k in range(size):
        for i in range(k + 1, size):
            if lu[i, k] != 0:
                lu[i, k] /= lu[k, k]
                for j in range(k + 1, size):
                    lu[i, j] -= lu[i, k] * lu[k, j]


@numba.njit(error_model="numpy")
def _solve(lu, vector):
    size = len(lu)
    for i in range(size):
        for j in range(i):
            vector[i] -= lu[i, j] * vector[j]
    for i in range(size - 1, -1, -1):
        for j in range(i + 1, size):
            vector[i] -= lu[i, j] * vector[j]
        vector[i] /= lu[i, i]
