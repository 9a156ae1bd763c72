"""The Jacobian, the Hamiltonian and its derivatives, derived from a model with sympy."""

from functools import cache, cached_property
from typing import Any

import sympy

from fracepi.engine.functions import SYMBOLIC
from fracepi.study import lags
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
        self._terms, self._routes = cache(self._find_terms), cache(self._find_routes)

    def define(self, symbol: Expr, expression: Expr) -> Expr:
        self.definitions[symbol] = expression
        self._roots[symbol] = self.roots(expression)
        return symbol

    def varying(self, symbol: Expr) -> Expr:
        """Mark a constant that the solver sets at each node, so that nothing is computed from it in advance."""
        self._roots[symbol] = frozenset({symbol, internal("node")})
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
        for symbol in self._routes(expression).get(variable, ()):
            partial = self._partial(expression, symbol)
            terms.append(partial if symbol == variable else partial * self._total(symbol, variable))
        return sympy.Add(*terms)

    def _find_terms(self, expression: Expr) -> dict[Expr, list[Expr]]:
        """For each symbol of a sum, the terms that hold it."""
        found: dict[Expr, list[Expr]] = {}
        for term in sympy.Add.make_args(expression):
            for symbol in term.free_symbols:
                found.setdefault(symbol, []).append(term)
        return found

    def _find_routes(self, expression: Expr) -> dict[Expr, list[Expr]]:
        """For each root, the symbols through which the expression depends on it."""
        found: dict[Expr, list[Expr]] = {}
        for symbol in sorted(self._terms(expression), key=lambda symbol: symbol.name):
            for root in self._roots.get(symbol, frozenset()) | {symbol}:
                found.setdefault(root, []).append(symbol)
        return found

    def _partial(self, expression: Expr, symbol: Expr) -> Expr:
        if (expression, symbol) not in self._partials:
            terms = self._terms(expression)[symbol]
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
    """A model as sympy expressions. The Hamiltonian is H = cost + price * spending + adjoints . derivatives.

    By default a lagged variable is the variable itself and there is no fractal factor, as at a steady state.
    A `driven` system reads both from `drivers`: constants that the solver sets at each node. There a lagged
    value is `past + share * present`, since a delay shorter than the step reaches into the unknown node.
    """

    def __init__(self, model: Model, driven: bool = False) -> None:
        self.model, self.tape, self.driven = model, Tape(), driven and bool(model.lags)
        inputs = list(model.section.inputs)
        declared = ["t", "order", *model.states, *model.parameters, *model.controls, *inputs, *model.definitions]
        self.symbols: dict[str, Expr] = {"pi": sympy.pi, **{name: sympy.Symbol(name) for name in declared}}
        self.drivers: list[Expr] = []
        self.pasts = [self._lagged(text, lag) for text, lag in model.lags.items()] if driven else []
        self.drivers += [self.tape.varying(self.symbols[name]) for name in inputs]
        self.fractal = self._driver() if driven and model.derivatives.fractal else sympy.S.One
        for name, tree in model.definitions.items():
            self.tape.define(self.symbols[name], self.expression(tree))
        self.time, self.price = self.symbols["t"], internal("price")
        self.states = [self.symbols[name] for name in model.states]
        self.controls = [self.symbols[name] for name in model.controls]
        self.constants = [
            *(self.symbols[name] for name in model.parameters),
            self.symbols["order"],
            self.price,
            *self.drivers,
        ]
        self.adjoints = [internal(f"adjoint{index:04d}") for index in range(len(self.states))]
        self.scale = self.expression(model.scale)
        self.unscaled = [self.expression(model.equations[name]) for name in model.states]
        self.derivatives = [self.scale * self.fractal * self.tape.name(rate) for rate in self.unscaled]
        self.cost = self.expression(model.cost)
        self.terminal_cost = self.expression(model.terminal_cost)
        self.spending = self.expression(model.spending) if model.spending else self.cost - self._idle_cost()
        if model.discount:
            weight = sympy.exp(-model.discount * self.time)
            self.cost, self.terminal_cost = weight * self.cost, weight * self.terminal_cost

    def _driver(self) -> Expr:
        self.drivers.append(self.tape.varying(internal(f"driver{len(self.drivers):04d}")))
        return self.drivers[-1]

    def _lagged(self, text: str, lag: Node) -> Expr:
        """Define the symbol of a lag, and return that of its past part."""
        past, share = self._driver(), self._driver()
        self.symbols[text] = self.tape.define(sympy.Symbol(text), past + share * self.symbols[lag.args[0].value])
        return past

    def _idle_cost(self) -> Expr:
        """The cost without control. Where zero gives it no value, as in u log(u), a hair above zero."""
        lagged = zip(self.pasts, self.model.lags.values(), strict=False)
        efforts = self.controls + [past for past, lag in lagged if lag.args[0].value in self.model.controls]
        idle = self.tape.substituted(self.cost, dict.fromkeys(efforts, sympy.S.Zero))
        if any(part.has(sympy.nan, sympy.zoo) for part in (idle, *self.tape.definitions.values())):
            return self.tape.substituted(self.cost, dict.fromkeys(efforts, sympy.Float(1e-30)))
        return idle

    def expression(self, tree: Node) -> Expr:
        return fold(lags.named(tree, self.model.lags) if self.driven else tree, SYMBOLIC, self.symbols)

    def gradient(self, expression: Expr, variables: list[Expr]) -> list[Expr]:
        return [self.tape.derivative(expression, variable) for variable in variables]

    def sparse_jacobian(self, expressions: list[Expr], variables: list[Expr]) -> dict[int, Expr]:
        """The entries that are not zero, by their place when listed row by row."""
        columns, entries = {variable: column for column, variable in enumerate(variables)}, {}
        for row, expression in enumerate(expressions):
            for column in sorted(columns[root] for root in self.tape.roots(expression) if root in columns):
                if (entry := self.tape.derivative(expression, variables[column])) != 0:
                    entries[row * len(variables) + column] = entry
        return entries

    def jacobian(self, expressions: list[Expr], variables: list[Expr]) -> list[Expr]:
        """Row by row."""
        entries = [sympy.S.Zero] * (len(expressions) * len(variables))
        for place, entry in self.sparse_jacobian(expressions, variables).items():
            entries[place] = entry
        return entries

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
