"""Machine code for a model's functions, through the LLVM that numba ships with.

The functions are straight-line arithmetic on array slots. No source text is generated, so no name
from a study file can become code. Each has the signature `(t, x, v, p, out)`.

A result that is not finite in doubles is computed again in arithmetic that cannot overflow. Derivatives are
taken from the side of positive populations: at a tie of min, max or abs, and where a root gives zero times infinity.
"""

import math
from functools import reduce
from typing import Any

import llvmlite.binding as llvm
import sympy
from llvmlite import ir

from fracepi.engine import functions, wide
from fracepi.engine.derivation import Expr, System
from fracepi.engine.wide import DOUBLE, library_call
from fracepi.kernels.machine import target_machine

SIGNATURE = ir.FunctionType(ir.VoidType(), [DOUBLE, *[DOUBLE.as_pointer()] * 4])
_WIDE_SIGNATURE = ir.FunctionType(ir.VoidType(), [*SIGNATURE.args, ir.IntType(1)])
_C_LIBRARY = {
    **{getattr(sympy, name): name for name in ("exp", "log", "sin", "cos", "tanh")},
    sympy.Pow: "pow",
    functions.Exponential: "exp",
    functions.Gamma: "tgamma",
    functions.Power: "pow",
    functions.Magnitude: "llvm.fabs.f64",
}
_WIDE_LIBRARY = {"exp": wide.exp, "log": wide.log, "pow": wide.power, "llvm.fabs.f64": wide.magnitude}
_HIGH_POWER = 8
"""From this whole power on, a population's power or its square may overflow."""

Results = list[Expr] | dict[int, Expr]
"""A result for every slot of `out`, or by slot those that are not zero."""
Outputs = dict[str, tuple[list[Expr], list[Expr], Results]]
"""By a function's name: what `x` holds, what `v` holds, and what goes to `out`."""


def emit_functions(system: System, outputs: Outputs) -> tuple[ir.Module, int]:
    """A module with `fracepi_NAME` for each output and `fracepi_constants`, and the length of `p`.

    A function whose name ends in `jacobian` or `gradient` is a derivative in the states.
    """
    module = ir.Module()
    hoisted: dict[Expr, int] = {}
    for name, (first, second, results) in outputs.items():
        _emit(module, name, system, (first, second), results, hoisted)
    # Powers and functions of parameters alone are computed once per solve, into the end of `p`.
    _emit(module, "constants", system, ([], []), list(hoisted), None)
    return module, len(system.constants) + len(hoisted)


def object_code(module: ir.Module, system: System) -> bytes:
    """The module as machine code. Optimising a large model would take longer than it saves."""
    parsed = llvm.parse_assembly(str(module))
    parsed.verify()
    return target_machine(optimise=len(system.states) <= 30).emit_object(parsed)


def _emit(
    module: ir.Module,
    name: str,
    system: System,
    inputs: tuple[list[Expr], list[Expr]],
    results: Results,
    hoisted: dict[Expr, int] | None,
) -> None:
    """Zeros are left out: callers clear `out` once and reuse it."""
    by_slot = results.items() if isinstance(results, dict) else enumerate(results)
    nonzero = {slot: result for slot, result in by_slot if result is not sympy.S.Zero and result != 0}
    function = ir.Function(module, SIGNATURE, name=f"fracepi_{name}")
    code = _Doubles(function, system, inputs, hoisted)
    builder, values = code.builder, []
    for slot, result in nonzero.items():
        values.append(code.value(result))
        builder.store(values[-1], code.slot(code.out, slot))
    if code.may_overflow:
        again = ir.Function(module, _WIDE_SIGNATURE, name=f"wide_{name}_again")
        again.attributes.add("noinline")
        again.attributes.add("optnone")
        _Wide(again, system, inputs, None).mend(nonzero)
        with builder.if_then(_not_finite(builder, reduce(builder.fadd, values)), likely=False):
            builder.call(again, [*function.args, ir.IntType(1)(0)])
            if name.endswith(("jacobian", "gradient")):
                total = reduce(builder.fadd, (builder.load(code.slot(code.out, slot)) for slot in nonzero))
                with builder.if_then(builder.fcmp_unordered("uno", total, total)):
                    builder.call(again, [*function.args, ir.IntType(1)(1)])
    builder.ret_void()


def _not_finite(builder: ir.IRBuilder, value: Any) -> Any:
    return builder.fcmp_unordered("!=", builder.fsub(value, value), DOUBLE(0))


class _Doubles:
    """Emits expressions into a function, each once."""

    def __init__(
        self,
        function: ir.Function,
        system: System,
        inputs: tuple[list[Expr], list[Expr]],
        hoisted: dict[Expr, int] | None,
    ) -> None:
        self.system, self.hoisted = system, hoisted
        self.builder = ir.IRBuilder(function.append_basic_block())
        time, x, v, self.p, self.out = function.args[:5]
        self.slots = {
            symbol: (array, index)
            for array, symbols in ((x, inputs[0]), (v, inputs[1]), (self.p, system.constants))
            for index, symbol in enumerate(symbols)
        }
        self.constants, self.states = frozenset(system.constants), frozenset(system.states)
        self.emitted: dict[Expr, Any] = {system.time: self.number(time)}
        self.may_overflow = False

    def slot(self, array: Any, index: int) -> Any:
        return self.builder.gep(array, [ir.IntType(64)(index)])

    def value(self, expression: Expr) -> Any:
        if expression not in self.emitted:
            self.emitted[expression] = self.emit(expression)
        return self.emitted[expression]

    def emit(self, expression: Expr) -> Any:
        builder, arguments = self.builder, expression.args
        if expression in self.slots:
            return self.read(expression)
        if expression.is_Symbol:
            return self.value(self.system.tape.definitions[expression])
        if expression.is_Atom:
            value = float(expression) if expression.is_extended_real else math.nan
            beyond_doubles = expression.is_Number and expression.is_finite and not 1e-305 < abs(value) < math.inf
            return self.extreme(expression) if beyond_doubles and not expression.is_zero else self.number(DOUBLE(value))
        if expression.is_Add or expression.is_Mul:
            return reduce(self.add if expression.is_Add else self.multiply, map(self.value, arguments))
        if self.hoisted is not None and self.system.tape.roots(expression) <= self.constants:
            index = self.hoisted.setdefault(expression, len(self.system.constants) + len(self.hoisted))
            return builder.load(self.slot(self.p, index))
        if expression.is_Pow and expression.exp.is_Integer:
            return self.whole_power(expression.base, int(expression.exp))
        if expression.func is functions.Step:
            return self.number(self.step(arguments[0]))
        values = [self.value(argument) for argument in arguments]
        if expression.func is functions.Larger:
            return self.choose(self.exceeds(*values), *values)
        if expression.func is functions.Smaller:
            return self.choose(self.exceeds(*reversed(values)), *values)
        return self.function(_C_LIBRARY[expression.func], values)

    def step(self, argument: Expr) -> Any:
        """At a tie, the side that a rise in every state leads to; 1/2 if it leads to neither."""
        tape, builder, zero = self.system.tape, self.builder, self.value(sympy.S.Zero)
        moved = sorted(tape.roots(argument) & self.states, key=lambda state: state.name)
        rise = sympy.Add(*(tape.derivative(argument, state) for state in moved))
        result = DOUBLE(0.5)
        for decisive in (self.value(rise), self.value(argument)):
            result = builder.select(self.exceeds(zero, decisive), DOUBLE(0), result)
            result = builder.select(self.exceeds(decisive, zero), DOUBLE(1), result)
        return result

    def whole_power(self, base: Expr, exponent: int) -> Any:
        if exponent == -1:
            return self.invert(self.value(base))
        self.may_overflow |= abs(exponent) >= _HIGH_POWER
        result = factor = self.value(base if exponent > 0 else sympy.Pow(base, -1, evaluate=False))
        for bit in bin(abs(exponent))[3:]:
            result = self.multiply(result, result)
            result = self.multiply(result, factor) if bit == "1" else result
        return result

    def number(self, double: Any) -> Any:
        return double

    def extreme(self, number: Expr) -> Any:
        """A coefficient that sympy has raised or multiplied out of range. It calls for wide arithmetic."""
        self.may_overflow = True
        return DOUBLE(math.nan)

    def choose(self, condition: Any, first: Any, second: Any) -> Any:
        """A NaN from an overflow is passed on, so that wide arithmetic gets to decide."""
        if self.may_overflow:
            condition = self.builder.or_(condition, self.builder.fcmp_unordered("uno", first, first))
        return self.builder.select(condition, first, second)

    def read(self, symbol: Expr) -> Any:
        return self.builder.load(self.slot(*self.slots[symbol]))

    def add(self, left: Any, right: Any) -> Any:
        return self.builder.fadd(left, right)

    def multiply(self, left: Any, right: Any) -> Any:
        return self.builder.fmul(left, right)

    def invert(self, value: Any) -> Any:
        return self.builder.fdiv(DOUBLE(1), value)

    def exceeds(self, left: Any, right: Any) -> Any:
        return self.builder.fcmp_ordered(">", left, right)

    def function(self, name: str, values: list[Any]) -> Any:
        self.may_overflow |= name in ("exp", "log", "pow")
        return library_call(self.builder, name, *values)


class _Wide(_Doubles):
    """The same in `wide` arithmetic. If the function's last argument is set, empty states hold a hair above zero."""

    def mend(self, results: dict[int, Expr]) -> None:
        """Replace the results that are not finite. An infinite slope at an empty state is real, and stays."""
        builder = self.builder
        for slot, result in results.items():
            place = self.slot(self.out, slot)
            old, new = builder.load(place), wide.narrow(builder, self.value(result))
            failed = builder.select(self.lifted, builder.fcmp_unordered("uno", old, old), _not_finite(builder, old))
            builder.store(builder.select(failed, new, old), place)
        builder.ret_void()

    @property
    def lifted(self) -> Any:
        return self.builder.function.args[-1]

    def number(self, double: Any) -> Any:
        return wide.join(self.builder, double, DOUBLE(0))

    def extreme(self, number: Expr) -> Any:
        exponent = int(sympy.log(abs(number).evalf(), 2))
        return wide.WIDE([DOUBLE(float(number / sympy.Integer(2) ** exponent)), DOUBLE(exponent)])

    def choose(self, condition: Any, first: Any, second: Any) -> Any:
        return self.builder.select(condition, first, second)

    def read(self, symbol: Expr) -> Any:
        builder, double = self.builder, super().read(symbol)
        if symbol not in self.states:
            return self.number(double)
        empty = builder.and_(self.lifted, builder.fcmp_ordered("==", double, DOUBLE(0)))
        return builder.select(empty, wide.WIDE([DOUBLE(1), DOUBLE(wide.HAIR)]), self.number(double))

    def add(self, left: Any, right: Any) -> Any:
        return wide.add(self.builder, left, right)

    def multiply(self, left: Any, right: Any) -> Any:
        return wide.multiply(self.builder, left, right)

    def invert(self, value: Any) -> Any:
        return wide.invert(self.builder, value)

    def exceeds(self, left: Any, right: Any) -> Any:
        difference = self.add(left, self.multiply(self.value(sympy.S.NegativeOne), right))
        return super().exceeds(self.builder.extract_value(difference, 0), DOUBLE(0))

    def function(self, name: str, values: list[Any]) -> Any:
        if name in _WIDE_LIBRARY:
            return _WIDE_LIBRARY[name](self.builder, *values)
        return self.number(library_call(self.builder, name, *(wide.narrow(self.builder, value) for value in values)))
