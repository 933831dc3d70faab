"""From LLVM code to a function in memory, by way of object code that `cache` can keep."""

import contextlib
import functools
import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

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


def _new_machine() -> Any:
    codegen.initialize_llvm()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    if _NEAR_CONSTANTS:
        return target.create_target_machine(_PROCESSOR, FEATURES, 2, "pic", "small", jit=True)
    relocation = {"x86": "static", "ppc": "pic"}.get(target.name[:3], "default")
    return target.create_target_machine(_PROCESSOR, FEATURES, 2, relocation, "jitdefault", jit=True)


machine = functools.cache(_new_machine)


@functools.cache
def _engine() -> Any:
    return llvm.create_mcjit_compiler(
        llvm.parse_assembly(""), _new_machine(), _NEAR_CONSTANTS or config.USE_LLVMLITE_MEMORY_MANAGER
    )


def optimise(module: Any, exported: str) -> None:
    """Absorb all other functions into the exported one."""
    for member in (*module.functions, *module.global_variables):
        if not member.is_declaration and member.name != exported and not member.name.startswith("llvm."):
            member.linkage = "internal"
    options = llvm.create_pipeline_tuning_options(speed_level=2)
    options.loop_vectorization = options.slp_vectorization = False  # the code is vector code already
    builder = llvm.create_pass_builder(machine(), options)
    builder.getModulePassManager().run(module, builder)


def object_code(module: Any) -> bytes:
    module.triple, module.data_layout = llvm.get_process_triple(), str(machine().target_data)
    return bytes(machine().emit_object(module))


def load(code: bytes, symbol: str) -> int:
    """The address of a function in this object code. It stays valid until the process ends."""
    _engine().add_object_file(llvm.ObjectFileRef.from_data(code))
    _engine().finalize_object()
    return int(_engine().get_function_address(symbol))
