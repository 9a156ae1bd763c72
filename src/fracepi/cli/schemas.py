"""`fracepi schema`: JSON Schema from the models that validate."""

import ast
import inspect
import json
from itertools import pairwise
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema

from fracepi.claims.schema import ClaimsFile
from fracepi.pipeline.config import Config
from fracepi.stages.registry import FIGURES, TABLES, TOPICS
from fracepi.study.schema import StudyFile

MODELS: dict[str, type[BaseModel]] = {"study": StudyFile, "claims": ClaimsFile, "config": Config}


class _ForEditors(GenerateJsonSchema):
    def str_schema(self, schema: Any) -> dict[str, Any]:
        """fracepi reads `label: 2020` as text, and an editor reads it as a number."""
        return {**super().str_schema(schema), "type": ["string", "number"]}

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def model_schema(self, schema: Any) -> dict[str, Any]:
        """Pydantic can take a key's description from its docstring, but only by slowing down every import."""
        described, model = super().model_schema(schema), schema["cls"]
        texts = {name: text for parent in reversed(model.__mro__) for name, text in _docstrings(parent).items()}
        for name, field in model.model_fields.items():
            if name in texts:
                described["properties"][field.alias or name]["description"] = texts[name]
        return described


def _docstrings(model: type) -> dict[str, str]:
    if not model.__module__.startswith("fracepi."):
        return {}
    (definition,) = ast.parse(inspect.getsource(model)).body
    return {
        ast.unparse(key.target): inspect.cleandoc(ast.literal_eval(text.value))
        for key, text in pairwise(ast.iter_child_nodes(definition))
        if isinstance(key, ast.AnnAssign) and isinstance(text, ast.Expr)
    }


def schema_text(kind: str) -> str:
    schema = MODELS[kind].model_json_schema(schema_generator=_ForEditors)
    if kind == "study":
        forms = schema["$defs"]
        forms["Setting"]["properties"]["affects"]["items"] = {"enum": TOPICS}
        for name, kinds in (("Figure", FIGURES), ("Table", TABLES)):
            short_form, long_form = forms[name]["anyOf"]
            short_form["enum"] = long_form["properties"]["kind"]["enum"] = list(kinds)
    return json.dumps({"$schema": _ForEditors.schema_dialect, **schema}, indent=2)
