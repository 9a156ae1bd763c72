"""Straight-line LU factors of I - weight * J for one model's pattern of zeros, and the two solves with them.

They do not pivot, so the kernels test the pivots and fall back on the general routine. For a model of ten
states they take a fraction of its time, which goes on loop control and on waiting for memory.
"""

from functools import reduce
from typing import Any

from llvmlite import ir

MAX_OPERATIONS = 1500
"""Above this the code would take longer to compile than it saves."""
_DOUBLE = ir.DoubleType()
Entry = tuple[int, int]


def add_elimination(module: ir.Module, signature: ir.FunctionType, size: int, nonzero: set[Entry]) -> None:
    """Add `factor(weight, jacobian, -, -, lu)` and `solve` and `solve_transposed`, both `(-, lu, -, -, vector)`."""
    filled = nonzero | {(k, k) for k in range(size)}
    operations = len(filled)
    for k in range(size):
        rows, columns = _below_and_right(filled, k, size)
        operations += len(rows) * len(columns)
        if operations > MAX_OPERATIONS:
            return
        filled |= {(row, column) for row in rows for column in columns}
    _factor(_Code(module, signature, "factor"), size, nonzero, filled)
    _solve(_Code(module, signature, "solve"), size, filled, transposed=False)
    _solve(_Code(module, signature, "solve_transposed"), size, filled, transposed=True)


def _below_and_right(filled: set[Entry], k: int, size: int) -> tuple[list[int], list[int]]:
    later = range(k + 1, size)
    return [row for row in later if (row, k) in filled], [column for column in later if (k, column) in filled]


class _Code(ir.IRBuilder):
    def __init__(self, module: ir.Module, signature: ir.FunctionType, name: str) -> None:
        function = ir.Function(module, signature, name=f"fracepi_{name}")
        super().__init__(function.append_basic_block())
        self.weight, self.matrix, _, _, self.out = function.args

    def read(self, array: Any, index: int) -> Any:
        return self.load(self.gep(array, [ir.IntType(64)(index)]))

    def finish(self, results: dict[int, Any]) -> None:
        for index, value in results.items():
            self.store(value, self.gep(self.out, [ir.IntType(64)(index)]))
        self.ret_void()


def _factor(code: _Code, size: int, nonzero: set[Entry], filled: set[Entry]) -> None:
    """The diagonal gets the pivots' reciprocals. The first is NaN if the Jacobian is not finite."""
    lu = {(row, column): _DOUBLE(float(row == column)) for row, column in sorted(filled)}
    for row, column in sorted(nonzero):
        term = code.fmul(code.weight, code.read(code.matrix, row * size + column))
        lu[row, column] = code.fsub(lu[row, column], term)
    rows = [reduce(code.fadd, (lu[entry] for entry in lu if entry[0] == row)) for row in range(size)]
    poison = code.fmul(reduce(code.fadd, rows), _DOUBLE(0))
    for k in range(size):
        lu[k, k] = code.fdiv(_DOUBLE(1), lu[k, k])
        below, right = _below_and_right(filled, k, size)
        for row in below:
            lu[row, k] = code.fmul(lu[row, k], lu[k, k])
            for column in right:
                lu[row, column] = code.fsub(lu[row, column], code.fmul(lu[row, k], lu[k, column]))
    lu[0, 0] = code.fadd(lu[0, 0], poison)
    code.finish({row * size + column: value for (row, column), value in lu.items()})


def _solve(code: _Code, size: int, filled: set[Entry], transposed: bool) -> None:
    x = {k: code.read(code.out, k) for k in range(size)}
    # U holds the diagonal, so the division comes in the first pass when transposed, and else in the second.
    for order, divides in ((range(size), transposed), (range(size)[::-1], not transposed)):
        for done, k in enumerate(order):
            for known in order[:done]:
                row, column = (known, k) if transposed else (k, known)
                if (row, column) in filled:
                    x[k] = code.fsub(x[k], code.fmul(code.read(code.matrix, row * size + column), x[known]))
            if divides:
                x[k] = code.fmul(x[k], code.read(code.matrix, k * size + k))
    code.finish(x)
