"""Filling in the templates. Every value is escaped unless it is `Markup`."""

from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from fracepi.claims.schema import VERDICTS
from fracepi.report.judgement import BASES
from fracepi.report.text import counted, mathml, prose

TEMPLATES = Path(__file__).with_name("templates")
_ENVIRONMENT = Environment(
    loader=FileSystemLoader(TEMPLATES), autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
)
_ENVIRONMENT.filters |= {"math": mathml, "prose": prose, "counted": counted}
_ENVIRONMENT.globals |= {"verdicts": VERDICTS, "bases": BASES}


def render(template: str, **content: Any) -> str:
    return _ENVIRONMENT.get_template(template).render(**content)
