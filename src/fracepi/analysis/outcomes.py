"""What a strategy achieves and costs, measured against the run without control."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from fracepi.analysis.control import Optimum, optimal_control
from fracepi.engine.compiled import dynamics
from fracepi.numerics.mesh import Mesh
from fracepi.numerics.refinement import Refined, difference_to_error
from fracepi.numerics.schemes import accumulated
from fracepi.study.expressions import Node, parse, total
from fracepi.study.fields import BASE
from fracepi.study.model import Model, Values
from fracepi.study.sections.economics import Economics
from fracepi.study.study import Study


@dataclass(frozen=True)
class Measured:
    """A number and its estimated numerical error, which arithmetic carries along to first order."""

    value: float
    error: float = 0.0

    def __sub__(self, other: "Measured") -> "Measured":
        return Measured(self.value - other.value, self.error + other.error)

    def __truediv__(self, other: "Measured") -> "Measured":
        if not other.value:
            return MISSING
        quotient = self.value / other.value
        return Measured(quotient, (self.error + abs(quotient) * other.error) / abs(other.value))

    def beside(self, converged: "Measured") -> "Measured":
        """A fixed-grid value, with its distance from the converged one as its error."""
        return Measured(self.value, abs(self.value - converged.value) + converged.error)


MISSING = Measured(math.nan, math.nan)


def as_columns(numbers: Mapping[str, Measured]) -> dict[str, float]:
    return {name + end: x for name, m in numbers.items() for end, x in (("", m.value), ("_error", m.error))}


class Controlled(Protocol):
    """An optimum, or a run under a frozen schedule.

    Each of its two solutions has a `mesh`, `states`, `controls`, J as its `cost`, and what it `spent`.
    """

    @property
    def model(self) -> Model: ...
    @property
    def values(self) -> Values: ...
    @property
    def solved(self) -> Refined[Any]: ...
    @property
    def method(self) -> str: ...
    @property
    def residual(self) -> float: ...


def measure(optimum: Controlled, quantity: Callable[[Any], float]) -> Measured:
    """A quantity on the finest grid, with the error that its change from the grid before implies."""
    fine, coarse = (float(quantity(point)) for point in (optimum.solved.solution, optimum.solved.coarse))
    factor = difference_to_error(optimum.method, optimum.values.order)
    # The control is settled only to its residual, which the two grids need not reveal.
    return Measured(fine, factor * abs(fine - coarse) + optimum.residual * abs(fine))


def along(optimum: Controlled, tree: Node, point: Any) -> np.ndarray:
    return optimum.model.evaluate(tree, optimum.values, point.mesh.times, point.states, point.controls)


def accrued(mesh: Mesh, rate: np.ndarray, discount: float = 0.0) -> float:
    """The integral of a rate that is given at the nodes, with the weight exp(-discount * t)."""
    return float(mesh.quadrature @ (rate * np.exp(-discount * mesh.times) if discount else rate))


def integral(optimum: Controlled, expression: str | None, discount: float = 0.0) -> Measured:
    if expression is None:
        return MISSING
    tree = parse(expression)
    return measure(optimum, lambda point: accrued(point.mesh, along(optimum, tree, point), discount))


def spending_rate(
    model: Model, values: Values, times: np.ndarray, states: np.ndarray, controls: np.ndarray
) -> np.ndarray:
    """`control.spending`, or else what the controls add to the running cost."""
    if model.spending:
        return model.evaluate(model.spending, values, times, states, controls)
    idle = model.evaluate(model.cost, values, times, states)
    if np.isnan(idle).any():  # as in u log(u), which has a value only a hair above zero
        idle = model.evaluate(model.cost, values, times, states, np.full(controls.shape, 1e-30))
    return model.evaluate(model.cost, values, times, states, controls) - idle


def objective_value(
    model: Model, values: Values, mesh: Mesh, states: np.ndarray, controls: np.ndarray, discount: float
) -> float:
    """J, at any rate of discount."""
    running = accrued(mesh, model.evaluate(model.cost, values, mesh.times, states, controls), discount)
    terminal = model.evaluate(model.terminal_cost, values, mesh.times, states, controls)[-1]
    return running + float(terminal) * math.exp(-discount * mesh.horizon)


def new_infections(optimum: Controlled, economics: Economics) -> Measured:
    """Counted under the model's own derivative, as the people who leave the susceptible states are."""
    model = optimum.model
    if not (economics.incidence or model.new_infections):
        return MISSING
    rate = parse(economics.incidence) if economics.incidence else total(list(model.new_infections.values()))
    scaled, discount = Node("*", (model.scale, rate)), economics.discount.burden
    system, idle_rate = dynamics(model, optimum.values), None
    if system.continuous_start:
        idle_rate = float(model.evaluate(scaled, optimum.values, np.zeros(1), optimum.values.initial[None])[0])

    def counted(point: Any) -> float:
        so_far = accumulated(system, point.mesh, along(optimum, scaled, point), idle_rate)
        # By parts, since below order 1 the count has no finite slope at the start.
        last = so_far[-1] * math.exp(-discount * point.mesh.horizon)
        return last + discount * accrued(point.mesh, so_far, discount)

    return measure(optimum, counted)


def baseline_variant(study: Study, variant: str) -> str:
    """The variant whose uncontrolled run a variant's effects are measured against."""
    return variant if variant == BASE else study.spec.variants[variant].baseline or variant


def baseline(study: Study, variant: str, order: float | None, **options: Any) -> Optimum:
    """The uncontrolled run that a variant's effects are measured against, over the variant's horizon."""
    horizon = study.section("control", variant).horizon
    return optimal_control(study, [], order, horizon, variant=baseline_variant(study, variant), **options)


def spent(optimum: Controlled, discount: float = 0.0) -> Measured:
    """The cost of the intervention alone."""
    if not discount:
        return measure(optimum, lambda point: point.spent)

    def discounted(point: Any) -> float:
        rate = spending_rate(optimum.model, optimum.values, point.mesh.times, point.states, point.controls)
        return accrued(point.mesh, rate, discount)

    return measure(optimum, discounted)


def _cost(run: Controlled, economics: Economics | None) -> Measured:
    if economics and economics.cost:
        return integral(run, economics.cost, economics.discount.cost)
    if economics and (rate := economics.discount.cost):
        return measure(run, lambda p: objective_value(run.model, run.values, p.mesh, p.states, p.controls, rate))
    return measure(run, lambda point: point.cost)


def totals(study: Study, run: Controlled) -> dict[str, Measured]:
    """What a run is compared with another by."""
    economics = study.spec.economics
    found = {"objective": measure(run, lambda point: point.cost), "cost": _cost(run, economics)}
    if economics:
        found["burden"] = integral(run, economics.burden, economics.discount.burden)
        found["infections"] = new_infections(run, economics)
    return found


def outcomes(
    study: Study, optimum: Controlled, uncontrolled: Controlled, idle: Mapping[str, Measured] | None = None
) -> dict[str, Measured]:
    """`cost` is the study's economic cost, J by default; `spent` is the cost of the intervention alone.

    `economics.discount` bears on every number but the two objectives. `idle` is the `totals` of the uncontrolled
    run, if they are at hand.
    """
    economics, idle = study.spec.economics, idle or totals(study, uncontrolled)
    own = idle if optimum is uncontrolled else totals(study, optimum)
    found = {
        "objective": own["objective"],
        "averted": MISSING,
        "cost": own["cost"],
        "spent": spent(optimum, economics.discount.cost if economics else 0.0),
        "uncontrolled_objective": idle["objective"],
        "uncontrolled_cost": idle["cost"],
    }
    if not economics:
        return found
    found["burden"], found["averted"] = own["burden"], idle["burden"] - own["burden"]
    found["infections_averted"] = idle["infections"] - own["infections"]
    # With every control at zero the two runs are one, whatever their grids.
    if optimum.model is uncontrolled.model and not optimum.solved.solution.controls.any():
        found["averted"] = Measured(0.0)
        if not math.isnan(found["infections_averted"].value):
            found["infections_averted"] = Measured(0.0)
    found["iar"] = found["averted"] / integral(optimum, economics.recovered, economics.discount.burden)
    found["acer"] = found["cost"] / found["averted"]
    found["icer_against_none"] = (found["cost"] - found["uncontrolled_cost"]) / found["averted"]
    return found
