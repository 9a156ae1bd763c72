"""A model with its variant applied: syntax trees in dependency order, and the numbers that go with them."""

import hashlib
import math
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from graphlib import TopologicalSorter
from typing import Any, NamedTuple

import numpy as np

from fracepi.errors import StudyError, suggest
from fracepi.numerics.delays import delayed, held
from fracepi.numerics.dynamics import Delay, Input, Operator
from fracepi.numerics.ends import with_integrable_ends
from fracepi.study import lags
from fracepi.study.conservation import ConservationWarning, describe_unbalanced, transfers, unbalanced
from fracepi.study.expressions import ZERO, Node, evaluate, names, parse, substitute, total
from fracepi.study.fields import check_order
from fracepi.study.model_schema import ModelSection, Quantity
from fracepi.study.operators import Derivatives
from fracepi.study.sections.control import ControlSection


@dataclass(frozen=True)
class Values:
    """One numerical instance of a model."""

    order: float
    given: dict[str, float]
    """The order, parameters and initial states, before any raising."""
    entering: dict[str, float]
    """Parameters as they enter the equations."""
    initial: np.ndarray
    operators: tuple[Operator, ...] = ()
    """One for each state."""
    operator: Operator | None = None
    """That of a state without an order of its own."""
    fractal_dimension: float = 1.0
    delays: tuple[Delay, ...] = ()
    """One for each of the model's `lags`."""
    period: float | None = None


class _Plan(NamedTuple):
    """What an expression needs, in the order in which it is evaluated. In the trees, each lag is a name."""

    inputs: list[str]
    lags: dict[str, Node]
    definitions: dict[str, Node]
    tree: Node


def in_dependency_order(trees: Mapping[str, Node]) -> dict[str, Node]:
    """Raises graphlib.CycleError for circular definitions."""
    graph = {name: [used for used in names(tree) if used in trees] for name, tree in trees.items()}
    return {name: trees[name] for name in TopologicalSorter(graph).static_order()}


class Model:
    """The equations and costs of one variant, as `Study.model` gives them."""

    def __init__(
        self,
        section: ModelSection,
        control: ControlSection | None = None,
        read_inputs: Callable[[], Mapping[str, Input]] | None = None,
        disease_free: Mapping[str, str] | None = None,
    ) -> None:
        self.section, self._read_inputs = section, read_inputs
        self.states = list(section.states)
        self.parameters = list(section.parameters)
        self.controls = list(section.controls)
        self.infected = list(dict.fromkeys(section.infected))
        self.numbers: dict[str, Quantity] = {"order": section.order, **section.parameters, **section.states}
        self._number_trees = in_dependency_order({k: parse(q.value) for k, q in self.numbers.items()})
        self.definitions = in_dependency_order({k: parse(q.value) for k, q in section.define.items()})
        self.scale = parse(section.scale)
        self.equations, self.new_infections = _balance(section)
        self.cost = parse(control.cost) if control else ZERO
        self.terminal_cost = parse(control.terminal_cost) if control else ZERO
        self.spending = parse(control.spending) if control and control.spending else None
        self.constraints: list[Node] = control.excesses if control else []
        self.path_constraints = len(control.constraints) if control else 0
        """So many of the constraints hold at all times, and the rest at the horizon."""
        self.discount = control.discount if control else 0.0
        self._plans: dict[Node, _Plan] = {}
        self.derivatives = Derivatives(section)
        self.period = parse(section.period) if section.period else None
        self.disease_free = {k: parse(text) for k, text in (disease_free or {}).items() if k in section.states}
        self.history = {name: parse(text) for name, text in section.history.items()}
        costs = [self.cost, self.terminal_cost, self.spending or ZERO]
        self.lags = lags.found_in([*self.equations.values(), *self.new_infections.values(), *costs], self.definitions)
        """Each distinct `lag(variable, delay)` in the equations and costs, by its text."""

    @cached_property
    def inputs(self) -> Mapping[str, Input]:
        """The data that the equations read, in the order of `model.inputs`. Files are read on first use."""
        if not self.section.inputs:
            return {}
        if self._read_inputs is None:
            raise StudyError("a model with inputs needs its study's data tables", key="model.inputs")
        found = self._read_inputs()
        return {name: found[name] for name in self.section.inputs}

    def warn_if_unbalanced(self, values: Values) -> None:
        """Warn if people move between states of different orders."""
        if self.section.orders and (pairs := unbalanced(self.transfers, self.states, values.operators)):
            warnings.warn(describe_unbalanced(pairs), ConservationWarning, stacklevel=1)

    @cached_property
    def transfers(self) -> list[tuple[str, str]]:
        """The pairs of states between which something moves."""
        return transfers(self.section, self.equations, self.definitions)

    @property
    def classical(self) -> bool:
        """One Caputo derivative for all states, with no fractal dimension and no delay."""
        section = self.section
        return section.operator.kind == "caputo" and not (section.orders or self.derivatives.fractal or self.lags)

    @cached_property
    def fingerprint(self) -> str:
        """Changes with the equations and costs, and never with a value or a label."""
        structure = (
            (self.states, self.parameters, self.controls, self.infected),
            (self.definitions, self.scale, self.equations, self.new_infections),
            (self.cost, self.terminal_cost, self.spending, self.constraints, self.discount),
            (list(self.section.inputs), self.derivatives.fractal),
        )
        return hashlib.sha256(repr(structure).encode()).hexdigest()[:32]

    def values(self, order: float | None = None, changes: Mapping[str, float] | None = None) -> Values:
        """Evaluate the model's numbers. Values that are derived from a changed one follow it.

        Args:
            order: Replaces the model's order.
            changes: Other parameters or initial states, by name.

        Returns:
            The parameters and initial states, with each state's operator and each lag's delay.

        Raises:
            StudyError: A name is unknown, or a value is out of its range.
        """
        changes = {**(changes or {}), **({} if order is None else {"order": order})}
        for name in changes:
            if name not in self.numbers:
                raise StudyError(f"'{name}' is not a parameter or state{suggest(name, self.numbers)}")
        known = self._numbers_with(changes)
        try:
            order = check_order(known["order"])
        except ValueError as failure:
            raise StudyError(str(failure), key="order") from None
        entering = {name: known[name] for name in self.parameters}
        for name in self.section.raise_to_order:
            if known[name] < 0:
                raise StudyError(f"'{name}' is negative, so it cannot be raised to the order", key=name)
            entering[name] = known[name] ** order
        given = {name: known[name] for name in self.numbers}
        operator, operators = self.derivatives.operators(known)
        constants = {**known, **entering}
        return Values(
            order,
            given,
            entering,
            initial=np.array([known[name] for name in self.states]),
            operators=operators,
            operator=operator,
            fractal_dimension=self.derivatives.fractal_dimension(known),
            delays=tuple(self._delay(lag, constants) for lag in self.lags.values()),
            period=self._period(constants),
        )

    def _numbers_with(self, changes: Mapping[str, float]) -> dict[str, float]:
        """A fit asks for these many thousand times, so only what follows from a change is evaluated again."""
        known = {**self._stated, **{name: float(value) for name, value in changes.items()}}
        moved = set(changes)
        for name, uses in self._derived.items():
            if name not in changes and not moved.isdisjoint(uses):
                known[name] = float(evaluate(self._number_trees[name], known))
                moved.add(name)
        if not all(map(math.isfinite, known.values())):
            name = next(name for name in known if not math.isfinite(known[name]))
            raise StudyError(f"the value of '{name}' is not a finite number", key=name)
        return known

    @cached_property
    def _stated(self) -> dict[str, float]:
        known = {"pi": math.pi}
        for name, tree in self._number_trees.items():
            known[name] = float(evaluate(tree, known))
        return known

    @cached_property
    def _derived(self) -> dict[str, list[str]]:
        """The numbers that use others, in dependency order, with the names that they use."""
        return {name: uses for name, tree in self._number_trees.items() if (uses := names(tree))}

    def _period(self, constants: Mapping[str, float]) -> float | None:
        if self.period is None:
            return None
        period = float(evaluate(self.period, constants))
        if not 0 < period < math.inf:
            raise StudyError(f"the period must be a positive number, found {period:g}", key="model.period")
        return period

    def _delay(self, lag: Node, constants: Mapping[str, float]) -> Delay:
        name = lag.args[0].value
        history = self.history.get(name, lag.args[0] if name in self.section.states else ZERO)
        return lags.delay(lag, [*self.states, *self.controls].index(name), history, constants)

    def evaluate(
        self,
        tree: Node,
        values: Values,
        times: np.ndarray,
        states: np.ndarray,
        controls: np.ndarray | None = None,
    ) -> np.ndarray:
        """An expression along a run.

        Args:
            tree: From `expressions.parse`.
            values: The numbers that the run had.
            times: For an expression with a lag, those of the whole run, from time 0.
            states: A row for each time.
            controls: A row for each time; by default zero.

        Returns:
            A value for each time, which is NaN or infinite where the expression is undefined. An integrable
            singularity at the first or last time gets the value that its integral needs.

        Raises:
            StudyError: An input or a history has no value at one of the times.
        """
        known: dict[str, Any] = {"pi": math.pi, "order": values.order, **values.entering}
        known.update(zip(self.states, states.T, strict=True))
        known.update({name: 0.0 if controls is None else controls[:, i] for i, name in enumerate(self.controls)})
        if tree not in self._plans:
            self._plans[tree] = self._plan(tree)
        inputs, lagged, definitions, tree = self._plans[tree]
        known.update({name: held(self.inputs[name], times) for name in inputs})
        for text, lag in lagged.items():
            delay = self._delay(lag, {"pi": math.pi, **values.given, **values.entering})
            known[text] = delayed(delay, times, np.broadcast_to(known[lag.args[0].value], times.shape))

        def at(reading_times: np.ndarray) -> np.ndarray:
            known["t"] = reading_times
            for name, definition in definitions.items():
                known[name] = evaluate(definition, known)
            return np.broadcast_to(evaluate(tree, known), times.shape).astype(float)

        return with_integrable_ends(at, times)

    def _plan(self, tree: Node) -> _Plan:
        needed = self.names_behind([tree])
        definitions = {name: definition for name, definition in self.definitions.items() if name in needed}
        return _Plan(
            inputs=[name for name in self.section.inputs if name in needed],
            lags=lags.found_in([tree], definitions),
            definitions={name: lags.named(definition) for name, definition in definitions.items()},
            tree=lags.named(tree),
        )

    def names_behind(self, trees: Iterable[Node], without_controls: bool = False) -> set[str]:
        """Every name that the trees use, directly or through definitions."""
        off = dict.fromkeys(self.controls, ZERO) if without_controls else {}
        found: set[str] = set()
        pending = list(trees)
        while pending:
            tree = pending.pop()
            for name in set(names(substitute(tree, off) if off else tree)) - found:
                found.add(name)
                if name in self.definitions:
                    pending.append(self.definitions[name])
        return found

    @cached_property
    def dynamic_parameters(self) -> list[str]:
        """The parameters that bear on a run without control."""
        used = self.names_behind([*self.equations.values(), self.scale], without_controls=True)
        used.update(self.states)
        used.update(self.names_behind([*self.derivatives.trees, *self.history.values(), *self.disease_free.values()]))
        for name, tree in reversed(self._number_trees.items()):
            if name in used:
                used.update(names(tree))
        return [name for name in self.parameters if name in used]

    @property
    def free_parameters(self) -> list[str]:
        """The dynamic parameters that are not derived from others."""
        return [name for name in self.dynamic_parameters if not set(names(self._number_trees[name])) - {"pi"}]

    @cached_property
    def autonomous(self) -> bool:
        """The equations use neither the time nor an input."""
        return self.names_behind([*self.equations.values(), self.scale]).isdisjoint(["t", *self.section.inputs])

    @property
    def has_r0(self) -> bool:
        """It marks its infections, and does not depend on time or is of order 1 and has a `period`."""
        periodic = self.period is not None and not (self.section.inputs or self.lags or self.derivatives.fractal)
        periodic = periodic and all(operator == Operator(1.0) for operator in self.values().operators)
        return bool(self.infected and self.new_infections) and (self.autonomous or periodic)


def _balance(section: ModelSection) -> tuple[dict[str, Node], dict[str, Node]]:
    """Each state's derivative, and the new infections among the inflows of the infected states."""
    if not section.flows:
        return (
            {state: parse(section.equations[state]) for state in section.states},
            {state: parse(rate) for state, rate in section.new_infections.items()},
        )
    terms: dict[str, list[Node]] = {state: [] for state in section.states}
    infections: dict[str, list[Node]] = {}
    for flow in section.flows:
        rate = parse(flow.rate)
        if flow.origin:
            terms[flow.origin].append(Node("neg", (rate,)))
        if flow.to:
            terms[flow.to].append(rate)
        if flow.to and flow.infection:
            infections.setdefault(flow.to, []).append(rate)
    return (
        {state: total(parts) for state, parts in terms.items()},
        {state: total(parts) for state, parts in infections.items()},
    )
