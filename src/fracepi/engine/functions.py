"""Real-valued sympy functions. Sympy's own allow complex arguments, and their derivatives divide by zero at 0."""

from functools import reduce
from typing import Any

import sympy

from fracepi.study.expressions import ARITHMETIC


class Step(sympy.Function):
    """1 above zero and 0 below. At zero, compiled code takes the side of positive populations."""

    def fdiff(self, argindex: int = 1) -> Any:
        return sympy.S.Zero

    def _latex(self, printer: Any, exp: str = "") -> str:
        return rf"\left[{printer._print(self.args[0])} > 0\right]"


class Magnitude(sympy.Function):
    def fdiff(self, argindex: int = 1) -> Any:
        return 2 * Step(self.args[0]) - 1

    def _latex(self, printer: Any, exp: str = "") -> str:
        return _raised(rf"\left|{printer._print(self.args[0])}\right|", exp)


class Larger(sympy.Function):
    def fdiff(self, argindex: int = 1) -> Any:
        return Step(self.args[argindex - 1] - self.args[2 - argindex])

    def _latex(self, printer: Any, exp: str = "") -> str:
        return _raised(rf"\max\left({', '.join(map(printer._print, self.args))}\right)", exp)


class Smaller(sympy.Function):
    def fdiff(self, argindex: int = 1) -> Any:
        return Step(self.args[2 - argindex] - self.args[argindex - 1])

    def _latex(self, printer: Any, exp: str = "") -> str:
        return _raised(rf"\min\left({', '.join(map(printer._print, self.args))}\right)", exp)


class Power(sympy.Function):
    """A power whose exponent is not a whole number."""

    def fdiff(self, argindex: int = 1) -> Any:
        base, exponent = self.args
        return exponent * power(base, exponent - 1) if argindex == 1 else self * sympy.log(base)

    def _latex(self, printer: Any, exp: str = "") -> str:
        text = printer._print(sympy.Pow(*self.args, evaluate=False))
        return _raised(rf"\left({text}\right)", exp) if exp else text


class Exponential(sympy.Function):
    """exp of a sum with a large number in it. Sympy would split off that factor, and exp(1000) is no double."""

    def fdiff(self, argindex: int = 1) -> Any:
        return self

    def _latex(self, printer: Any, exp: str = "") -> str:
        return _raised(rf"\exp\left({printer._print(self.args[0])}\right)", exp)


class Gamma(sympy.Function):
    def fdiff(self, argindex: int = 1) -> Any:
        # The C library has no digamma. Its asymptotic series at x + 12 is good to 1e-12.
        x = self.args[0]
        far = x + 12
        series = sympy.log(far) - 1 / (2 * far) - far**-2 / 12 + far**-4 / 120 - far**-6 / 252 + far**-8 / 240
        return self * (series - sum(1 / (x + shift) for shift in range(12)))

    def _latex(self, printer: Any, exp: str = "") -> str:
        return _raised(rf"\Gamma\left({printer._print(self.args[0])}\right)", exp)


def _raised(text: str, exponent: str) -> str:
    return f"{text}^{{{exponent}}}" if exponent else text


def power(base: Any, exponent: Any) -> Any:
    return base**exponent if exponent.is_Integer and abs(exponent) <= 64 else Power(base, exponent)


def exponential(argument: Any) -> Any:
    number, rest = argument.as_coeff_Add()
    return Exponential(argument) if abs(number) > 30 and rest != 0 else sympy.exp(argument)


SYMBOLIC = {
    **ARITHMETIC,
    "number": lambda value: sympy.Integer(value) if value.is_integer() and value < 1e9 else sympy.Float(value),
    "+": sympy.Add,
    "^": power,
    "sqrt": lambda x: Power(x, sympy.S.Half),
    "abs": Magnitude,
    "min": lambda *args: reduce(Smaller, args),
    "max": lambda *args: reduce(Larger, args),
    "gamma": Gamma,
    "exp": exponential,
    **{name: getattr(sympy, name) for name in ("log", "sin", "cos", "tanh")},
}
