"""YAML files read as text with line numbers, and validated with messages that name the place."""

import codecs
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ValidationError

from fracepi.errors import StudyError
from fracepi.study.explanations import explain, first_cause
from fracepi.study.expressions import DECIMAL_COMMA, split_number

MAX_BYTES = 1_000_000
MAX_NESTING = 30
MAX_NODES = 200_000
CHARACTERS_PER_NODE = 10

Key = tuple[str | int, ...]
Schema = TypeVar("Schema", bound=BaseModel)
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_NULLS = ("", "~", "null", "Null", "NULL")
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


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
            problem = first_cause(failure)
            raise self.error(self._written_part(problem["loc"]), explain(problem, schema)) from None

    def _written_part(self, location: Key) -> Key:
        """Drop the steps that pydantic adds for unions and short forms."""
        key: list[str | int] = []
        here = self.data
        for step in location:
            entries = dict(enumerate(here)) if isinstance(here, list) else here
            if isinstance(entries, dict) and step in entries:
                here = entries[step]
                key.append(step)
        return tuple(key)


def read_document(path: Path | str) -> Document:
    text = _read_text(Path(path))
    try:
        builder = _Builder(Document(None, path))
        events = yaml.parse(text, Loader=_LOADER)
        for event in events:
            if isinstance(event, yaml.DocumentStartEvent):
                if builder.nodes:
                    raise StudyError("a second YAML document starts here", path, _line(event))
                builder.document.data = builder.build(next(events), events, ())
    except yaml.MarkedYAMLError as failure:
        raise _syntax_error(failure, text, path) from None
    except yaml.reader.ReaderError as failure:
        line = text.partition(chr(failure.character))[0].count("\n") + 1
        raise StudyError("a control character is not allowed in YAML", path, line) from None
    if builder.document.data is None:
        raise StudyError("the file is empty", path, 1)
    return builder.document


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1


def _syntax_error(failure: yaml.MarkedYAMLError, text: str, path: Path | str) -> StudyError:
    line = failure.problem_mark.line + 1 if failure.problem_mark else 1
    cause = f"not valid YAML: {failure.problem}"
    if failure.context_mark and failure.context_mark.line + 1 != line:
        cause += f" ({failure.context} that starts on line {failure.context_mark.line + 1})"
    written = "".join(text.split("\n")[line - 1 : line])
    if re.match(r" *\t", written):
        cause += "; indent with spaces, not tabs"
    elif "cannot start any token" in cause:
        cause += "; remove a line of backticks, or put quotes round text that starts with `, @ or %"
    elif re.fullmatch(r"[^{]*: [^{]*: .*", written):
        cause += "; put quotes round text that holds a colon"
    elif "block" in (failure.context or "") or "not allowed" in cause:
        cause += "; check the indents, and that each key here and above has a colon and a space"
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
    text = re.sub(r"\r\n?", "\n", text).replace("\u00a0", " ")
    # Names that look the same must be the same: a keyboard's micro sign is mu, and an accent is one character.
    return unicodedata.normalize("NFC", text).replace("\u00b5", "\u03bc")


class _Builder:
    """Builds data from parser events, so that limits apply before anything large exists."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.nodes = 0

    def build(self, event: Any, events: Any, key: Key) -> Any:
        self.document.lines.setdefault(key, _line(event))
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
            value = None if not event.style and event.value in _NULLS else self.scalar(event)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self.sequence(events, key)
        else:
            value = self.mapping(events, key, flow_style=bool(event.flow_style))
        if self.nodes > MAX_NODES:
            raise self.document.error(key, f"more than {MAX_NODES:,} values, counting those behind aliases")
        if event.anchor and not isinstance(event, yaml.AliasEvent):
            self.anchors[event.anchor] = (value, self.nodes - nodes_before)
        return value

    def scalar(self, event: Any) -> str:
        if _CONTROL.search(event.value):
            cause = "a backslash in double quotes makes a control character here; use single quotes"
            raise StudyError(cause, self.document.file, _line(event))
        # A long expression behind many aliases costs as much as many values.
        self.nodes += len(event.value) // CHARACTERS_PER_NODE
        return str(event.value)

    def sequence(self, events: Any, key: Key) -> list[Any]:
        items: list[Any] = []
        written, end = [], None
        while not isinstance(event := next(events), yaml.SequenceEndEvent):
            items.append(self.build(event, events, (*key, len(items))))
            tight = end == (event.start_mark.line, event.start_mark.column - 1)
            is_plain = isinstance(event, yaml.ScalarEvent) and not event.style
            written += ["," if tight else ", ", event.value.replace(",", "") if is_plain else "?"]
            end = event.end_mark.line, event.end_mark.column
        if number := split_number("".join(written[1:])):
            raise self.document.error(key, f"'{number}' {DECIMAL_COMMA}")
        return items

    def mapping(self, events: Any, key: Key, flow_style: bool) -> dict[str, Any]:
        entries: dict[str, Any] = {}
        while not isinstance(event := next(events), yaml.MappingEndEvent):
            line = _line(event)
            if not isinstance(event, yaml.ScalarEvent):
                raise StudyError("a key must be plain text", self.document.file, line)
            name = self.scalar(event)
            place = (*key, name)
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
            raise self.document.error(place, f"'{before},{after}' {DECIMAL_COMMA}")
        if not after.isidentifier() or before.count("(") > before.count(")"):
            raise self.document.error(place, f"put quotes round '{before}, {after}': it holds a comma")
