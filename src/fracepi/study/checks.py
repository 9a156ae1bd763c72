"""Checks that span a study's sections: every name is known, nothing is circular, values are in range."""

import re
from collections.abc import Collection, Iterable, Mapping
from difflib import get_close_matches
from graphlib import CycleError

from fracepi.errors import StudyError, suggest
from fracepi.numerics.mesh import MAX_STEPS
from fracepi.study.document import Document, Key
from fracepi.study.expressions import names, parse
from fracepi.study.model import in_dependency_order
from fracepi.study.model_schema import ModelSection
from fracepi.study.schema import BASE, FIT_TABLE, Sampling
from fracepi.study.study import Study
from fracepi.study.variants import apply_variant

MAX_DEFINITION_CHAIN = 50
MAX_MODEL_TEXT = 4_000_000
"""Characters of the model, counted once for each variant."""
RESERVED = ("t", "order")


def check_study(study: Study, document: Document) -> None:
    spec = study.spec
    checker = _Checker(study, document, BASE)
    for section in (key for key, content in document.data.items() if content is None):
        raise checker.error((section,), "the section is empty; remove it, or write {} to take its defaults")
    if BASE in spec.variants:
        raise checker.error(("variants", BASE), f"'{BASE}' names the unchanged model")
    if len(str(document.data["model"])) * len(study.all_variants) > MAX_MODEL_TEXT:
        raise checker.error(("variants",), f"the model and its variants are over {MAX_MODEL_TEXT:,} characters")
    checker.distinct(("variants",), study.all_variants)
    checker.distinct(("control", "strategies"), spec.control.strategies if spec.control else [])
    for section in ("simulate", "reproduction", "control", "economics", "budgets"):
        if getattr(spec, section):
            checker.known((section, "variants"), getattr(spec, section).variants, study.all_variants, "variant")
    for section in ("fit", "uncertainty"):
        if getattr(spec, section):
            checker.known((section, "variant"), [getattr(spec, section).variant], study.all_variants, "variant")
    for variant in study.all_variants:
        _Checker(study, document, variant).check_variant()
    checker.check_references()


class _Checker:
    def __init__(self, study: Study, document: Document, variant: str) -> None:
        self.study, self.spec, self.document, self.variant = study, study.spec, document, variant
        self.model: ModelSection = apply_variant(study.spec, variant).model
        self.numbers = ["order", *self.model.parameters, *self.model.states]
        self.everything = {"t", "pi", *self.numbers, *self.model.controls, *self.model.define}
        self.used: set[str] = set()

    def error(self, key: Key, cause: str) -> StudyError:
        if self.variant == BASE:
            return self.document.error(key, cause)
        in_variant = ("variants", self.variant, *key)
        if "flows" in key and len(key) > 2:
            # The variant's own flows are numbered from its list, not from the model's.
            own, flow = self.spec.variants[self.variant].model.flows, self.model.flows[int(key[2])]
            in_variant = (*in_variant[:4], own.index(flow) if flow in own else -1, *key[3:])
        written = in_variant[:5] in self.document.lines
        return self.document.error(
            in_variant if written else ("variants", self.variant), f"{cause} (in variant '{self.variant}')"
        )

    def known(self, key: Key, used: Iterable[str], allowed: Collection[str], kind: str) -> None:
        for index, name in enumerate(used):
            if name not in allowed:
                place = (*key, name if isinstance(used, Mapping) else index)
                raise self.error(
                    place if place in self.document.lines else key,
                    f"unknown {kind} '{name}'{suggest(name, sorted(allowed))}",
                )

    def distinct(self, key: Key, listed: Iterable[str]) -> None:
        """These name folders, and some file systems ignore letter case."""
        seen: dict[str, str] = {}
        for name in listed:
            if (first := seen.setdefault(name.casefold(), name)) != name:
                raise self.error((*key, name), f"'{name}' differs from '{first}' only in letter case")

    def expression(self, key: Key, text: str | None, allowed: Collection[str] | None = None) -> None:
        for name in names(parse(text or "0")):
            self.used.add(name)
            if allowed is not None and name in self.everything and name not in allowed:
                raise self.error(key, f"'{name}' cannot be used here")
            self.known(key, [name], self.everything if allowed is None else allowed, "name")

    def runs(self, section: str) -> bool:
        described = getattr(self.spec, section)
        return bool(described) and self.variant in (described.variants or [self.variant])

    def check_variant(self) -> None:
        self.check_declarations()
        self.check_dynamics()
        if self.runs("control"):
            self.check_control()
        try:
            self.study.model(self.variant).values()
        except StudyError as failure:
            group = "states" if failure.key in self.model.states else "parameters"
            place = ("model", "order") if failure.key == "order" else ("model", group, failure.key)
            raise self.error(place, failure.cause) from None
        if self.spec.fit and self.spec.fit.variant == self.variant:
            self.check_fit()
        if self.runs("reproduction"):
            self.check_reproduction()
        if self.runs("simulate") and self.spec.simulate:
            for name, scenario in self.spec.simulate.scenarios.items():
                self.known(("simulate", "scenarios", name, "set"), scenario.set, self.numbers[1:], "value")
        self.check_solver()
        if self.variant != BASE:
            self.check_changes()

    def check_solver(self) -> None:
        solver = self.study.section("solver", self.variant)
        timed = [section for section in ("simulate", "control") if self.runs(section)]
        orders = [order for section in timed for order in self.study.orders(section, self.variant)]
        if solver.method in ("rk4", "radau") and min(orders, default=1) < 1:
            raise self.error(("solver", "method"), f"'{solver.method}' is for order 1, not {min(orders):g}")
        horizon = max((self.study.section(section, self.variant).horizon for section in timed), default=0)
        if solver.step and horizon / solver.step > MAX_STEPS:
            raise self.error(("solver", "step"), f"a horizon of {horizon:g} would need over {MAX_STEPS:,} steps")

    def check_changes(self) -> None:
        """A misspelt name would add an entry and leave the intended one as it was."""
        base, changes = self.spec.model, self.spec.variants[self.variant].model
        for group in ("states", "parameters", "controls", "define"):
            existing = getattr(base, group)
            for name, entry in getattr(changes, group).items():
                if name in existing or (entry and (name in self.used or group in ("states", "controls"))):
                    continue
                if not entry or get_close_matches(name.casefold(), map(str.casefold, existing)):
                    cause = f"'{name}' is not in the model, and nothing uses it{suggest(name, existing)}"
                    raise self.error(("model", group, name), cause)
        named = [flow.name for flow in base.flows if flow.name]
        for index, flow in enumerate(changes.flows):
            if flow.name and flow.name not in named:
                cause = f"the model has no flow named '{flow.name}' to replace{suggest(flow.name, named)}"
                raise self.document.error(("variants", self.variant, "model", "flows", index), cause)

    def check_declarations(self) -> None:
        declared: dict[str, str] = {}
        for group in ("states", "parameters", "controls", "define"):
            for name in getattr(self.model, group):
                if name in RESERVED:
                    raise self.error(("model", group, name), f"'{name}' is reserved; choose another name")
                if name in declared:
                    raise self.error(("model", group, name), f"'{name}' is already one of the {declared[name]}")
                declared[name] = group
        constants = {"pi", "order", *self.model.parameters}
        self.expression(("model", "order"), self.model.order.value, constants)
        self.expression(("model", "scale"), self.model.scale, constants)
        scopes = {"parameters": constants, "states": {"pi", *self.numbers}, "define": self.everything}
        trees = {"order": parse(self.model.order.value)}
        for group, allowed in scopes.items():
            for name, quantity in getattr(self.model, group).items():
                self.expression(("model", group, name), quantity.value, allowed)
                trees[name] = parse(quantity.value)
        try:
            ordered = in_dependency_order(trees)
        except CycleError as failure:
            cycle = failure.args[1][::-1]
            place = ("model", declared[cycle[0]], cycle[0]) if cycle[0] in declared else ("model", "order")
            raise self.error(place, f"circular definition: {' -> '.join(cycle)}") from None
        depth: dict[str, int] = {}
        for name in (name for name in ordered if name in self.model.define):
            depth[name] = 1 + max((depth.get(used, 0) for used in names(ordered[name])), default=0)
            if depth[name] > MAX_DEFINITION_CHAIN:
                raise self.error(("model", "define", name), f"definitions nest over {MAX_DEFINITION_CHAIN} deep")
        self.known(("model", "raise_to_order"), self.model.raise_to_order, self.model.parameters, "parameter")

    def check_dynamics(self) -> None:
        model = self.model
        if bool(model.flows) == bool(model.equations):
            raise self.error(("model",), "give either `flows` or `equations`")
        self.known(("model", "infected"), model.infected, model.states, "state")
        for index, flow in enumerate(model.flows):
            for end, state in (("from", flow.origin), ("to", flow.to)):
                self.known(("model", "flows", index, end), [state] if state else [], model.states, "state")
            self.expression(("model", "flows", index, "rate"), flow.rate)
            if flow.infection and model.infected and flow.to not in model.infected:
                raise self.error(("model", "flows", index), "an infection must lead to an `infected` state")
        if model.flows and model.new_infections:
            raise self.error(("model", "new_infections"), "with flows, mark them `infection: true` instead")
        self.known(("model", "equations"), model.equations, model.states, "state")
        self.known(("model", "new_infections"), model.new_infections, model.infected, "infected state")
        for group in ("equations", "new_infections"):
            for state, text in getattr(model, group).items():
                self.expression(("model", group, state), text)
        for state in model.states if model.equations else ():
            if state not in model.equations:
                raise self.error(("model", "equations"), f"the state '{state}' has no equation")

    def check_control(self) -> None:
        control = self.spec.control
        assert control
        if not self.model.controls:
            raise self.error(("control",), "the model has no `controls`")
        if not {"cost", "terminal_cost"} & control.model_fields_set:
            raise self.error(("control",), "the key 'cost' is required")
        for key in ("cost", "terminal_cost", "spending"):
            self.expression(("control", key), getattr(control, key))
        for name, strategy in self.study.strategies(self.variant).items():
            self.known(("control", "strategies", name), strategy.controls, self.model.controls, "control")
        model = self.study.model(self.variant)
        if model.names_behind([model.terminal_cost]) & set(model.controls):
            raise self.error(("control", "terminal_cost"), "a terminal cost cannot depend on a control")
        for key in ("burden", "cost", "recovered", "incidence") if self.spec.economics else ():
            self.expression(("economics", key), getattr(self.spec.economics, key))

    def check_fit(self) -> None:
        fit = self.spec.fit
        assert fit
        if bool(fit.data) != (fit.table == FIT_TABLE):
            raise self.error(("fit",), "give either `data` or `table`")
        self.known(("fit", "table"), [fit.table], self.study.data_sources(), "table")
        self.known(("fit", "compare"), fit.compare, self.study.all_variants, "variant")
        for column, observable in fit.observe.items():
            self.expression(("fit", "observe", column), observable.expression)
        self.known(("fit", "estimate"), fit.estimate, self.numbers, "parameter")
        given = self.study.model(self.variant).values().given
        for name, estimate in fit.estimate.items():
            (lower, upper), start = estimate.bounds, given[name] if estimate.start is None else estimate.start
            if name == "order" and not 0 < lower < upper <= 1:
                raise self.error(("fit", "estimate", name), "the bounds of the order must be in (0, 1]")
            if not lower <= start <= upper:
                cause = f"'{name}' starts at {start:g}, outside its bounds [{lower:g}, {upper:g}]"
                raise self.error(("fit", "estimate", name), cause)
        if self.spec.identifiability and (flows := self.spec.identifiability.incidence):
            if set(flows) != set(fit.observe):
                raise self.error(("identifiability", "incidence"), f"list the columns {', '.join(fit.observe)}")
            for column, text in flows.items():
                self.expression(("identifiability", "incidence", column), text)

    def check_reproduction(self) -> None:
        section, parameters = self.spec.reproduction, self.model.parameters
        if section.model_fields_set and not self.study.model(self.variant).has_r0:
            raise self.error(("reproduction",), "R0 needs `infected` states, new infections and no explicit t")
        for name, plane in section.contours.items():
            self.known(("reproduction", "contours", name), plane, parameters, "parameter")
            if len(plane) != 2:
                raise self.error(("reproduction", "contours", name), "give the ranges of two parameters")
        self.known(("reproduction", "forces"), section.forces, self.model.define, "definition")
        for key in ("sampling", "threshold"):
            sampling: Sampling | None = getattr(section, key)
            for part in ("parameters", "ranges") if sampling else ():
                self.known(("reproduction", key, part), getattr(sampling, part), parameters, "parameter")
        if formulas := section.formulas:
            allowed = {"pi", "order", *parameters}
            for name, text in formulas.define.items():
                self.expression(("reproduction", "formulas", "define", name), text, allowed)
                allowed.add(name)
            self.expression(("reproduction", "formulas", "r0"), formulas.r0, allowed)
            for key in ("disease_free", "endemic"):
                self.known(("reproduction", "formulas", key), getattr(formulas, key), self.model.states, "state")
                for state, text in getattr(formulas, key).items():
                    self.expression(("reproduction", "formulas", key, state), text, allowed)

    def check_references(self) -> None:
        """Names of tables, strategies and variants that one section takes from another."""
        spec, variants = self.spec, self.study.all_variants
        needs = {
            "economics": "control",
            "budgets": "control",
            "uncertainty": "economics",
            "identifiability": "fit",
        }
        for section, needed in needs.items():
            if getattr(spec, section) and not getattr(spec, needed):
                raise self.error((section,), f"needs a `{needed}` section")
        strategies = self.study.strategies() if spec.control else {}
        for name, variant in spec.variants.items():
            chosen = variant.control.strategies or []
            self.known(("variants", name, "control", "strategies"), chosen, strategies, "strategy")
            self.known(("variants", name, "baseline"), [variant.baseline or BASE], variants, "variant")
        for name, setting in spec.settings.items():
            self.known(("settings", name, "variants"), setting.variants, variants, "variant")
        controlled = self.study.variants("control")
        if spec.economics:
            self.known(("economics", "strategies"), spec.economics.strategies, strategies, "strategy")
            self.known(("economics", "variants"), spec.economics.variants, controlled, "controlled variant")
        if spec.budgets:
            self.known(("budgets", "strategy"), [spec.budgets.strategy], strategies, "strategy")
            self.known(("budgets", "variants"), spec.budgets.variants, controlled, "controlled variant")
        if spec.uncertainty:
            self.known(("uncertainty", "ranges"), spec.uncertainty.ranges, self.numbers, "parameter")
            self.known(("uncertainty", "variant"), [spec.uncertainty.variant], controlled, "controlled variant")
            if not (spec.fit or spec.uncertainty.ranges or spec.uncertainty.spread):
                raise self.error(("uncertainty",), "without a fit, give `ranges` or `spread`")
        if spec.control and (scan := spec.control.scan):
            self.known(("control", "scan", "strategies"), scan.strategies, strategies, "strategy")
            self.known(("control", "scan", "ranges"), scan.ranges, self.numbers[1:], "parameter")
            positive = [name for name, (lower, _) in scan.ranges.items() if lower > 0]
            self.known(("control", "scan", "logarithmic"), scan.logarithmic, positive, "positive range")
        self.check_data()
        for group in ("figures", "tables"):
            for key in getattr(spec, group):
                if not re.fullmatch(r"[1-9][0-9]{0,2}|[a-z][a-z_]{0,40}", key):
                    raise self.error((group, key), "use a number, or lower-case letters and underscores")

    def check_data(self) -> None:
        tables = self.spec.data.tables
        for name, table in tables.items():
            self.known(("data", "tables", name, "complete_from"), [table.complete_from or name], tables, "table")
        for name, quantity in self.spec.data.derive.items():
            key = ("data", "derive", name)
            self.known((*key, "columns"), [table for table, _ in quantity.columns.values()], tables, "table")
            self.known((*key, "parameter"), [quantity.parameter or "order"], self.numbers, "parameter")
            for part in ("mean", "per"):
                self.known((*key, part), names(parse(getattr(quantity, part))), quantity.columns, "column")
