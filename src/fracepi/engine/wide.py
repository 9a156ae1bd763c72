"""Machine code for arithmetic that cannot overflow: a number is a mantissa and a power of two, each a double.

A steep switch such as 1 / (1 + exp(-k (I - K))) has a value and a derivative near zero, whose parts are
far beyond the range of a double. A model's functions turn to this arithmetic when plain doubles fail.
"""

import math
from collections.abc import Callable
from functools import wraps
from typing import Any

from llvmlite import ir

DOUBLE = ir.DoubleType()
WIDE = ir.LiteralStructType([DOUBLE, DOUBLE])
HAIR = -(2.0**20)
"""The power of two that stands for a population just above zero."""
_ZERO = -1e300
"""The power of two that zero is given, so that any other term of a sum prevails."""


def library_call(builder: ir.IRBuilder, name: str, *values: Any) -> Any:
    """A function of doubles from the C library."""
    module = builder.module
    if name not in module.globals:
        ir.Function(module, ir.FunctionType(DOUBLE, [DOUBLE] * len(values)), name=name)
    return builder.call(module.globals[name], values)


def _subroutine(body: Callable[..., Any]) -> Callable[..., Any]:
    """Emit `body` once for each module, and a call to it wherever it is used."""

    @wraps(body)
    def use(builder: ir.IRBuilder, *values: Any) -> Any:
        module, name = builder.module, f"wide_{body.__name__}"
        if name not in module.globals:
            result = DOUBLE if body.__name__ == "narrow" else WIDE
            function = ir.Function(module, ir.FunctionType(result, [value.type for value in values]), name=name)
            inner = ir.IRBuilder(function.append_basic_block())
            inner.ret(body(inner, *function.args))
        return builder.call(module.globals[name], values)

    return use


def _parts(builder: ir.IRBuilder, number: Any) -> tuple[Any, Any]:
    return builder.extract_value(number, 0), builder.extract_value(number, 1)


def _shifted(builder: ir.IRBuilder, mantissa: Any, exponent: Any) -> Any:
    """mantissa * 2^exponent, in three factors that are each finite and not zero."""
    bounded = library_call(builder, "fmax", library_call(builder, "fmin", exponent, DOUBLE(3000)), DOUBLE(-3000))
    third = library_call(builder, "floor", builder.fdiv(bounded, DOUBLE(3)))
    factor = library_call(builder, "exp2", third)
    rest = library_call(builder, "exp2", builder.fsub(bounded, builder.fadd(third, third)))
    return builder.fmul(builder.fmul(builder.fmul(mantissa, factor), factor), rest)


@_subroutine
def join(builder: ir.IRBuilder, mantissa: Any, exponent: Any) -> Any:
    """The number mantissa * 2^exponent. The mantissa is brought near 1 only when it has strayed far."""
    size = library_call(builder, "llvm.fabs.f64", mantissa)
    zero = builder.fcmp_ordered("==", size, DOUBLE(0))
    plain = builder.insert_value(WIDE(ir.Undefined), mantissa, 0)
    plain = builder.insert_value(plain, builder.select(zero, DOUBLE(_ZERO), exponent), 1)
    far = builder.or_(builder.fcmp_ordered(">", size, DOUBLE(1e100)), builder.fcmp_ordered("<", size, DOUBLE(1e-100)))
    finite = builder.fcmp_ordered("<", size, DOUBLE(math.inf))
    with builder.if_then(builder.not_(builder.and_(builder.and_(far, finite), builder.not_(zero)))):
        builder.ret(plain)
    shift = library_call(builder, "logb", mantissa)
    near_one = builder.insert_value(plain, _shifted(builder, mantissa, builder.fneg(shift)), 0)
    return builder.insert_value(near_one, builder.fadd(exponent, shift), 1)


@_subroutine
def narrow(builder: ir.IRBuilder, number: Any) -> Any:
    """The nearest double."""
    return _at_exponent(builder, number, DOUBLE(0))


def _at_exponent(builder: ir.IRBuilder, number: Any, target: Any) -> Any:
    """The mantissa that the number has when its power of two is `target`."""
    mantissa, exponent = _parts(builder, number)
    before = builder.block
    with builder.if_then(builder.fcmp_unordered("!=", exponent, target)):
        shifted, inside = _shifted(builder, mantissa, builder.fsub(exponent, target)), builder.block
    result = builder.phi(DOUBLE)
    result.add_incoming(mantissa, before)
    result.add_incoming(shifted, inside)
    return result


@_subroutine
def add(builder: ir.IRBuilder, left: Any, right: Any) -> Any:
    exponent = library_call(builder, "fmax", _parts(builder, left)[1], _parts(builder, right)[1])
    terms = _at_exponent(builder, left, exponent), _at_exponent(builder, right, exponent)
    return join(builder, builder.fadd(*terms), exponent)


@_subroutine
def multiply(builder: ir.IRBuilder, left: Any, right: Any) -> Any:
    mantissas, exponents = zip(_parts(builder, left), _parts(builder, right), strict=True)
    return join(builder, builder.fmul(*mantissas), builder.fadd(*exponents))


@_subroutine
def invert(builder: ir.IRBuilder, number: Any) -> Any:
    mantissa, exponent = _parts(builder, number)
    return join(builder, builder.fdiv(DOUBLE(1), mantissa), builder.fneg(exponent))


@_subroutine
def magnitude(builder: ir.IRBuilder, number: Any) -> Any:
    return builder.insert_value(number, library_call(builder, "llvm.fabs.f64", _parts(builder, number)[0]), 0)


@_subroutine
def exp(builder: ir.IRBuilder, number: Any) -> Any:
    argument = narrow(builder, number)
    size = library_call(builder, "llvm.fabs.f64", argument)
    beyond = builder.and_(
        builder.fcmp_ordered(">", size, DOUBLE(200)), builder.fcmp_ordered("<", size, DOUBLE(-_ZERO / 1e10))
    )
    with builder.if_then(beyond):
        builder.ret(join(builder, DOUBLE(1), builder.fdiv(argument, DOUBLE(math.log(2)))))
    return join(builder, library_call(builder, "exp", argument), DOUBLE(0))


@_subroutine
def log(builder: ir.IRBuilder, number: Any) -> Any:
    mantissa, exponent = _parts(builder, number)
    value = builder.fadd(library_call(builder, "log", mantissa), builder.fmul(exponent, DOUBLE(math.log(2))))
    return join(builder, value, DOUBLE(0))


@_subroutine
def power(builder: ir.IRBuilder, base: Any, raised_to: Any) -> Any:
    (mantissa, exponent), by = _parts(builder, base), narrow(builder, raised_to)
    with builder.if_then(builder.not_(builder.fcmp_ordered(">", mantissa, DOUBLE(0)))):
        builder.ret(join(builder, library_call(builder, "pow", narrow(builder, base), by), DOUBLE(0)))
    logarithm = library_call(builder, "log2", mantissa)
    whole = library_call(builder, "floor", builder.fmul(by, logarithm))
    rest = library_call(builder, "exp2", builder.fsub(builder.fmul(by, logarithm), whole))
    return join(builder, rest, builder.fadd(whole, builder.fmul(by, exponent)))
