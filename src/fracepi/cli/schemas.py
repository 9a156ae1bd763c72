"""`fracepi schema`: JSON Schema from the models that validate."""

import json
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


def schema_text(kind: str) -> str:
    schema = MODELS[kind].model_json_schema(schema_generator=_ForEditors)
    if kind == "study":
        forms = schema["$defs"]
        forms["Setting"]["properties"]["affects"]["items"] = {"enum": TOPICS}
        for name, kinds in (("Figure", FIGURES), ("Table", TABLES)):
            short_form, long_form = forms[name]["anyOf"]
            short_form["enum"] = long_form["properties"]["kind"]["enum"] = list(kinds)
    return json.dumps({"$schema": _ForEditors.schema_dialect, **schema}, indent=2)
