"""Loading object code into the running process."""

from typing import Any

import llvmlite.binding as llvm


def target_machine(optimise: bool = True) -> Any:
    """For a generic processor, so that the nodes of a cluster can share compiled models."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(opt=2 if optimise else 0, jit=True)


def link(object_code: bytes) -> Any:
    """An engine that gives the addresses of the code's functions for as long as it is kept."""
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(object_code))
    engine.finalize_object()
    return engine
