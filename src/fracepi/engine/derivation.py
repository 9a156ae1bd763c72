"""The Jacobian, the Hamiltonian and its derivatives, derived from a model with sympy."""

from functools import cached_property
from typing import Any

import sympy

from fracepi.engine.functions import SYMBOLIC
from fracepi.study.expressions import Node, fold
from fracepi.study.model import Model

Expr = Any


class Tape:
    """Named intermediate expressions, differentiated by the chain rule.

    Substituting them first would repeat a total such as N in every term, and the work of deriving
    a model would grow with the cube of its size.
    """

    def __init__(self) -> None:
        self.definitions: dict[Expr, Expr] = {}
        self._names: dict[Expr, Expr] = {}
        self._roots: dict[Expr, frozenset[Expr]] = {}
        self._partials: dict[tuple[Expr, Expr], Expr] = {}
        self._totals: dict[tuple[Expr, Expr], Expr] = {}

    def define(self, symbol: Expr, expression: Expr) -> Expr:
        self.definitions[symbol] = expression
        self._roots[symbol] = self.roots(expression)
        return symbol

    def name(self, expression: Expr) -> Expr:
        if expression.is_Atom:
            return expression
        if expression not in self._names:
            self._names[expression] = self.define(internal(f"{len(self._names):07d}"), expression)
        return self._names[expression]

    def roots(self, expression: Expr) -> frozenset[Expr]:
        """The undefined symbols that an expression depends on."""
        return frozenset().union(*(self._roots.get(symbol, {symbol}) for symbol in expression.free_symbols))

    def derivative(self, expression: Expr, variable: Expr) -> Expr:
        terms = []
        for symbol in sorted(expression.free_symbols, key=lambda symbol: symbol.name):
            if symbol == variable:
                terms.append(self._partial(expression, symbol))
            elif variable in self._roots.get(symbol, ()):
                terms.append(self._partial(expression, symbol) * self._total(symbol, variable))
        return sympy.Add(*terms)

    def _partial(self, expression: Expr, symbol: Expr) -> Expr:
        if (expression, symbol) not in self._partials:
            terms = (term for term in sympy.Add.make_args(expression) if term.has(symbol))
            self._partials[expression, symbol] = sympy.Add(*(term.diff(symbol) for term in terms))
        return self._partials[expression, symbol]

    def _total(self, symbol: Expr, variable: Expr) -> Expr:
        if (symbol, variable) not in self._totals:
            self._totals[symbol, variable] = self.name(self.derivative(self.definitions[symbol], variable))
        return self._totals[symbol, variable]

    def substituted(self, expression: Expr, replacements: dict[Expr, Expr]) -> Expr:
        """`expression` with symbols replaced, inside intermediates too."""
        replacements = dict(replacements)
        for symbol, definition in list(self.definitions.items()):
            if definition.free_symbols & replacements.keys():
                replacements[symbol] = self.name(definition.xreplace(replacements))
        return expression.xreplace(replacements)


def internal(name: str) -> Expr:
    """A symbol that cannot clash with a user's name."""
    return sympy.Symbol(f"#{name}")


class System:
    """A model as sympy expressions. The Hamiltonian is H = cost + price * spending + adjoints . derivatives."""

    def __init__(self, model: Model) -> None:
        self.model, self.tape = model, Tape()
        declared = ["t", "order", *model.states, *model.parameters, *model.controls, *model.definitions]
        self.symbols: dict[str, Expr] = {"pi": sympy.pi, **{name: sympy.Symbol(name) for name in declared}}
        for name, tree in model.definitions.items():
            self.tape.define(self.symbols[name], self.expression(tree))
        self.time, self.price = self.symbols["t"], internal("price")
        self.states = [self.symbols[name] for name in model.states]
        self.controls = [self.symbols[name] for name in model.controls]
        self.constants = [
            *(self.symbols[name] for name in model.parameters),
            self.symbols["order"],
            self.price,
        ]
        self.adjoints = [internal(f"adjoint{index:04d}") for index in range(len(self.states))]
        self.scale = self.expression(model.scale)
        self.unscaled = [self.expression(model.equations[name]) for name in model.states]
        self.derivatives = [self.scale * self.tape.name(rate) for rate in self.unscaled]
        self.cost = self.expression(model.cost)
        self.terminal_cost = self.expression(model.terminal_cost)
        self.spending = self.expression(model.spending) if model.spending else self.cost - self._idle_cost()

    def _idle_cost(self) -> Expr:
        """The cost without control. Where zero gives it no value, as in u log(u), a hair above zero."""
        idle = self.tape.substituted(self.cost, dict.fromkeys(self.controls, sympy.S.Zero))
        if any(part.has(sympy.nan, sympy.zoo) for part in (idle, *self.tape.definitions.values())):
            return self.tape.substituted(self.cost, dict.fromkeys(self.controls, sympy.Float(1e-30)))
        return idle

    def expression(self, tree: Node) -> Expr:
        return fold(tree, SYMBOLIC, self.symbols)

    def gradient(self, expression: Expr, variables: list[Expr]) -> list[Expr]:
        return [self.tape.derivative(expression, variable) for variable in variables]

    def jacobian(self, expressions: list[Expr], variables: list[Expr]) -> list[Expr]:
        """Row by row."""
        return [entry for expression in expressions for entry in self.gradient(expression, variables)]

    @cached_property
    def priced_cost(self) -> Expr:
        return self.cost + self.price * self.spending

    @cached_property
    def control_gradient(self) -> list[Expr]:
        dynamics = sympy.Add(*(a * f for a, f in zip(self.adjoints, self.derivatives, strict=True)))
        return self.gradient(self.priced_cost + dynamics, self.controls)

    @cached_property
    def infection_jacobian(self) -> list[Expr]:
        infected = [self.symbols[name] for name in self.model.infected]
        rates = self.model.new_infections
        new = [self.expression(rates[name]) if name in rates else sympy.S.Zero for name in self.model.infected]
        return self.jacobian([self.scale * rate for rate in new], infected)
