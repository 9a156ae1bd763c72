"""A model's fractional derivatives as numbers. Beyond this module only the typesetting knows their names."""

import math
from collections.abc import Mapping

from fracepi.errors import StudyError
from fracepi.numerics.dynamics import Operator
from fracepi.study.expressions import evaluate, number, parse
from fracepi.study.fields import check_order
from fracepi.study.model_schema import ModelSection

NORMALISATIONS = {"caputo": "1", "caputo-fabrizio": "1", "atangana-baleanu": "1 - order + order / gamma(order)"}
MAX_DIMENSION = 2


class Derivatives:
    """The keys `operator`, `orders` and `fractal_dimension`. Methods take the model's numbers by name."""

    def __init__(self, section: ModelSection) -> None:
        self.kind, self.states = section.operator.kind, list(section.states)
        self.continuous = section.operator.start == "continuous" and self.kind != "caputo"
        self.normalisation = parse(section.operator.normalisation or NORMALISATIONS[self.kind])
        self.orders = {state: parse(text) for state, text in section.orders.items()}
        self.dimension = parse(section.fractal_dimension)
        self.fractal = self.dimension != number(1)
        self.trees = [self.normalisation, self.dimension, *self.orders.values()]

    def operators(self, known: Mapping[str, float]) -> tuple[Operator, tuple[Operator, ...]]:
        """The operator of the model's `order`, and that of each state."""
        common, own = self._operator(known["order"], known), {}
        for state, tree in self.orders.items():
            try:
                order = check_order(float(evaluate(tree, known)))
            except ValueError as failure:
                raise StudyError(str(failure), key=f"model.orders.{state}") from None
            own[state] = self._operator(order, known)
        if not own:
            return common, (common,) * len(self.states)
        return common, tuple(own.get(state, common) for state in self.states)

    def _operator(self, order: float, known: Mapping[str, float]) -> Operator:
        if self.kind == "caputo":
            return Operator(order)
        size = float(evaluate(self.normalisation, {**known, "order": order}))
        if not 0 < size < math.inf:
            cause = f"the normalisation must be a positive number, found {size:g} at order {order:g}"
            raise StudyError(cause, key="model.operator.normalisation")
        return Operator(order if self.kind == "atangana-baleanu" else 1.0, (1 - order) / size, order / size)

    def fractal_dimension(self, known: Mapping[str, float]) -> float:
        dimension, key = float(evaluate(self.dimension, known)), "model.fractal_dimension"
        if not 0 < dimension <= MAX_DIMENSION:
            raise StudyError(f"the fractal dimension must be in (0, {MAX_DIMENSION}], found {dimension:g}", key=key)
        if self.continuous and dimension != 1:
            raise StudyError(
                "`start: continuous` subtracts the rates at time 0, which a `fractal_dimension` other than 1 makes "
                "infinite or zero; use `start: jump`",
                key=key,
            )
        return dimension
