"""What an optimum achieves and costs, measured against the run without control."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from fracepi.analysis.control import Optimum, optimal_control
from fracepi.numerics.objective import Point
from fracepi.numerics.refinement import difference_to_error
from fracepi.numerics.schemes import fractional_integral
from fracepi.study.expressions import Node, parse, total
from fracepi.study.fields import BASE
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


def measure(optimum: Optimum, quantity: Callable[[Point], float]) -> Measured:
    """A quantity on the finest grid, with the error that its change from the grid before implies."""
    fine, coarse = (float(quantity(point)) for point in (optimum.solved.solution, optimum.solved.coarse))
    factor = difference_to_error(optimum.method, optimum.values.order)
    # The control is settled only to its residual, which the two grids need not reveal.
    return Measured(fine, factor * abs(fine - coarse) + optimum.residual * abs(fine))


def along(optimum: Optimum, tree: Node, point: Point) -> np.ndarray:
    return optimum.model.evaluate(tree, optimum.values, point.mesh.times, point.states, point.controls)


def integral(optimum: Optimum, expression: str | None) -> Measured:
    if expression is None:
        return MISSING
    return measure(optimum, lambda point: point.mesh.quadrature @ along(optimum, parse(expression), point))


def new_infections(optimum: Optimum, economics: Economics) -> Measured:
    """Counted under the model's own derivative, as the people who leave the susceptible states are."""
    model = optimum.model
    if not (economics.incidence or model.new_infections):
        return MISSING
    rate = parse(economics.incidence) if economics.incidence else total(list(model.new_infections.values()))
    scaled = Node("*", (model.scale, rate))
    order = optimum.values.order
    return measure(optimum, lambda p: fractional_integral(order, p.mesh, along(optimum, scaled, p))[-1])


def baseline(study: Study, variant: str, order: float | None, **options: object) -> Optimum:
    """The uncontrolled run that a variant's effects are measured against, over the variant's horizon."""
    reference = variant if variant == BASE else study.spec.variants[variant].baseline or variant
    horizon = study.section("control", variant).horizon
    return optimal_control(study, [], order, horizon, variant=reference, **options)  # type: ignore[arg-type]


def outcomes(study: Study, optimum: Optimum, uncontrolled: Optimum) -> dict[str, Measured]:
    """`cost` is the study's economic cost, J by default; `spent` is the cost of the intervention alone."""
    objective, idle_objective = (measure(run, lambda point: point.cost) for run in (optimum, uncontrolled))
    found = {
        "objective": objective,
        "averted": MISSING,
        "cost": objective,
        "spent": measure(optimum, lambda point: point.spent),
        "uncontrolled_objective": idle_objective,
        "uncontrolled_cost": idle_objective,
    }
    if not (economics := study.spec.economics):
        return found
    if economics.cost:
        found["cost"], found["uncontrolled_cost"] = (integral(run, economics.cost) for run in (optimum, uncontrolled))
    found["burden"] = integral(optimum, economics.burden)
    idle = optimum.model is uncontrolled.model and not optimum.solved.solution.active.any()
    # With every control at zero the two runs are one, whatever their grids.
    found["averted"] = Measured(0.0) if idle else integral(uncontrolled, economics.burden) - found["burden"]
    infections = new_infections(uncontrolled, economics) - new_infections(optimum, economics)
    found["infections_averted"] = Measured(0.0) if idle and not math.isnan(infections.value) else infections
    found["iar"] = found["averted"] / integral(optimum, economics.recovered)
    found["acer"] = found["cost"] / found["averted"]
    found["icer_against_none"] = (found["cost"] - found["uncontrolled_cost"]) / found["averted"]
    return found
