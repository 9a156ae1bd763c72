"""Checks of the `model` section: every name is known, nothing is circular, and values are in range."""

from difflib import get_close_matches
from graphlib import CycleError

from fracepi.errors import StudyError, suggest
from fracepi.study import lags
from fracepi.study.checker import Checker
from fracepi.study.expressions import names, parse
from fracepi.study.model import in_dependency_order

MAX_DEFINITION_CHAIN = 50
RESERVED = ("t", "order")


def check_declarations(check: Checker) -> None:
    declared: dict[str, str] = {}
    for group in ("states", "parameters", "controls", "inputs", "define"):
        for name in getattr(check.model, group):
            if name in RESERVED:
                raise check.error(("model", group, name), f"'{name}' is reserved; choose another name")
            if name in declared:
                raise check.error(("model", group, name), f"'{name}' is already one of the {declared[name]}")
            declared[name] = group
    constants = {"pi", "order", *check.model.parameters}
    check.expression(("model", "order"), check.model.order.value, constants)
    check.expression(("model", "scale"), check.model.scale, constants)
    scopes = {"parameters": constants, "states": {"pi", *check.numbers}, "define": check.everything}
    trees = {"order": parse(check.model.order.value)}
    for group, allowed in scopes.items():
        for name, quantity in getattr(check.model, group).items():
            check.expression(("model", group, name), quantity.value, allowed)
            trees[name] = parse(quantity.value)
    try:
        ordered = in_dependency_order(trees)
    except CycleError as failure:
        cycle = failure.args[1][::-1]
        place = ("model", declared[cycle[0]], cycle[0]) if cycle[0] in declared else ("model", "order")
        raise check.error(place, f"circular definition: {' -> '.join(cycle)}") from None
    depth: dict[str, int] = {}
    for name in (name for name in ordered if name in check.model.define):
        depth[name] = 1 + max((depth.get(used, 0) for used in names(ordered[name])), default=0)
        if depth[name] > MAX_DEFINITION_CHAIN:
            raise check.error(("model", "define", name), f"definitions nest over {MAX_DEFINITION_CHAIN} deep")
    check.known(("model", "raise_to_order"), check.model.raise_to_order, check.model.parameters, "parameter")
    _check_operator(check, constants)


def _check_operator(check: Checker, constants: set[str]) -> None:
    model, operator = check.model, check.model.operator
    check.known(("model", "orders"), model.orders, model.states, "state")
    for state, text in model.orders.items():
        check.expression(("model", "orders", state), text, constants)
    check.expression(("model", "fractal_dimension"), model.fractal_dimension, constants)
    check.expression(("model", "period"), model.period, constants)
    check.expression(("model", "operator", "normalisation"), operator.normalisation, constants)
    if operator.kind == "caputo" and operator.normalisation:
        cause = "the Caputo derivative has no normalisation; for a factor on the equations, use `scale`"
        raise check.error(("model", "operator", "normalisation"), cause)
    check.known(("model", "history"), model.history, [*model.states, *model.controls], "state or control")
    for name, text in model.history.items():
        check.expression(("model", "history", name), text, {"t", *constants, *model.states})
        if lags.found_in([parse(text)], {}):
            raise check.error(("model", "history", name), "a history cannot use lag")
    for name, quantity in model.states.items():
        if lags.found_in([parse(quantity.value)], {}):
            raise check.error(("model", "states", name), "an initial value cannot use lag")


def check_dynamics(check: Checker) -> None:
    model = check.model
    if bool(model.flows) == bool(model.equations):
        raise check.error(("model",), "give either `flows` or `equations`")
    check.known(("model", "infected"), model.infected, model.states, "state")
    for index, flow in enumerate(model.flows):
        for end, state in (("from", flow.origin), ("to", flow.to)):
            check.known(("model", "flows", index, end), [state] if state else [], model.states, "state")
        check.expression(("model", "flows", index, "rate"), flow.rate)
        if flow.infection and model.infected and flow.to not in model.infected:
            raise check.error(("model", "flows", index), "an infection must lead to an `infected` state")
    if model.flows and model.new_infections:
        raise check.error(("model", "new_infections"), "with flows, mark them `infection: true` instead")
    check.known(("model", "equations"), model.equations, model.states, "state")
    check.known(("model", "new_infections"), model.new_infections, model.infected, "infected state")
    for group in ("equations", "new_infections"):
        for state, text in getattr(model, group).items():
            check.expression(("model", group, state), text)
    for state in model.states if model.equations else ():
        if state not in model.equations:
            raise check.error(("model", "equations"), f"the state '{state}' has no equation")


def check_values(check: Checker) -> None:
    model = check.study.model(check.variant)
    if lags.found_in([model.terminal_cost], model.definitions):
        raise check.error(("control", "terminal_cost"), "a terminal cost cannot use lag")
    try:
        model.warn_if_unbalanced(model.values())
    except StudyError as failure:
        if failure.key.startswith("model"):
            raise check.error(tuple(failure.key.split(".")), failure.cause) from None
        group = "states" if failure.key in check.model.states else "parameters"
        place = ("model", "order") if failure.key == "order" else ("model", group, failure.key)
        raise check.error(place, failure.cause) from None


def check_changes(check: Checker) -> None:
    """A misspelt name would add an entry and leave the intended one as it was."""
    base, changes = check.spec.model, check.spec.variants[check.variant].model
    for group in ("states", "parameters", "controls", "define"):
        existing = getattr(base, group)
        for name, entry in getattr(changes, group).items():
            if name in existing or (entry and (name in check.used or group in ("states", "controls"))):
                continue
            if not entry or get_close_matches(name.casefold(), map(str.casefold, existing)):
                cause = f"'{name}' is not in the model, and nothing uses it{suggest(name, existing)}"
                raise check.error(("model", group, name), cause)
    named = [flow.name for flow in base.flows if flow.name]
    for index, flow in enumerate(changes.flows):
        if flow.name and flow.name not in named:
            cause = f"the model has no flow named '{flow.name}' to replace{suggest(flow.name, named)}"
            raise check.document.error(("variants", check.variant, "model", "flows", index), cause)
