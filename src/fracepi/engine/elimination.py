"""How to factor I - diag(weights) J for one model's pattern of zeros.

Every model gets a table that the kernels follow (see `kernels.table`). A small one also gets straight-line code,
which saves the time that goes on loop control. Neither exchanges rows, so the kernels test the pivots.
"""

from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir

from fracepi.kernels.table import HEADER, PIVOTS

MAX_OPERATIONS = 1500
"""Above this, straight-line code would take longer to compile than it saves."""
_DOUBLE, _WORD = ir.DoubleType(), ir.IntType(64)
Entry = tuple[int, int]


class Pivot(NamedTuple):
    """A state, with the rows and columns that it touches among the states eliminated after it."""

    state: int
    below: list[int]
    right: list[int]


def add_elimination(module: ir.Module, signature: ir.FunctionType, size: int, nonzero: set[Entry]) -> None:
    """Add the table `fracepi_linear`, for a Jacobian of `size` states with these entries."""
    entries, pivots = sorted(nonzero), elimination_order(size, nonzero)
    addresses = [_WORD(0)] * PIVOTS
    if len(entries) + sum(1 + len(below) * len(right) for _, below, right in pivots) <= MAX_OPERATIONS:
        own = [
            _factor(_Code(module, signature, size), entries, pivots),
            _solve(_Code(module, signature, size), pivots),
            _solve_transposed(_Code(module, signature, size), pivots),
            _add_transposed(_Code(module, signature, size), entries),
        ]
        addresses = [function.ptrtoint(_WORD) for function in own]
    words = bytearray(np.array(_table(entries, pivots), np.int64).tobytes())
    content = ir.Constant.literal_struct([*addresses, ir.ArrayType(ir.IntType(8), len(words))(words)])
    table = ir.GlobalVariable(module, content.type, "fracepi_linear")
    table.initializer = content


def elimination_order(size: int, nonzero: set[Entry]) -> list[Pivot]:
    """At each turn the state whose elimination takes the fewest operations: Markowitz's rule, on the diagonal."""
    filled = np.zeros((size, size), bool)
    for row, column in nonzero:
        filled[row, column] = row != column
    in_column, in_row = filled.sum(axis=0), filled.sum(axis=1)
    waiting, pivots = np.ones(size, bool), []
    for _ in range(size):
        k = int(np.where(waiting, in_column * in_row, size**2).argmin())
        below, right = np.flatnonzero(filled[:, k]), np.flatnonzero(filled[k])
        waiting[k] = filled[k] = filled[:, k] = False
        block = np.ix_(below, right)
        fill = ~filled[block] & (below[:, None] != right)
        filled[block] |= fill
        in_row[below] += fill.sum(axis=1) - 1
        in_column[right] += fill.sum(axis=0) - 1
        pivots.append(Pivot(k, below.tolist(), right.tolist()))
    return pivots


def _table(entries: list[Entry], pivots: list[Pivot]) -> list[int]:
    """The words that follow the addresses."""
    first_pivot = HEADER + 2 * len(entries)
    places: list[int] = []
    records: list[int] = []
    for state, below, right in pivots:
        start = first_pivot + 3 * len(pivots) + len(records)
        places += [start, start + 1 + len(below), start + 1 + len(below) + len(right)]
        records += [state, *below, *right]
    return [first_pivot, *(index for entry in entries for index in entry), *places, *records]


class _Code(ir.IRBuilder):
    """A function `(-, matrix, vector, -, out)`."""

    def __init__(self, module: ir.Module, signature: ir.FunctionType, size: int) -> None:
        function = ir.Function(module, signature, name=module.get_unique_name("linear_algebra"))
        super().__init__(function.append_basic_block())
        self.size = size
        _, self.matrix, self.vector, _, self.out = function.args

    def read(self, array: Any, index: int) -> Any:
        return self.load(self.gep(array, [_WORD(index)]))

    def read_all(self, array: Any) -> dict[int, Any]:
        return {index: self.read(array, index) for index in range(self.size)}

    def times_entry(self, row: int, column: int, value: Any) -> Any:
        return self.fmul(self.read(self.matrix, row * self.size + column), value)

    def finish(self, results: dict[int, Any]) -> ir.Function:
        for index, value in results.items():
            self.store(value, self.gep(self.out, [_WORD(index)]))
        self.ret_void()
        return self.function


def _factor(code: _Code, entries: list[Entry], pivots: list[Pivot]) -> ir.Function:
    """The diagonal gets the pivots' reciprocals. The first is NaN if the Jacobian is not finite."""
    lu = {(k, k): _DOUBLE(1) for k in range(code.size)}
    weights = code.read_all(code.vector)
    for row, column in entries:
        lu[row, column] = code.fsub(lu.get((row, column), _DOUBLE(0)), code.times_entry(row, column, weights[row]))
    rows = [reduce(code.fadd, (lu[entry] for entry in lu if entry[0] == row)) for row in range(code.size)]
    poison = code.fmul(reduce(code.fadd, rows), _DOUBLE(0))
    for k, below, right in pivots:
        lu[k, k] = code.fdiv(_DOUBLE(1), lu[k, k])
        for row in below:
            lu[row, k] = code.fmul(lu[row, k], lu[k, k])
            for column in right:
                lu[row, column] = code.fsub(lu.get((row, column), _DOUBLE(0)), code.fmul(lu[row, k], lu[k, column]))
    lu[0, 0] = code.fadd(lu[0, 0], poison)
    return code.finish({row * code.size + column: value for (row, column), value in lu.items()})


def _solve(code: _Code, pivots: list[Pivot]) -> ir.Function:
    x = code.read_all(code.out)
    for k, below, _ in pivots:
        for row in below:
            x[row] = code.fsub(x[row], code.times_entry(row, k, x[k]))
    for k, _, right in reversed(pivots):
        for column in right:
            x[k] = code.fsub(x[k], code.times_entry(k, column, x[column]))
        x[k] = code.times_entry(k, k, x[k])
    return code.finish(x)


def _solve_transposed(code: _Code, pivots: list[Pivot]) -> ir.Function:
    x = code.read_all(code.out)
    for k, _, right in pivots:
        x[k] = code.times_entry(k, k, x[k])
        for column in right:
            x[column] = code.fsub(x[column], code.times_entry(k, column, x[k]))
    for k, below, _ in reversed(pivots):
        for row in below:
            x[k] = code.fsub(x[k], code.times_entry(row, k, x[row]))
    return code.finish(x)


def _add_transposed(code: _Code, entries: list[Entry]) -> ir.Function:
    vector, out = code.read_all(code.vector), code.read_all(code.out)
    for row, column in entries:
        out[column] = code.fadd(out[column], code.times_entry(row, column, vector[row]))
    return code.finish(out)
