import json
from pathlib import Path

import pytest
import yaml
from jsonschema import Draft202012Validator

from fracepi.cli.schemas import MODELS, schema_text

HOME = Path(__file__).parents[2]
FILES = [
    *(("study", path) for path in sorted([*HOME.glob("studies/*/study.yaml"), *HOME.glob("src/**/study.yaml")])),
    *(("claims", path) for path in sorted(HOME.glob("studies/*/claims.yaml"))),
    ("config", HOME / "config.yaml"),
]


def shipped(kind):
    return (HOME / "workflow" / "schemas" / f"{kind}.schema.json").read_text(encoding="utf-8")


def complaints(kind, text):
    """As an editor would: it reads the YAML itself, and makes every key text."""
    content = json.loads(json.dumps(yaml.safe_load(text), default=str))
    return [error.message for error in Draft202012Validator(json.loads(shipped(kind))).iter_errors(content)]


@pytest.mark.parametrize("kind", MODELS)
def test_the_shipped_schema_is_current(kind):
    current = json.loads(schema_text(kind))
    Draft202012Validator.check_schema(current)
    assert json.loads(shipped(kind)) == current, f"run: fracepi schema {kind} > workflow/schemas/{kind}.schema.json"


@pytest.mark.parametrize(("kind", "path"), FILES, ids=[f"{path.parent.name}/{path.name}" for _, path in FILES])
def test_real_files_are_valid(kind, path):
    assert complaints(kind, path.read_text(encoding="utf-8")) == []


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("study", "model: {states: {x: 1}, equatons: {x: -x}}"),
        ("study", "model: {states: {x: {label: No value}}}"),
        ("claims", "claims: [{id: a, where: b, printed: 1, expect: true}]"),
        ("config", "formats: [gif]"),
    ],
)
def test_mistakes_are_not(kind, text):
    assert complaints(kind, text)
