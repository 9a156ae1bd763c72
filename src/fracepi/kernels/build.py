"""Compiling the kernels to object code that runs without numba, whose import would outlast most solves.

Run as `python -m fracepi.kernels.build FILE MODULE...`.
"""

import gc
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numba
from numba import types
from numba.core.codegen import JITCodeLibrary, JITCPUCodegen
from numba.extending import intrinsic
from numba.np.arrayobj import populate_array

from fracepi.kernels.arguments import python_entries
from fracepi.kernels.interface import DIMENSIONS, PYTHON_FUNCTIONS, signatures
from fracepi.kernels.machine import target_machine

_TYPES = {
    "int": types.int64,
    "float": types.float64,
    "Integers": types.int64[::1],
    "Vector": types.float64[::1],
    "Matrix": types.float64[:, ::1],
}


def object_code(modules: list[str]) -> bytes:
    """For this processor, with a function `fracepi_NAME` for each kernel."""
    found = [(source, name, kinds) for source in modules for name, kinds in signatures(source).items()]
    module = llvm.parse_assembly("")
    module.triple = llvm.get_process_triple()
    _collect_code_in(module)
    for source, name, kinds in found:
        entry = _entry(getattr(import_module(f"fracepi.kernels.{source}"), name), kinds)
        module.get_function(entry.native_name).name = f"words_{name}"
    module.link_in(llvm.parse_assembly(python_entries({name: kinds for _, name, kinds in found})))
    for value in (*module.functions, *module.global_variables):
        if not (value.is_declaration or value.name.startswith("fracepi_")):
            value.linkage = "internal"
    # No kernel raises. With only the entries visible LLVM sees that, and drops the calls to numba's runtime.
    machine = target_machine(host=True)
    builder = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=3))
    builder.getModulePassManager().run(module, builder)
    outside = {function.name for function in module.functions if function.is_declaration} - set(PYTHON_FUNCTIONS)
    if needed := [name for name in outside if name.startswith(("numba", "NRT", "Py"))]:
        raise RuntimeError(f"with numba {numba.__version__} the kernels need its runtime: {', '.join(needed)}")
    return machine.emit_object(module)


def _entry(kernel: Any, kinds: list[str]) -> Any:
    unpacked = types.Tuple([_TYPES[name] for name in kinds])

    def typed(_: Any, words: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            slots = (builder.gep(arguments[0], [context.get_constant(types.intp, k)]) for k in range(3 * len(kinds)))
            loaded = map(builder.load, slots)
            values = [_argument(context, builder, name, loaded) for name in kinds]
            return context.make_tuple(builder, unpacked, values)

        return unpacked(words), generate

    unpack: Any = intrinsic(typed)
    options: dict[str, Any] = {"_nrt": False}
    return numba.cfunc(types.int64(types.CPointer(types.int64)), **options)(lambda words: kernel(*unpack(words)))


def _argument(context: Any, builder: Any, name: str, words: Any) -> Any:
    kind = _TYPES[name]
    if name not in DIMENSIONS:
        return builder.bitcast(next(words), context.get_value_type(kind))
    array = context.make_array(kind)(context, builder)
    data = builder.inttoptr(next(words), array.data.type)
    shape = [next(words) for _ in range(DIMENSIONS[name])]
    item = context.get_constant(types.intp, 8)
    strides = [*(builder.mul(item, width) for width in shape[1:]), item]
    populate_array(array, data=data, shape=shape, strides=strides, itemsize=item, meminfo=None)
    return array._getvalue()


def _collect_code_in(module: Any) -> None:
    """Numba would link and optimise each helper, and again with each of its callers. None of that would ever run."""
    library: Any = JITCodeLibrary
    generator: Any = JITCPUCodegen
    library.add_ir_module = lambda _, part: module.link_in(llvm.parse_assembly(str(part)))
    library.finalize = generator.set_env = lambda *_: None
    library.get_pointer_to_function = lambda *_: 1


if __name__ == "__main__":
    gc.disable()
    Path(sys.argv[1]).write_bytes(object_code(sys.argv[2:]))
