"""Machine code for a model's functions, through the LLVM that numba ships with.

The functions are straight-line arithmetic on array slots. No source text is generated, so no name
from a study file can become code. Each has the signature `(t, x, v, p, out)`.
"""

import math
from functools import reduce
from typing import Any

import llvmlite.binding as llvm
import sympy
from llvmlite import ir

from fracepi.engine import functions
from fracepi.engine.derivation import Expr, System
from fracepi.kernels.machine import target_machine

_DOUBLE = ir.DoubleType()
SIGNATURE = ir.FunctionType(ir.VoidType(), [_DOUBLE, *[_DOUBLE.as_pointer()] * 4])
_C_LIBRARY = {
    **{getattr(sympy, name): name for name in ("exp", "log", "sin", "cos", "tanh")},
    functions.Gamma: "tgamma",
    functions.Power: "pow",
    functions.Magnitude: "llvm.fabs.f64",
}


Outputs = dict[str, tuple[list[Expr], list[Expr], list[Expr]]]
"""By a function's name: what `x` holds, what `v` holds, and what goes to `out`."""


def emit_functions(system: System, outputs: Outputs) -> tuple[ir.Module, int]:
    """A module with `fracepi_NAME` for each output and `fracepi_constants`, and the length of `p`."""
    module = ir.Module()
    hoisted: dict[Expr, int] = {}
    for name, (first, second, results) in outputs.items():
        _Function(module, name, system, first, second, hoisted).finish(results)
    # Powers and functions of parameters alone are computed once per solve, into the end of `p`.
    _Function(module, "constants", system, [], [], None).finish(list(hoisted))
    return module, len(system.constants) + len(hoisted)


def object_code(module: ir.Module, system: System) -> bytes:
    parsed = llvm.parse_assembly(str(module))
    parsed.verify()
    return target_machine(optimise=len(system.states) <= 30).emit_object(parsed)


class _Function:
    def __init__(
        self,
        module: ir.Module,
        name: str,
        system: System,
        first: list[Expr],
        second: list[Expr],
        hoisted: dict[Expr, int] | None,
    ) -> None:
        self.module, self.system, self.hoisted = module, system, hoisted
        function = ir.Function(module, SIGNATURE, name=f"fracepi_{name}")
        self.builder = ir.IRBuilder(function.append_basic_block())
        time, x, v, self.p, self.out = function.args
        self.slots = {
            symbol: (array, index)
            for array, symbols in ((x, first), (v, second), (self.p, system.constants))
            for index, symbol in enumerate(symbols)
        }
        self.constants = frozenset(system.constants)
        self.emitted: dict[Expr, Any] = {system.time: time}

    def finish(self, results: list[Expr]) -> None:
        """Zeros are left out: callers clear `out` once and reuse it."""
        for index, result in enumerate(results):
            if result != 0:
                self.builder.store(self.value(result), self.slot(self.out, index))
        self.builder.ret_void()

    def slot(self, array: Any, index: int) -> Any:
        return self.builder.gep(array, [ir.IntType(64)(index)])

    def value(self, expression: Expr) -> Any:
        if expression not in self.emitted:
            self.emitted[expression] = self.emit(expression)
        return self.emitted[expression]

    def emit(self, expression: Expr) -> Any:
        builder, arguments = self.builder, expression.args
        if expression in self.slots:
            return builder.load(self.slot(*self.slots[expression]))
        if expression.is_Symbol:
            return self.value(self.system.tape.definitions[expression])
        if expression.is_Atom:
            return _DOUBLE(float(expression) if expression.is_extended_real else math.nan)
        if expression.is_Add or expression.is_Mul:
            return reduce(builder.fadd if expression.is_Add else builder.fmul, map(self.value, arguments))
        if self.hoisted is not None and self.system.tape.roots(expression) <= self.constants:
            index = self.hoisted.setdefault(expression, len(self.system.constants) + len(self.hoisted))
            return builder.load(self.slot(self.p, index))
        if expression.is_Pow and expression.exp.is_Integer:
            return self.whole_power(expression.base, int(expression.exp))
        values = [self.value(argument) for argument in arguments]
        if expression.func is functions.Step:
            not_above = builder.select(builder.fcmp_ordered("<", values[0], _DOUBLE(0)), _DOUBLE(0), _DOUBLE(0.5))
            return builder.select(builder.fcmp_ordered(">", values[0], _DOUBLE(0)), _DOUBLE(1), not_above)
        if expression.func in (functions.Larger, functions.Smaller):
            comparison = ">" if expression.func is functions.Larger else "<"
            return builder.select(builder.fcmp_ordered(comparison, *values), *values)
        name = "pow" if expression.is_Pow else _C_LIBRARY[expression.func]
        if name not in self.module.globals:
            ir.Function(self.module, ir.FunctionType(_DOUBLE, [_DOUBLE] * len(values)), name=name)
        return builder.call(self.module.globals[name], values)

    def whole_power(self, base: Expr, exponent: int) -> Any:
        if exponent == -1:
            return self.builder.fdiv(_DOUBLE(1), self.value(base))
        result = factor = self.value(base if exponent > 0 else sympy.Pow(base, -1, evaluate=False))
        for bit in bin(abs(exponent))[3:]:
            result = self.builder.fmul(result, result)
            result = self.builder.fmul(result, factor) if bit == "1" else result
        return result
