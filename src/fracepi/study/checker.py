"""What the checks of every section share: the names in scope, and errors that point into the file."""

from collections.abc import Collection, Iterable, Mapping

from fracepi.errors import StudyError, suggest
from fracepi.study.document import Document, Key
from fracepi.study.expressions import names, parse
from fracepi.study.fields import BASE
from fracepi.study.lags import lag_mistake
from fracepi.study.model_schema import ModelSection
from fracepi.study.study import Study
from fracepi.study.variants import apply_variant


class Checker:
    """A study as one of its variants sees it."""

    def __init__(self, study: Study, document: Document, variant: str) -> None:
        self.study, self.spec, self.document, self.variant = study, study.spec, document, variant
        self.model: ModelSection = apply_variant(study.spec, variant).model
        self.numbers = ["order", *self.model.parameters, *self.model.states]
        self.everything = {"t", "pi", *self.numbers, *self.model.controls, *self.model.define, *self.model.inputs}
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
        if cause := lag_mistake(parse(text or "0"), self.model):
            raise self.error(key, cause)

    def runs(self, section: str) -> bool:
        described = getattr(self.spec, section)
        return bool(described) and self.variant in (described.variants or [self.variant])
