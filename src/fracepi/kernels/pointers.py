"""Calling a model's compiled function from a kernel."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from fracepi.kernels.options import Matrix, Vector, kernel

_SIGNATURE = ir.FunctionType(ir.VoidType(), [ir.DoubleType(), *[ir.DoubleType().as_pointer()] * 4])


def _call(_: Any, address: Any, t: Any, x: Any, v: Any, p: Any, out: Any) -> Any:
    """`address(t, x, v, p, out)` on contiguous arrays."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        arrays = zip(signature.args[2:], arguments[2:], strict=True)
        pointers = [context.make_array(kind)(context, builder, array).data for kind, array in arrays]
        builder.call(builder.inttoptr(arguments[0], _SIGNATURE.as_pointer()), [arguments[1], *pointers])
        return context.get_dummy_value()

    return types.none(types.int64, types.float64, x, v, p, out), generate


def _word(_: Any, address: Any, index: Any) -> Any:
    """An entry of the table of 64-bit integers at `address`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        table = builder.inttoptr(arguments[0], ir.IntType(64).as_pointer())
        return builder.load(builder.gep(table, [arguments[1]]))

    return types.int64(types.int64, types.int64), generate


call: Any = intrinsic(_call)
word: Any = intrinsic(_word)


@kernel
def tabulate(address: int, times: Vector, first: Matrix, second: Matrix, constants: Vector, out: Matrix) -> int:
    """A function at every node."""
    for node in range(len(times)):
        call(address, times[node], first[node], second[node], constants, out[node])
    return 0
