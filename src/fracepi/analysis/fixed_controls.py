"""Controls that a strategy sets by an expression, in place of optimising them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from fracepi.engine.compiled import dynamics
from fracepi.numerics.dynamics import Dynamics
from fracepi.study.expressions import Node, parse
from fracepi.study.model import Model, Values
from fracepi.study.model_schema import Quantity
from fracepi.study.sections.control import ControlSection


@dataclass(frozen=True)
class FixedControls:
    """What the compiled equations are given for each control, and what the controls then are."""

    model: Model
    section: ControlSection
    values: Values
    expressions: Mapping[str, str]
    given: dict[int, Node]
    """By the control's index, those that are passed to the equations as numbers."""
    built_in: dict[int, Node]
    """Those that are part of the equations, so that their derivatives and their pulses are seen."""

    def inputs(self, times: np.ndarray) -> np.ndarray:
        inputs = np.zeros((len(times), len(self.model.controls)))
        no_states = np.zeros((len(times), len(self.model.states)))
        for index, tree in self.given.items():
            inputs[:, index] = self.model.evaluate(tree, self.values, times, no_states)
        inputs[:, list(self.built_in)] = 1.0
        return inputs

    def controls(self, times: np.ndarray, states: np.ndarray, inputs: np.ndarray) -> np.ndarray:
        controls = inputs.copy()
        for index, tree in self.built_in.items():
            controls[:, index] = self.model.evaluate(tree, self.values, times, states)
        return controls


def fix_controls(
    model: Model, section: ControlSection, values: Values, fixed: Mapping[str, str]
) -> tuple[Model, FixedControls]:
    """The model to compile, and the fixed controls. Constant ones leave the model as it is."""
    varying, lagged = {"t", *model.states, *model.section.inputs}, {lag.args[0].value for lag in model.lags.values()}
    built_in = {
        name: text for name, text in fixed.items() if model.names_behind([parse(text)]) & varying and name not in lagged
    }
    trees = {name: (model.controls.index(name), parse(text)) for name, text in fixed.items()}
    controls = FixedControls(
        model,
        section,
        values,
        fixed,
        given=dict(entry for name, entry in trees.items() if name not in built_in),
        built_in=dict(trees[name] for name in built_in),
    )
    return (_with_definitions(model, section, built_in) if built_in else model), controls


def fixed_dynamics(
    model: Model, section: ControlSection, values: Values, fixed: Mapping[str, str]
) -> tuple[Dynamics, FixedControls]:
    """The equations with these controls in force."""
    compiled, controls = fix_controls(model, section, values, fixed)
    if list(compiled.lags) != list(model.lags):
        values = replace(values, delays=compiled.values(changes=values.given).delays)
    return dynamics(compiled, values), controls


def _with_definitions(model: Model, section: ControlSection, expressions: Mapping[str, str]) -> Model:
    """Each control becomes a definition: its expression times a switch, which takes the control's place.

    The switch is always on. It lets the cost without control, and so the spending, be derived as ever.
    """
    taken = {*model.numbers, *model.controls, *model.definitions, *model.section.inputs}
    switches = {}
    for name in expressions:
        switches[name] = f"{name}_switch"
        while switches[name] in taken:
            switches[name] += "_"
    definitions = {name: Quantity(value=f"{switches[name]} * ({text})") for name, text in expressions.items()}
    changes = {
        "controls": {switches.get(name, name): control for name, control in model.section.controls.items()},
        "define": {**model.section.define, **definitions},
    }
    return Model(model.section.model_copy(update=changes), section, lambda: model.inputs)
