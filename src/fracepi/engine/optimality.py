"""A model and its optimality system as LaTeX: each equation is a left side and a list of terms."""

import math
from functools import cache
from typing import Any

import sympy

from fracepi import typeset
from fracepi.engine.derivation import Expr, System, internal
from fracepi.study.expressions import ZERO, Node, parse
from fracepi.study.model import Model

MAX_PRINTED_NODES = 3000
MAX_PRINTED_STATES = 40
INITIALS = {"caputo": "C", "caputo-fabrizio": "CF", "atangana-baleanu": "ABC"}
Equation = tuple[str, list[str]]


def optimality_system(model: Model, fractional: bool, controlled: bool) -> dict[str, list[Equation]]:
    """The blocks of equations by title. Unless `fractional`, the model's `order` is written as 1."""
    name, notation = typeset.entering_symbols(model), _Notation(model, fractional)
    factor = "" if model.scale == parse("1") else rf"\frac{{1}}{{{typeset.expression(model.scale, name)}}}\, "
    if model.derivatives.fractal:
        factor += r"\frac{1}{m(t)}\, "
    blocks = {
        "Operator": notation.definition(),
        "Model": [(factor + notation.forward(x, name(x)), typeset.terms(f, name)) for x, f in model.equations.items()],
        "Definitions": [(name(key), typeset.terms(tree, name)) for key, tree in model.definitions.items()],
        "History": _history(model),
    }
    if controlled:
        blocks |= _objective(model)
        if len(model.states) <= MAX_PRINTED_STATES:
            blocks |= _Conditions(model, notation).blocks()
    return {title: equations for title, equations in blocks.items() if equations}


def _history(model: Model) -> list[Equation]:
    name, found = typeset.entering_symbols(model), []
    for variable in dict.fromkeys(lag.args[0].value for lag in model.lags.values()):
        before = f"{name(variable)}(0)" if variable in model.states else "0"
        if variable in model.history:
            before = typeset.expression(
                model.history[variable], lambda x: name(x) + ("(0)" if x in model.states else "")
            )
        found.append((f"{name(variable)}(t)", [before, r"\quad \text{for } t < 0"]))
    return found


def _objective(model: Model) -> dict[str, list[Equation]]:
    name, rate = typeset.entering_symbols(model), typeset.number(model.discount)
    running, final = (rf"e^{{-{rate}\, {time}}} " if model.discount else "" for time in "tT")
    cost = [rf"\int_0^T {running}\Big[", *typeset.terms(model.cost, name), r"\Big]\, dt"]
    if model.terminal_cost != ZERO:
        cost.append(rf"+ {final}\left[{typeset.expression(model.terminal_cost, name)}\right]_{{t = T}}")
    constraints = []
    for index, excess in enumerate(model.constraints):
        when = (
            r"\text{at all times, with multiplier } \mu"
            if index < model.path_constraints
            else r"\text{at } t = T \text{, with multiplier } \nu"
        )
        constraints.append((f"g_{{{index + 1}}}", [*typeset.terms(excess, name), rf"\quad {when}_{{{index + 1}}}"]))
    return {"Objective": [("J", cost)], "Constraints": constraints}


class _Notation:
    """How the derivative of each state, and of its adjoint, is written."""

    def __init__(self, model: Model, fractional: bool) -> None:
        self.derivatives, self.name = model.derivatives, typeset.symbols(model)
        self.kind = model.derivatives.kind
        self.orders = dict.fromkeys(model.states, r"\alpha" if fractional else "1")
        self.orders |= {state: typeset.expression(tree, self.name) for state, tree in model.derivatives.orders.items()}
        self.local = self.kind != "caputo" and set(self.orders.values()) != {"1"}

    def forward(self, state: str, symbol: str) -> str:
        if self.orders[state] == "1":
            return rf"\frac{{d{symbol}}}{{dt}}"
        return rf"{{}}^{{{INITIALS[self.kind]}}}D_t^{{{self.orders[state]}}}\, {symbol}"

    def backward(self, state: str, symbol: str) -> str:
        if self.orders[state] == "1":
            return rf"-\frac{{d{symbol}}}{{dt}}"
        kind = f"^{{{INITIALS[self.kind]}}}" if self.local else ""
        return rf"{{}}{kind}_t D_T^{{{self.orders[state]}}}\, {symbol}"

    def final(self, state: str, symbol: str) -> str:
        if self.orders[state] == "1":
            return f"{symbol}(T)"
        return rf"{{}}_t I_T^{{1-{self.orders[state]}}}\, {symbol} \big|_{{t = T}}"

    def definition(self) -> list[Equation]:
        """What a derivative with a local term means, for a state x with right-hand side f; and the fractal factor."""
        found = []
        if self.local:
            now = "\\left(f(t) - f(0)\\right)" if self.derivatives.continuous else "f(t)"
            integral = r"I_t^{\alpha} f" if self.kind == "atangana-baleanu" else r"\int_0^t f\, ds"
            terms = ["x(0)", rf"+ \frac{{1 - \alpha}}{{B}}\, {now}", rf"+ \frac{{\alpha}}{{B}}\, {integral}"]
            meaning = rf"\quad \text{{solves }} {{}}^{{{INITIALS[self.kind]}}}D_t^{{\alpha}}\, x = f"
            found += [("x(t)", [*terms, meaning]), ("B", typeset.terms(self.derivatives.normalisation, self.name))]
        if self.derivatives.fractal:
            dimension = typeset.expression(self.derivatives.dimension, self.name)
            found.append(("m(t)", [r"d\, t^{d - 1}", rf"\quad \text{{with }} d = {dimension}"]))
        return found

    def adjoint_definition(self, has_final_cost: bool) -> Equation:
        """With a local term this takes the place of the final conditions."""
        fractional = self.kind == "atangana-baleanu"
        integral = r"{}_t I_T^{\alpha}\, h" if fractional else r"\int_t^T h\, ds"
        terms = [r"\frac{1 - \alpha}{B}\, h(t)", rf"+ \frac{{\alpha}}{{B}}\, {integral}"]
        if has_final_cost:
            kernel = r"\frac{(T - t)^{\alpha - 1}}{\Gamma(\alpha)}" if fractional else ""
            impulse = r"\left(1 - \frac{1 - \alpha}{B}\, f_x^\top\right)^{-1} \varphi_x"
            terms.append(rf"+ \frac{{\alpha}}{{B}}\, {kernel} {impulse}")
        meaning = rf"\quad \text{{solves }} {{}}^{{{INITIALS[self.kind]}}}_t D_T^{{\alpha}}\, \lambda = h"
        return r"\lambda(t)", [*terms, meaning]


class _WrittenSystem(System):
    """Each lagged value is a variable of its own."""

    def _lagged(self, text: str, lag: Node) -> Expr:
        self.symbols[text] = sympy.Symbol(text)
        return self.symbols[text]


class _Conditions:
    def __init__(self, model: Model, notation: _Notation) -> None:
        self.model, self.notation, self.system = model, notation, _WrittenSystem(model, driven=True)
        system, name = self.system, typeset.entering_symbols(model)
        self.names = {symbol: name(key) for key, symbol in system.symbols.items() if symbol.is_Symbol}
        self.names |= {system.symbols[text]: typeset.expression(lag, name) for text, lag in model.lags.items()}
        if model.derivatives.fractal:
            self.names[system.fractal] = "m(t)"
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
            *((system.scale * system.fractal * a, system.expression(f)) for a, f in pairs),
        ]
        self.final_parts = [(sympy.S.One, system.terminal_cost)]
        for index, excess in enumerate(model.constraints):
            along, multiplier = index < model.path_constraints, internal(f"multiplier{index}")
            self.names[multiplier] = rf"\{'mu' if along else 'nu'}_{{{index + 1}}}"
            (self.parts if along else self.final_parts).append((multiplier, system.expression(excess)))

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

    def later(self, variable: str, sign: Expr = 1) -> list[str]:
        """The terms that a variable's lags add to the Hamiltonian's derivative, times `sign`."""
        found, name = [], typeset.entering_symbols(self.model)
        for text, lag in self.model.lags.items():
            if lag.args[0].value == variable and (parts := self.partial(self.system.symbols[text])):
                then, inner = f"t + {typeset.expression(lag.args[1], name)}", " ".join(self.terms(parts))
                factor = "" if sign == 1 else rf"\left({self.latex(sign)}\right) "
                found.append(rf"{factor}\left[{then} \le T\right] \left({inner}\right)\Big|_{{{then}}}")
        return found

    def slope(self, variable: str) -> list[str]:
        now = [self.latex(part) for part in self.partial(self.system.symbols[variable])]
        return typeset.signed(now + self.later(variable)) or ["0"]

    def blocks(self) -> dict[str, list[Equation]]:
        notation, derivative = self.notation, self.system.tape.derivative
        adjoints = {x: self.names[a] for x, a in zip(self.model.states, self.system.adjoints, strict=True)}
        ends = {
            x: sympy.Add(*(weight * derivative(part, self.system.symbols[x]) for weight, part in self.final_parts))
            for x in adjoints
        }
        has_final_cost = any(end != 0 for end in ends.values())
        if notation.local:
            final = [notation.adjoint_definition(has_final_cost)]
            final += [
                (rf"\varphi_{{{self.names[self.system.symbols[x]]}}}", [self.latex(end)])
                for x, end in ends.items()
                if end != 0
            ]
        elif has_final_cost or self.model.section.orders:
            final = [(notation.final(x, adjoints[x]), [self.latex(end)]) for x, end in ends.items()]
        else:
            final = [(notation.final(self.model.states[0], r"\lambda"), ["0"])]
        return {
            "Adjoint equations": [(notation.backward(x, adjoint), self.slope(x)) for x, adjoint in adjoints.items()],
            "Final conditions": final,
            "Control law": [equation for name in self.model.controls for equation in self.control_law(name)],
        }

    def control_law(self, control: str) -> list[Equation]:
        tape, u = self.system.tape, self.system.symbols[control]
        bounds, symbol = self.model.section.controls[control].bounds, self.names[u]
        lower, upper = map(typeset.number, bounds)
        parts = self.partial(u)
        curvature = tape.derivative(sympy.Add(*parts), u)
        slope = rf"\frac{{\partial H}}{{\partial {symbol}}}"
        lagged = [self.system.symbols[text] for text, lag in self.model.lags.items() if lag.args[0].value == control]
        curved_later = any(tape.derivative(sympy.Add(*self.partial(past)), past) != 0 for past in lagged)
        if curvature == 0 and not curved_later:
            law = rf"{lower} \text{{ where }} {slope} > 0, \quad {upper} \text{{ where }} {slope} < 0"
            return [(f"{{{symbol}}}^*", [law]), (slope, self.slope(control))]
        if curved_later or u in tape.roots(curvature):
            law = rf"\arg\min_{{{lower} \le {symbol} \le {upper}}} H"
            return [(f"{{{symbol}}}^*", [law]), (slope, self.slope(control))]
        at_zero = [tape.substituted(part, {u: sympy.S.Zero}) if u in tape.roots(part) else part for part in parts]
        now = [self.latex(-part / curvature) for part in at_zero if part != 0]
        free = law = rf"\tilde{{{symbol}}}"
        for function, bound in zip((r"\max", r"\min"), bounds, strict=True):
            law = rf"{function}\left({typeset.number(bound)}, {law}\right)" if math.isfinite(bound) else law
        return [
            (f"{{{symbol}}}^*", [law]),
            (free, typeset.signed(now + self.later(control, -1 / curvature)) or ["0"]),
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
