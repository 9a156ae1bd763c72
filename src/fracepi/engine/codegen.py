"""The functions that the solvers need of a model."""

from fracepi.engine.derivation import System
from fracepi.engine.elimination import add_elimination
from fracepi.engine.emitter import SIGNATURE, Outputs, emit_functions, object_code
from fracepi.study.model import Model


def generate(model: Model) -> tuple[bytes, int]:
    """Object code, and the length of the constants array `p` that it reads."""
    system = System(model, driven=True)
    x, u = system.states, system.controls
    excesses = [system.expression(tree) for tree in model.constraints]
    lagged = [*system.derivatives, system.priced_cost]
    outputs: Outputs = {
        "rates": (x, u, system.derivatives),
        "jacobian": (x, u, system.jacobian(system.derivatives, x)),
        "infection_jacobian": (x, u, system.infection_jacobian),
        "costs": (x, u, [system.cost, system.spending]),
        "cost_gradient": (x, u, system.gradient(system.priced_cost, x)),
        "terminal": (x, u, [system.terminal_cost, *system.gradient(system.terminal_cost, x)]),
        "constraints": (x, u, [part for g in excesses for part in (g, *system.gradient(g, x + u))]),
        "lag_jacobian": (x, u, [system.tape.derivative(part, past) for past in system.pasts for part in lagged]),
        "control_terms": (
            system.adjoints,
            x + u,
            system.control_gradient + system.jacobian(system.control_gradient, u),
        ),
    }
    module, constants = emit_functions(system, outputs)
    nonzero = {divmod(index, len(x)) for index, entry in enumerate(outputs["jacobian"][2]) if entry != 0}
    add_elimination(module, SIGNATURE, len(x), nonzero)
    return object_code(module, system), constants
