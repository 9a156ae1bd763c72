"""YAML files read as text with line numbers, and validated with messages that name the place."""

import codecs
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ValidationError

from fracepi.errors import StudyError, suggest

MAX_BYTES = 1_000_000
MAX_NESTING = 30
MAX_NODES = 200_000

Key = tuple[str | int, ...]
Schema = TypeVar("Schema", bound=BaseModel)
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_NULLS = ("", "~", "null", "Null", "NULL")


@dataclass
class Document:
    """Nested dicts and lists of strings. The schema converts them, so `1e-9` and `NO` mean what they say."""

    data: Any
    file: Path | str | None = None
    lines: dict[Key, int] = field(default_factory=dict)

    def error(self, key: Sequence[str | int], cause: str) -> StudyError:
        prefixes = (tuple(key[:length]) for length in range(len(key), -1, -1))
        line = next((self.lines[prefix] for prefix in prefixes if prefix in self.lines), None)
        path = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in key)
        return StudyError(cause, self.file, line, path.lstrip("."))

    def validate(self, schema: type[Schema]) -> Schema:
        try:
            return schema.model_validate(self.data)
        except ValidationError as failure:
            # A misspelt key also makes the right one missing; the misspelling is the cause.
            problem = min(failure.errors(), key=lambda found: found["type"] != "extra_forbidden")
            key = self._written_part(problem["loc"])
            raise self.error(key, _explain(problem, schema)) from None

    def _written_part(self, location: Key) -> Key:
        """Drop the steps that pydantic adds for unions and short forms."""
        key: list[str | int] = []
        here = self.data
        for step in location:
            if (isinstance(here, dict) and step in here) or (
                isinstance(here, list) and isinstance(step, int) and step < len(here)
            ):
                here = here[step]
            else:
                continue
            key.append(step)
        return tuple(key)


def _explain(problem: Any, schema: type[BaseModel]) -> str:
    last, given = (problem["loc"] or [""])[-1], problem["input"]
    match problem["type"]:
        case "extra_forbidden":
            return f"unknown key '{last}'{suggest(str(last), _keys_at(schema, problem['loc'][:-1]))}"
        case "missing":
            return "too few values" if isinstance(last, int) else f"the key '{last}' is required"
        case "value_error":
            return str(problem["ctx"]["error"])
        case "literal_error":
            choices = re.findall(r"'([^']*)'", problem["ctx"]["expected"])
            return f"{_show(given)} is not allowed{suggest(str(given), choices)}"
        case "model_type" | "dict_type":
            return f"expected keys and values, found {_show(given)}"
        case "list_type" | "tuple_type":
            return f"expected a list such as [a, b], found {_show(given)}"
    return f"{problem['msg'].replace('Input should be', 'expected')}, found {_show(given)}"


def _show(given: Any) -> str:
    return "nothing" if given is None else repr(given)[:60]


def _keys_at(schema: type[BaseModel], location: Key) -> list[str]:
    """The keys that the schema allows at a place."""
    root = schema.model_json_schema()

    def forms(node: dict[str, Any]) -> list[dict[str, Any]]:
        if "$ref" in node:
            return forms(root["$defs"][node["$ref"].rpartition("/")[2]])
        return [form for option in node["anyOf"] for form in forms(option)] if "anyOf" in node else [node]

    here = forms(root)
    for step in location:
        children = (
            node.get("properties", {}).get(step) or node.get("additionalProperties") or node.get("items")
            for node in here
        )
        here = [form for child in children if isinstance(child, dict) for form in forms(child)] or here
    return [key for node in here for key in node.get("properties", {})]


def read_document(path: Path | str) -> Document:
    text = _read_text(Path(path))
    try:
        builder = _Builder(Document(None, path))
        events = yaml.parse(text, Loader=_LOADER)
        for event in events:
            if isinstance(event, yaml.DocumentStartEvent):
                if builder.nodes:
                    raise StudyError("a second YAML document starts here", path, event.start_mark.line + 1)
                builder.document.data = builder.build(next(events), events, ())
    except yaml.MarkedYAMLError as failure:
        raise _syntax_error(failure, text, path) from None
    except yaml.reader.ReaderError as failure:
        line = text.count("\n", 0, failure.position) + 1
        raise StudyError("a control character is not allowed in YAML", path, line) from None
    if builder.document.data is None:
        raise StudyError("the file is empty", path, 1)
    return builder.document


def _syntax_error(failure: yaml.MarkedYAMLError, text: str, path: Path | str) -> StudyError:
    line = failure.problem_mark.line + 1 if failure.problem_mark else 1
    cause = f"not valid YAML: {failure.problem}"
    if failure.context_mark and failure.context_mark.line + 1 != line:
        cause += f" ({failure.context} that starts on line {failure.context_mark.line + 1})"
    if re.match(r" *\t", "".join(text.split("\n")[line - 1 : line])):
        cause += "; indent with spaces, not tabs"
    return StudyError(cause, path, line)


def _read_text(path: Path) -> str:
    try:
        with path.open("rb") as stream:
            raw = stream.read(MAX_BYTES + 1)
    except OSError as failure:
        raise StudyError(f"cannot be read: {failure.strerror}", path) from None
    if len(raw) > MAX_BYTES:
        raise StudyError(f"the file is larger than the limit of {MAX_BYTES:,} bytes", path)
    encoding = "utf-16" if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as failure:
        line = raw.count(b"\n", 0, failure.start) + 1
        raise StudyError("the text is not UTF-8; save the file as UTF-8", path, line) from None
    # Text pasted from a word processor or web page brings no-break spaces, which YAML takes for letters.
    return re.sub(r"\r\n?", "\n", text).replace("\u00a0", " ")


class _Builder:
    """Builds data from parser events, so that limits apply before anything large exists."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.nodes = 0

    def build(self, event: Any, events: Any, key: Key) -> Any:
        self.document.lines.setdefault(key, event.start_mark.line + 1)
        nodes_before = self.nodes
        self.nodes += 1
        if len(key) > MAX_NESTING:
            raise self.document.error(key, f"nested more than {MAX_NESTING} deep")
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.document.error(key, f"*{event.anchor} refers to no finished anchor; quote text")
            value, size = self.anchors[event.anchor]
            self.nodes += size
        elif event.tag:
            raise self.document.error(key, f"YAML tags such as {event.tag} are not supported")
        elif isinstance(event, yaml.ScalarEvent):
            value = None if not event.style and event.value in _NULLS else event.value
        elif isinstance(event, yaml.SequenceStartEvent):
            value = []
            while not isinstance(item := next(events), yaml.SequenceEndEvent):
                value.append(self.build(item, events, (*key, len(value))))
        else:
            value = self.mapping(events, key, flow_style=bool(event.flow_style))
        if self.nodes > MAX_NODES:
            raise self.document.error(key, f"more than {MAX_NODES:,} values, counting those behind aliases")
        if event.anchor and not isinstance(event, yaml.AliasEvent):
            self.anchors[event.anchor] = (value, self.nodes - nodes_before)
        return value

    def mapping(self, events: Any, key: Key, flow_style: bool) -> dict[str, Any]:
        entries: dict[str, Any] = {}
        while not isinstance(event := next(events), yaml.MappingEndEvent):
            line = event.start_mark.line + 1
            if not isinstance(event, yaml.ScalarEvent):
                raise StudyError("a key must be plain text", self.document.file, line)
            name, place = event.value, (*key, event.value)
            first_line, self.document.lines[place] = self.document.lines.get(place), line
            if name in entries:
                raise self.document.error(place, f"the key '{name}' is repeated (first on line {first_line})")
            previous = next(reversed(entries), None)
            entries[name] = self.build(next(events), events, place)
            if flow_style and previous and entries[name] is None:
                self.refuse_split_value((*key, previous), entries[previous], name)
        merged = entries.pop("<<", {})
        for defaults in merged if isinstance(merged, list) else [merged]:
            if not isinstance(defaults, dict):
                raise self.document.error((*key, "<<"), "only keys and values can be merged")
            entries = {**defaults, **entries}
        return entries

    def refuse_split_value(self, place: Key, before: Any, after: str) -> None:
        """Inside braces a comma ends the value, so `{a: 0,5}` and `{a: min(b, c)}` fall apart."""
        if not isinstance(before, str):
            return
        if before[-1:].isdigit() and after[:1].isdigit() and before.count("(") == before.count(")"):
            cause = f"'{before},{after}' has a decimal comma or thousands separator; write numbers as 1234.5"
            raise self.document.error(place, cause)
        if not after.isidentifier() or before.count("(") > before.count(")"):
            raise self.document.error(place, f"put quotes round '{before}, {after}': it holds a comma")
