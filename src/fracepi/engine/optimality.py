"""A model and its optimality system as LaTeX: each equation is a left side and a list of terms."""

import math
from functools import cache
from typing import Any

import sympy

from fracepi import typeset
from fracepi.engine.derivation import Expr, System
from fracepi.study.expressions import ZERO, Node, parse
from fracepi.study.model import Model

MAX_PRINTED_NODES = 3000
MAX_PRINTED_STATES = 40
Equation = tuple[str, list[str]]


def optimality_system(model: Model, fractional: bool, controlled: bool) -> dict[str, list[Equation]]:
    name = typeset.entering_symbols(model)
    derivative = r"{}^{C}D_t^{\alpha}\, %s" if fractional else r"\frac{d%s}{dt}"
    factor = "" if model.scale == parse("1") else rf"\frac{{1}}{{{typeset.expression(model.scale, name)}}}\, "
    blocks = {
        "Model": [(factor + derivative % name(x), typeset.terms(f, name)) for x, f in model.equations.items()],
        "Definitions": [(name(key), typeset.terms(tree, name)) for key, tree in model.definitions.items()],
    }
    if controlled:
        cost = [r"\int_0^T \Big[", *typeset.terms(model.cost, name), r"\Big]\, dt"]
        final = (
            []
            if model.terminal_cost == ZERO
            else [rf"+ \left[{typeset.expression(model.terminal_cost, name)}\right]_{{t = T}}"]
        )
        blocks["Objective"] = [("J", cost + final)]
        if len(model.states) <= MAX_PRINTED_STATES:
            blocks |= _Conditions(model, fractional).blocks()
    return {title: equations for title, equations in blocks.items() if equations}


class _Conditions:
    def __init__(self, model: Model, fractional: bool) -> None:
        self.model, self.fractional, self.system = model, fractional, System(model)
        system, name = self.system, typeset.entering_symbols(model)
        self.names = {symbol: name(key) for key, symbol in system.symbols.items() if symbol.is_Symbol}
        self.names |= {a: rf"\lambda_{{{name(x)}}}" for a, x in zip(system.adjoints, model.states, strict=True)}
        self.inline, self.size = cache(self._inline), cache(self._size)
        adjoint = dict(zip(model.states, system.adjoints, strict=True))
        # Grouped by flow, the adjoint equations are half as long as when grouped by state.
        pairs: list[tuple[Expr, Node]] = [
            (adjoint.get(flow.to or "", 0) - adjoint.get(flow.origin or "", 0), parse(flow.rate))
            for flow in model.section.flows
        ] or [(adjoint[state], tree) for state, tree in model.equations.items()]
        self.parts = [
            (sympy.S.One, system.cost),
            *((system.scale * a, system.expression(f)) for a, f in pairs),
        ]

    def _inline(self, expression: Expr) -> Expr:
        """Write out the intermediates that the derivation named; the user's own names stay."""
        hidden = expression.free_symbols - self.names.keys()
        return expression.xreplace({s: self.inline(self.system.tape.definitions[s]) for s in hidden})

    def _size(self, expression: Expr) -> int:
        if expression.is_Symbol and expression not in self.names:
            return self.size(self.system.tape.definitions[expression])
        return 1 + sum(map(self.size, expression.args))

    def latex(self, expression: Expr) -> str:
        if self.size(expression) > MAX_PRINTED_NODES:
            return r"\cdots"
        return str(sympy.latex(self.inline(expression), symbol_names=self.names))

    def partial(self, variable: Expr) -> list[Expr]:
        """The terms of the Hamiltonian's derivative."""
        found = (weight * self.system.tape.derivative(part, variable) for weight, part in self.parts)
        return [term for term in found if term != 0]

    def terms(self, parts: list[Expr]) -> list[str]:
        return typeset.signed([self.latex(part) for part in parts]) or ["0"]

    def blocks(self) -> dict[str, list[Equation]]:
        system = self.system
        backward = r"{}_t D_T^{\alpha}\, %s" if self.fractional else r"-\frac{d%s}{dt}"
        final = r"{}_t I_T^{1-\alpha}\, %s \big|_{t = T}" if self.fractional else "%s(T)"
        pairs = list(zip(system.adjoints, system.states, strict=True))
        ends = [(a, system.tape.derivative(system.terminal_cost, x)) for a, x in pairs]
        return {
            "Adjoint equations": [(backward % self.names[a], self.terms(self.partial(x))) for a, x in pairs],
            "Final conditions": [(final % self.names[a], [self.latex(end)]) for a, end in ends]
            if any(end != 0 for _, end in ends)
            else [(final % r"\lambda", ["0"])],
            "Control law": [equation for name in self.model.controls for equation in self.control_law(name)],
        }

    def control_law(self, control: str) -> list[Equation]:
        tape, u = self.system.tape, self.system.symbols[control]
        bounds, symbol = self.model.section.controls[control].bounds, self.names[u]
        lower, upper = map(typeset.number, bounds)
        parts = self.partial(u)
        curvature = tape.derivative(sympy.Add(*parts), u)
        slope = rf"\frac{{\partial H}}{{\partial {symbol}}}"
        if curvature == 0:
            law = rf"{lower} \text{{ where }} {slope} > 0, \quad {upper} \text{{ where }} {slope} < 0"
            return [(f"{{{symbol}}}^*", [law]), (slope, self.terms(parts))]
        if u in tape.roots(curvature):
            law = rf"\arg\min_{{{lower} \le {symbol} \le {upper}}} H"
            return [(f"{{{symbol}}}^*", [law]), (slope, self.terms(parts))]
        at_zero = [tape.substituted(part, {u: sympy.S.Zero}) if u in tape.roots(part) else part for part in parts]
        free = law = rf"\tilde{{{symbol}}}"
        for function, bound in zip((r"\max", r"\min"), bounds, strict=True):
            law = rf"{function}\left({typeset.number(bound)}, {law}\right)" if math.isfinite(bound) else law
        return [
            (f"{{{symbol}}}^*", [law]),
            (free, self.terms([-part / curvature for part in at_zero if part != 0])),
        ]


def as_latex(variants: dict[str, dict[str, Any]]) -> str:
    """A fragment for a document that loads amsmath."""
    lines = []
    for label, blocks in variants.items():
        lines += [rf"\subsection*{{{typeset.latex_text(label)}}}"] * (len(variants) > 1)
        for title, equations in blocks.items():
            rows = " \\\\\n".join(f"  {left} &= {_wrapped(terms)}" for left, terms in equations)
            lines += [rf"\subsubsection*{{{title}}}", r"\begin{align*}", rows, r"\end{align*}"]
    return "\n".join(lines) + "\n"


def _wrapped(terms: list[str]) -> str:
    lines = [""]
    for term in terms:
        if lines[-1] and len(lines[-1]) + len(term) > 220:
            lines.append("")
        lines[-1] += f" {term}"
    return " \\\\\n    &\\quad".join(lines).strip()
