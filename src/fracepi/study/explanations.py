"""pydantic's findings in the words of someone who is writing a YAML file."""

import re
from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel, ValidationError

from fracepi.errors import suggest

Form = dict[str, Any]


def first_cause(failure: ValidationError) -> Any:
    """A newer format explains its unknown keys, and a misspelt key explains the one that is missing."""
    return min(failure.errors(), key=lambda found: (found["loc"] != ("format",), found["type"] != "extra_forbidden"))


def explain(problem: Any, schema: type[BaseModel]) -> str:
    last, given = (problem["loc"] or [""])[-1], problem["input"]
    match problem["type"]:
        case "extra_forbidden":
            return f"unknown key '{last}'{_key_hint(schema, problem['loc'][:-1], str(last))}"
        case "missing":
            return "too few values" if isinstance(last, int) else f"the key '{last}' is required"
        case "value_error":
            return str(problem["ctx"]["error"])
        case "literal_error":
            choices = re.findall(r"'([^']*)'", problem["ctx"]["expected"])
            return f"{_show(given)} is not allowed{suggest(str(given), choices)}"
        case "too_long":
            return f"{len(given):,} entries are more than the limit of {problem['ctx']['max_length']:,}"
        case "too_short":
            return "expected at least one entry"
        case "model_type" | "dict_type":
            return f"expected keys and values, found {_show(given)}"
        case "list_type" | "tuple_type":
            return f"expected a list such as [a, b], found {_show(given)}"
        case "bool_parsing" | "bool_type":
            return f"expected true or false, found {_show(given)}"
        case "int_parsing" | "int_type" | "int_from_float":
            return f"expected a whole number, found {_show(given)}"
        case "string_type":
            hint = "" if given is None else "; put quotes round text that holds a colon or starts with a bracket"
            return f"expected text, found {_show(given)}{hint}"
    return f"{problem['msg'].replace('Input should be', 'expected a value')}, found {_show(given)}"


def _show(given: Any) -> str:
    return "nothing" if given is None else repr(given)[:60]


def _key_hint(schema: type[BaseModel], location: tuple[str | int, ...], key: str) -> str:
    """The nearest key that is allowed at a place, or the section in which this one would be."""
    root = schema.model_json_schema()

    def forms(node: Form) -> list[Form]:
        if "$ref" in node:
            return forms(root["$defs"][node["$ref"].rpartition("/")[2]])
        return [form for option in node["anyOf"] for form in forms(option)] if "anyOf" in node else [node]

    def entries(nodes: list[Form]) -> Iterator[tuple[str, Form]]:
        return (entry for node in nodes for entry in node.get("properties", {}).items())

    here = forms(root)
    for step in location:
        children = (
            node.get("properties", {}).get(step) or node.get("additionalProperties") or node.get("items")
            for node in here
        )
        here = [form for child in children if isinstance(child, dict) for form in forms(child)] or here
    if owners := [f"`{name}`" for name, child in entries(here) if key in dict(entries(forms(child)))]:
        return f"; indent it under {' or '.join(owners)}"
    if location and key in root["properties"]:
        return "; it belongs at the top level, with no indent"
    if ":" in key:
        return "; put a space after the colon"
    return suggest(key, dict(entries(here)))
