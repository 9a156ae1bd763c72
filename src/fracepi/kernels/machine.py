"""Loading object code into the running process."""

from contextlib import suppress
from typing import Any

import llvmlite.binding as llvm


def host_processor() -> dict[str, str]:
    features = ""
    with suppress(RuntimeError):  # LLVM cannot list them on every platform
        features = llvm.get_host_cpu_features().flatten()
    return {"cpu": llvm.get_host_cpu_name(), "features": features}


def target_machine(optimise: bool = True, host: bool = False) -> Any:
    """By default for a generic processor, so that the nodes of a cluster can share compiled models."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(opt=2 if optimise else 0, jit=True, **(host_processor() if host else {}))


def link(*object_codes: bytes) -> Any:
    """An engine that gives the addresses of the code's functions for as long as it is kept."""
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    for code in object_codes:
        engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return engine
