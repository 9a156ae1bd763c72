"""A model's compiled functions, from the cache or derived afresh."""

import math
from functools import cache, partial
from pathlib import Path

import llvmlite
import numpy as np

from fracepi.cache import cache_entry, digest
from fracepi.engine.clocks import clocks
from fracepi.engine.landmarks import landmarks
from fracepi.engine.thresholds import thresholds
from fracepi.kernels.machine import link, llvm
from fracepi.numerics.dynamics import Dynamics, Functions, call
from fracepi.study.model import Model, Values

_GENERATORS = ("kernels/machine", "kernels/table", "study/lags")
"""What the machine code depends on besides this package."""


class CompiledModel:
    def __init__(self, model: Model) -> None:
        with cache_entry(f"model-{digest([model.fingerprint, _generator_version()])}") as folder:
            code, size = folder / "code.o", folder / "constants"
            if not code.exists():
                from fracepi.engine.codegen import generate

                object_code, constants = generate(model)
                code.write_bytes(object_code)
                size.write_text(str(constants))
            self._engine, self._constants = link(code.read_bytes()), int(size.read_text())
        address = {name: self._engine.get_function_address(f"fracepi_{name}") for name in Functions._fields}
        self.functions = Functions(**address)
        costs = [model.cost, model.spending or model.cost, *model.constraints]
        self.timed = "t" in model.names_behind([*model.equations.values(), *costs]) or bool(clocks(model))
        # As at a steady state: each lag has no past and the whole present, and the fractal factor is 1.
        self._drivers = [0.0, 1.0] * len(model.lags) + [math.nan] * len(model.section.inputs)
        if model.derivatives.fractal:
            self._drivers.append(1.0)

    def constants(self, values: Values) -> np.ndarray:
        """The parameters, the order, the budget's price, the drivers, then what is computed from them alone."""
        constants = np.zeros(self._constants)
        given = [*values.entering.values(), values.order, 0.0, *self._drivers]
        constants[: len(given)] = given
        derived = constants[len(given) :]
        call(self.functions.constants, 0.0, derived, derived, constants, derived)
        return constants


@cache
def _generator_version() -> str:
    package = Path(__file__).parents[1]
    files = [*sorted(package.glob("engine/*.py")), *(package / f"{name}.py" for name in _GENERATORS)]
    sources = (file.read_bytes() for file in files)
    return digest([*sources, llvmlite.__version__, llvm.get_process_triple()])


_loaded: dict[str, CompiledModel] = {}


def compiled(model: Model) -> CompiledModel:
    if model.fingerprint not in _loaded:
        _loaded[model.fingerprint] = CompiledModel(model)
    return _loaded[model.fingerprint]


def dynamics(model: Model, values: Values) -> Dynamics:
    machine = compiled(model)
    model.warn_if_unbalanced(values)
    return Dynamics(
        functions=machine.functions,
        constants=machine.constants(values),
        price_slot=len(values.entering) + 1,
        order=min((operator.order for operator in values.operators), default=values.order),
        initial=values.initial,
        states=model.states,
        controls=model.controls,
        timed=machine.timed,
        operators=values.operators,
        tally=values.operator,
        continuous_start=model.derivatives.continuous,
        fractal_dimension=values.fractal_dimension if model.derivatives.fractal else None,
        delays=values.delays,
        landmarks=partial(landmarks, model, values),
        thresholds=thresholds(model, values),
        inputs=tuple(model.inputs.values()),
    )
