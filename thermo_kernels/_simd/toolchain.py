"""From LLVM code to a function in memory, by way of object code that `cache` can keep."""

import contextlib
import functools
import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple, TypeVar

import llvmlite
import numba
import numpy as np
from llvmlite import binding as llvm
from numba.core import codegen, config
from numba.core.compiler_lock import global_compiler_lock

from .instructions import FEATURES

Result = TypeVar("Result")

_PROCESSOR = llvm.get_host_cpu_name() if config.CPU_NAME is None else config.CPU_NAME
TARGET = f"{llvm.get_process_triple()} {_PROCESSOR} {FEATURES} {numba.__version__} {llvmlite.__version__}"
"""Everything besides the source on which object code depends."""
# Where llvmlite's memory manager keeps a function's constants beside it, each is one instruction away instead of two.
_NEAR_CONSTANTS = llvm.get_process_triple().startswith("x86_64") and sys.platform == "linux"
_COMPILER_STACK = 16 << 20  # bytes

if hasattr(os, "register_at_fork"):
    # A child would inherit the lock without the thread that is to release it, so a fork waits for the compiler.
    os.register_at_fork(
        before=global_compiler_lock._lock.acquire,
        after_in_parent=global_compiler_lock._lock.release,
        after_in_child=global_compiler_lock._lock.release,
    )


def with_compiler(work: Callable[[], Result]) -> Result:
    """Do `work` as the only user of the compiler, which needs more stack than some callers' threads have."""
    locked = global_compiler_lock(np.errstate(under="ignore")(work))  # also where the user has NumPy raise
    if threading.current_thread() is threading.main_thread() or global_compiler_lock.is_locked():
        return locked()
    with ThreadPoolExecutor(1) as pool:
        with global_compiler_lock, contextlib.suppress(RuntimeError):  # no new threads, as during shutdown
            job, usual = None, threading.stack_size(_COMPILER_STACK)
            try:
                job = pool.submit(locked)
            finally:
                threading.stack_size(usual)
        return job.result() if job else locked()


def features_that_the_host_lacks() -> list[str]:
    """The features that NUMBA_CPU_FEATURES asks for, and that this processor is known not to have."""
    host = codegen.get_host_cpu_features().split(",")
    return [feature[1:] for feature in FEATURES.split(",") if feature.startswith("+") and f"-{feature[1:]}" in host]


def _new_machine() -> Any:
    codegen.initialize_llvm()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    if _NEAR_CONSTANTS:
        return target.create_target_machine(_PROCESSOR, FEATURES, 2, "pic", "small", jit=True)
    relocation = {"x86": "static", "ppc": "pic"}.get(target.name[:3], "default")
    return target.create_target_machine(_PROCESSOR, FEATURES, 2, relocation, "jitdefault", jit=True)


machine = functools.cache(_new_machine)


def _new_engine() -> Any:
    return llvm.create_mcjit_compiler(
        llvm.parse_assembly(""), _new_machine(), _NEAR_CONSTANTS or config.USE_LLVMLITE_MEMORY_MANAGER
    )


_shared_engine = functools.cache(_new_engine)


def optimise(module: Any, exported: str) -> None:
    """Absorb all other functions into the exported one."""
    for member in (*module.functions, *module.global_variables):
        if not member.is_declaration and member.name != exported and not member.name.startswith("llvm."):
            member.linkage = "internal"
    options = llvm.create_pipeline_tuning_options(speed_level=2)
    options.loop_vectorization = options.slp_vectorization = False  # the code is vector code already
    builder = llvm.create_pass_builder(machine(), options)
    builder.getModulePassManager().run(module, builder)


def _call_out_through_pointers(module: Any) -> None:
    """Make every call out of the module load its target's address, the library calls that LLVM adds included.

    The loader reserves room for such addresses in advance. It reserves none for the stub that a direct call would need,
    and aborts the process: for example where an x86 without SSE4.1 has no instruction for `floor`. A direct call
    also reaches only 2 GB, and two kernels may lie further apart.
    """
    for function in module.functions:
        if function.is_declaration and not function.name.startswith("llvm."):
            function.add_function_attribute("nonlazybind")
    flag = '!llvm.module.flags = !{!0}\n!0 = !{i32 7, !"RtLibUseGOT", i32 1}'
    module.link_in(llvm.parse_assembly(flag, module._context))


def object_code(module: Any) -> bytes:
    _call_out_through_pointers(module)
    module.triple, module.data_layout = llvm.get_process_triple(), str(machine().target_data)
    return bytes(machine().emit_object(module))


class LoadedCode(NamedTuple):
    """A function in memory. If it has an engine of its own, its address is valid only while this object lives."""

    address: int
    engine: Any = None


def _load_into(engine: Any, code: bytes, symbol: str) -> int:
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return int(engine.get_function_address(symbol))


def load(code: bytes, symbol: str) -> int:
    """The address of a function in this object code. It stays valid until the process ends."""
    return _load_into(_shared_engine(), code, symbol)


def load_apart(code: bytes, symbol: str) -> LoadedCode:
    """Load a function that calls no kernel, so that its memory can be given back."""
    engine = _new_engine()
    return LoadedCode(_load_into(engine, code, symbol), engine)
