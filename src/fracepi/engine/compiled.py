"""A model's compiled functions, from the cache or derived afresh."""

from functools import cache
from pathlib import Path

import llvmlite
import numpy as np

from fracepi.cache import cache_entry, digest
from fracepi.kernels.machine import link, llvm
from fracepi.numerics.dynamics import Dynamics, Functions, call
from fracepi.study.model import Model, Values

_GENERATORS = (
    "engine/codegen",
    "engine/derivation",
    "engine/elimination",
    "engine/emitter",
    "engine/functions",
    "kernels/machine",
)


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
        self.timed = not model.autonomous or "t" in model.names_behind([model.cost, model.spending or model.cost])

    def constants(self, values: Values) -> np.ndarray:
        """The parameters, the order, the budget's price, then what is computed from them alone."""
        constants = np.zeros(self._constants)
        constants[: len(values.entering) + 1] = [*values.entering.values(), values.order]
        derived = constants[len(values.entering) + 2 :]
        call(self.functions.constants, 0.0, derived, derived, constants, derived)
        return constants


@cache
def _generator_version() -> str:
    sources = ((Path(__file__).parents[1] / f"{name}.py").read_bytes() for name in _GENERATORS)
    return digest([*sources, llvmlite.__version__, llvm.get_process_triple()])


_loaded: dict[str, CompiledModel] = {}


def compiled(model: Model) -> CompiledModel:
    if model.fingerprint not in _loaded:
        _loaded[model.fingerprint] = CompiledModel(model)
    return _loaded[model.fingerprint]


def dynamics(model: Model, values: Values) -> Dynamics:
    machine = compiled(model)
    return Dynamics(
        functions=machine.functions,
        constants=machine.constants(values),
        price_slot=len(values.entering) + 1,
        order=values.order,
        initial=values.initial,
        states=model.states,
        controls=model.controls,
        timed=machine.timed,
    )
