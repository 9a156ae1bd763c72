"""A model's Hamiltonian in plain sympy, and the terms by which a printed formula differs from a derived one."""

import random
from collections.abc import Mapping
from typing import Any

import sympy

from fracepi.claims.wording import listed
from fracepi.errors import StudyError
from fracepi.study.expressions import ARITHMETIC, fold, parse
from fracepi.study.model import Model
from fracepi.study.sections.as_run import adjoint_names

Expr = Any
MAX_NAMED = 4
"""Terms in one sentence."""
TRIALS = 3
"""Random points at which a difference must vanish. Terms may cancel in ways that expanding them does not show."""
_OPERATIONS = {
    **ARITHMETIC,
    "number": lambda value: sympy.Rational(repr(float(value))),
    **{name: getattr(sympy, name) for name in ("exp", "log", "sqrt", "sin", "cos", "tanh", "gamma")},
    **{"abs": sympy.Abs, "min": sympy.Min, "max": sympy.Max},
}


class Hamiltonian:
    """H = cost + adjoints . rates, without the model's `scale`, as papers write it.

    A definition that is a sum, such as a total population, keeps its name, so that terms stay short.
    """

    def __init__(self, model: Model, abbreviations: Mapping[str, str]) -> None:
        declared = ["t", "order", *model.states, *model.parameters, *model.controls, *model.section.inputs]
        self.known: dict[str, Expr] = {"pi": sympy.pi, **{name: sympy.Symbol(name, real=True) for name in declared}}
        self.totals: dict[Expr, Expr] = {}
        for name, tree in model.definitions.items():
            self.known[name] = fold(tree, _OPERATIONS, self.known)
            if self.known[name].is_Add and all(term.is_Symbol for term in self.known[name].args):
                symbol = sympy.Symbol(name, real=True)
                self.totals[symbol], self.known[name] = self.known[name].xreplace(self.totals), symbol
        self.adjoints = [sympy.Symbol(f"lambda_{state}") for state in model.states]
        rates = (fold(model.equations[state], _OPERATIONS, self.known) for state in model.states)
        self.value = fold(model.cost, _OPERATIONS, self.known)
        self.value += sympy.Add(*(adjoint * rate for adjoint, rate in zip(self.adjoints, rates, strict=True)))
        self.known = {name: self.adjoints[i] for name, i in adjoint_names(model.states).items()} | self.known
        for name, text in abbreviations.items():
            self.known[name] = self.read(text)

    def read(self, text: str) -> Expr:
        return fold(parse(text), _OPERATIONS, self.known)

    def slope(self, expression: Expr, name: str) -> Expr:
        variable = self.known[name]
        through = (expression.diff(total) * parts.diff(variable) for total, parts in self.totals.items())
        return expression.diff(variable) + sympy.Add(*through)

    def adjoint_difference(self, state: str, printed: str, forward: bool) -> str:
        """Empty if the printed right-hand side is the derived one."""
        derived = self.slope(self.value, state)
        return self._difference(self.read(printed), -derived if forward else derived)

    def law_difference(self, control: str, printed: str) -> str:
        slope, symbol = self.slope(self.value, control), self.known[control]
        curvature = self.slope(slope, control)
        if self._vanishes(curvature):
            raise StudyError(f"H is linear in '{control}', so its law is a switch between bounds and has no formula")
        if symbol not in curvature.free_symbols:
            return self._difference(self.read(printed), -slope.subs(symbol, 0) / curvature)
        if self._vanishes(slope.subs(symbol, self.read(printed))):
            return ""
        return f"It does not make the slope of H vanish, which is {_text(slope)}."

    def _difference(self, printed: Expr, derived: Expr) -> str:
        extra, missing = self._unmatched(printed, derived)
        if not (extra or missing):
            return ""
        if self._vanishes(printed + derived):
            return "Every term has the opposite sign."
        if not missing:
            return f"It has {_terms(extra)}, which the derivation does not give."
        if not extra:
            return f"It lacks {_terms(missing)}."
        return f"It has {_terms(extra)} where the derivation gives {_terms(missing)}."

    def _unmatched(self, printed: Expr, derived: Expr) -> tuple[list[Expr], list[Expr]]:
        """The terms that only the first has, and only the second, in those adjoints whose coefficients differ."""
        first, second = (set(sympy.Add.make_args(sympy.expand(side))) - {0} for side in (printed, derived))
        groups: dict[frozenset[Expr], tuple[list[Expr], list[Expr]]] = {}
        for side, terms in enumerate((first - second, second - first)):
            for term in sorted(terms, key=str):
                groups.setdefault(frozenset(term.free_symbols & set(self.adjoints)), ([], []))[side].append(term)
        differing = [pair for pair in groups.values() if not self._vanishes(sum(pair[0], sympy.S.Zero) - sum(pair[1]))]
        return [term for pair in differing for term in pair[0]], [term for pair in differing for term in pair[1]]

    def _vanishes(self, expression: Expr) -> bool:
        expression, generator = expression.xreplace(self.totals), random.Random(0)
        symbols = sorted(expression.free_symbols, key=str)
        points = ({s: sympy.Float(generator.uniform(0.1, 0.9), 40) for s in symbols} for _ in range(TRIALS))
        return all(abs(complex(expression.xreplace(point).evalf(40))) < 1e-25 for point in points)


def _text(term: Expr) -> str:
    return str(term).replace("**", "^").replace("*", " * ").replace("/", " / ")


def _terms(terms: list[Expr]) -> str:
    named = [_text(term) for term in terms[:MAX_NAMED]]
    return listed([*named, f"{len(terms) - MAX_NAMED} more"] if len(terms) > MAX_NAMED else named)
