"""Value types shared by the schemas of study, claims and config files."""

import math
from typing import Annotated, Any, ClassVar, Literal

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    WithJsonSchema,
    model_validator,
)

from fracepi.study.expressions import evaluate, names, parse

FORMAT = 1
BASE = "base"
"""The name of the model without any variant's changes."""
MAX_ENTRIES = 100
"""Of anything that multiplies the work: variants, orders, strategies, scenarios, contours and budgets."""
_INFINITIES = {
    f"{sign}{dot}inf": float(f"{sign}inf") for sign in ("", "+", "-") for dot in ("", ".")
}  # fmt: skip
_NUMBER_OR_TEXT = WithJsonSchema({"type": ["number", "string"]})


class Section(BaseModel):
    """Unknown keys are errors. A subclass that names a `short_form` field may be written as that field alone."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)
    short_form: ClassVar[str] = ""

    @model_validator(mode="before")
    @classmethod
    def _expand_short_form(cls, given: Any) -> Any:
        return {cls.short_form: given} if cls.short_form and not isinstance(given, dict | cls) else given

    @classmethod
    def __get_pydantic_json_schema__(cls, core_schema: Any, handler: Any) -> Any:
        schema = handler(core_schema)
        long_form = handler.resolve_ref_schema(schema)
        if cls.short_form and "properties" in long_form:
            options = [long_form["properties"][cls.short_form], dict(long_form)]
            long_form.clear()
            long_form["anyOf"] = options
        return schema


def _expression(given: Any) -> str:
    if isinstance(given, bool) or not isinstance(given, str | int | float):
        raise ValueError("expected a number or an expression")
    parse(str(given))
    return str(given)


def _number(given: Any) -> float:
    tree = parse(_expression(given))
    if unknown := [name for name in names(tree) if name != "pi"]:
        raise ValueError(f"expected a number, found the name '{unknown[0]}'")
    value = float(evaluate(tree, {"pi": math.pi}))
    if not math.isfinite(value):
        raise ValueError(f"{given} is not a finite number")
    return value


def _bound(given: Any) -> float:
    infinity = _INFINITIES.get(str(given).lower())
    return _number(given) if infinity is None else infinity


def _interval(given: Any) -> Any:
    if isinstance(given, list | tuple) and len(given) > 2:
        raise ValueError(f"expected [lower, upper], found {len(given)} values; is there a decimal comma?")
    return given


def _increasing(bounds: tuple[float, float]) -> tuple[float, float]:
    if bounds[0] >= bounds[1]:
        raise ValueError(f"the lower bound {bounds[0]:g} is not below the upper bound {bounds[1]:g}")
    return bounds


def check_order(order: float) -> float:
    if not 0 < order <= 1:
        raise ValueError(f"the order must be in (0, 1], found {order:g}")
    return order


def _name(given: str) -> str:
    if ":" in given:
        raise ValueError(f"{given[:70]!r} is not a name; put a space after the colon")
    if not given.isidentifier() or len(given) > 64 or parse(given).value != given:
        raise ValueError(
            f"{given[:70]!r} is not a name: use up to 64 letters, digits and underscores, and no digit first"
        )
    return given


def _supported(version: int) -> int:
    if version != FORMAT:
        raise ValueError(f"format {version} is not known to this release, which reads format {FORMAT}")
    return version


Expression = Annotated[str, BeforeValidator(_expression), _NUMBER_OR_TEXT]
Number = Annotated[float, BeforeValidator(_number), _NUMBER_OR_TEXT]
Positive = Annotated[float, Field(gt=0), BeforeValidator(_number), _NUMBER_OR_TEXT]
Count = Annotated[int, Field(gt=0), BeforeValidator(_number), _NUMBER_OR_TEXT]
Order = Annotated[Number, AfterValidator(check_order)]
Orders = Annotated[
    list[Order], Field(max_length=MAX_ENTRIES), AfterValidator(lambda orders: list(dict.fromkeys(orders)))
]
Bound = Annotated[float, BeforeValidator(_bound), _NUMBER_OR_TEXT]
Bounds = Annotated[tuple[Bound, Bound], BeforeValidator(_interval), AfterValidator(_increasing)]
Range = Annotated[tuple[Number, Number], BeforeValidator(_interval), AfterValidator(_increasing)]
Name = Annotated[str, AfterValidator(_name)]
Format = Annotated[int, AfterValidator(_supported)]
Source = Literal["stated", "derived", "recovered", "assumed"]


class Repeated(Section):
    variants: list[str] = []
    """The variants to run; by default `base` and every variant. Python calls use the first."""
