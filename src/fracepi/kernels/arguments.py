"""Machine code that reads a kernel's arguments from a Python tuple. In Python that takes longer than most kernels."""

from typing import Any

from llvmlite import ir

from fracepi.kernels.interface import DIMENSIONS, WRONG_ARRAY

_WORD, _INT, _BYTE = ir.IntType(64), ir.IntType(32), ir.IntType(8)
_OBJECT, _WORDS = _BYTE.as_pointer(), _WORD.as_pointer()
# Py_buffer, which is part of Python's stable binary interface.
_BUFFER = ir.LiteralStructType([_WORD, _OBJECT, _WORD, _WORD, _INT, _INT, _OBJECT, _WORDS, _WORDS, _WORDS, _OBJECT])
_DATA, _ITEM_SIZE, _DIMENSIONS, _FORMAT, _SHAPE = 0, 3, 5, 6, 7
_WRITABLE_CONTIGUOUS_TYPED = 0x3D


def python_entries(kernels: dict[str, list[str]]) -> str:
    """For each kernel `int64 fracepi_NAME(tuple)`, which calls `words_NAME` without the interpreter's lock."""
    module = ir.Module()
    read_array = _array_reader(module)
    for name, kinds in kernels.items():
        code = _Code(ir.Function(module, ir.FunctionType(_WORD, [_OBJECT]), f"fracepi_{name}"))
        words, used = code.alloca(_WORD, 3 * len(kinds)), 0
        for index, kind in enumerate(kinds):
            item = code.external("PyTuple_GetItem", _OBJECT, code.function.args[0], _WORD(index))
            place, used = code.gep(words, [_WORD(used)]), used + 1 + DIMENSIONS.get(kind, 0)
            if kind in DIMENSIONS:
                wanted = _INT(DIMENSIONS[kind]), ir.IntType(1)(kind == "Integers")
                code.require(code.call(read_array, [item, *wanted, place]), _WORD(WRONG_ARRAY))
            elif kind == "float":
                code.store(code.bitcast(code.external("PyFloat_AsDouble", ir.DoubleType(), item), _WORD), place)
            else:
                code.store(code.external("PyLong_AsLongLong", _WORD, item), place)
        code.require(code.icmp_unsigned("==", code.external("PyErr_Occurred", _OBJECT), _OBJECT(None)), _WORD(0))
        thread = code.external("PyEval_SaveThread", _OBJECT)
        result = code.external(f"words_{name}", _WORD, words)
        code.external("PyEval_RestoreThread", ir.VoidType(), thread)
        code.ret(result)
    return str(module)


def _array_reader(module: ir.Module) -> ir.Function:
    """`(array, dimensions, of integers, words)` writes the address and shape. It is false for another kind of array."""
    flag = ir.IntType(1)
    function = ir.Function(module, ir.FunctionType(flag, [_OBJECT, _INT, flag, _WORDS]), "read_array")
    function.linkage = "internal"
    function.attributes.add("noinline")
    code, (array, dimensions, of_integers, words) = _Code(function), function.args
    view = code.alloca(_BUFFER)

    def field(index: int) -> Any:
        return code.load(code.gep(view, [_INT(0), _INT(index)]))

    failed = code.external("PyObject_GetBuffer", _INT, array, view, _INT(_WRITABLE_CONTIGUOUS_TYPED))
    code.require(code.icmp_signed("==", failed, _INT(0)), flag(0))
    double, long, long_long = (code.icmp_signed("==", code.load(field(_FORMAT)), _BYTE(ord(c))) for c in "dlq")
    fits = code.select(of_integers, code.or_(long, long_long), double)
    fits = code.and_(fits, code.icmp_signed("==", field(_ITEM_SIZE), _WORD(8)))
    fits = code.and_(fits, code.icmp_signed("==", field(_DIMENSIONS), dimensions))
    code.store(field(_DATA), words)
    for axis in range(2):
        with code.if_then(code.and_(fits, code.icmp_signed(">", dimensions, _INT(axis)))):
            code.store(code.load(code.gep(field(_SHAPE), [_WORD(axis)])), code.gep(words, [_WORD(axis + 1)]))
    code.external("PyBuffer_Release", ir.VoidType(), view)
    code.ret(fits)
    return function


class _Code(ir.IRBuilder):
    def __init__(self, function: ir.Function) -> None:
        super().__init__(function.append_basic_block())

    def external(self, name: str, result: ir.Type, *arguments: Any) -> Any:
        signature = ir.FunctionType(result, [argument.type for argument in arguments])
        return self.call(self.module.globals.get(name) or ir.Function(self.module, signature, name), arguments)

    def require(self, condition: Any, otherwise: Any) -> None:
        with self.if_then(self.not_(condition), likely=False):
            self.ret(otherwise)
