"""Kernels as optimised LLVM bitcode, which the wheel carries so that its users pay only for code generation.

Bitcode depends on the instruction set, but not on the processor's model or the operating system: those enter when
`toolchain` generates machine code. A file that is damaged, or was made for anything else, counts as missing.
"""

import sys
from pathlib import Path
from typing import Any

import llvmlite
import numba
from llvmlite import binding as llvm

from . import cache
from .instructions import INSTRUCTION_SET

FOLDER = cache.PACKAGE / "_bitcode"
PROCESSORS = {"avx512": ("x86-64-v4", "+avx2,+avx512f"), "avx2": ("x86-64-v3", "+avx2"), "portable": ("generic", "")}
"""For each instruction set, the name and the features of the plainest x86 processor that has it."""
# The optimiser has built in the sizes and offsets of x86-64. Those of 64-bit ARM are the same.
_ARCHITECTURES = ("x86_64", "aarch64", "arm64")


def _version(symbol: str) -> bytes:
    """All that the bitcode depends on. Small calls read Python objects, whose header is longer without the GIL."""
    setting = symbol, INSTRUCTION_SET, numba.__version__, llvmlite.__version__, sys.maxsize, object.__basicsize__
    return cache.source_digest("**/*.py") + repr(setting).encode()


def _path(folder: Path, symbol: str) -> Path:
    return folder / INSTRUCTION_SET / f"{symbol}.bc"


def write(folder: Path, symbol: str, module: Any) -> None:
    """Store a kernel's optimised module, in a folder that is to become `FOLDER`."""
    path = _path(folder, symbol)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(cache.seal(module.as_bitcode(), _version(symbol)))


def read(symbol: str) -> Any:
    """A kernel's optimised module; or None, if the package carries none that fits."""
    if llvm.get_process_triple().partition("-")[0] not in _ARCHITECTURES:
        return None
    try:
        stored = _path(FOLDER, symbol).read_bytes()
    except OSError:
        return None
    content = cache.unseal(stored, _version(symbol))
    return None if content is None else llvm.parse_bitcode(content)
