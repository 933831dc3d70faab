"""Compiled functions on disk. A file that is stale or damaged counts as missing, and writing is atomic."""

import contextlib
import functools
import hashlib
import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from numba.core import config
from numba.misc.appdirs import AppDirs

from . import toolchain

PACKAGE = Path(__file__).parents[1]
_SEAL_SIZE = hashlib.sha256().digest_size
_kernels: dict[str, int] = {}

_CUSTOM_FOLDER = "custom"
CUSTOM_BYTES = 32 << 20
"""The room for what belongs to users' recipes and files. All else is bounded by the number of built-in fluids."""


def folders() -> Iterator[Path]:
    """Where Numba would keep its own cache, in order of preference."""
    if config.CACHE_DIR:
        yield Path(config.CACHE_DIR) / PACKAGE.name
        return
    yield PACKAGE / "__pycache__"
    yield Path(AppDirs("numba", False).user_cache_dir) / PACKAGE.name


@functools.cache
def source_digest(*patterns: str) -> bytes:
    """Of the package's files that match."""
    paths = sorted(path for pattern in patterns for path in PACKAGE.glob(pattern))
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).digest()


def file_name(stem: str, is_custom: bool) -> str:
    """It has Numba's own ending, so that whatever clears Numba's cache clears this too."""
    return f"{_CUSTOM_FOLDER}/{stem}.nbc" if is_custom else f"{stem}.nbc"


def _mark_as_used(path: Path) -> None:
    if path.parent.name == _CUSTOM_FOLDER:
        with contextlib.suppress(OSError):
            os.utime(path)


def _drop_least_used(folder: Path) -> None:
    """Delete files until the rest fit into CUSTOM_BYTES. Other processes may be doing the same."""
    files = []
    for path in folder.iterdir():
        with contextlib.suppress(OSError):
            status = path.stat()
            files.append((status.st_mtime_ns, status.st_size, path))
    room = CUSTOM_BYTES
    for _, size, path in sorted(files, reverse=True):
        room -= size
        if room < 0:
            with contextlib.suppress(OSError):
                path.unlink()


def read(name: str, version: bytes) -> bytes | None:
    """What `write` stored under this name and version, if that is still there and whole."""
    for folder in folders():
        with contextlib.suppress(OSError):
            stored = (folder / name).read_bytes()
            if hashlib.sha256(version + stored[_SEAL_SIZE:]).digest() == stored[:_SEAL_SIZE]:
                _mark_as_used(folder / name)
                return stored[_SEAL_SIZE:]
    return None


def write(name: str, version: bytes, content: bytes) -> None:
    """With nowhere to write, or a full disk, nothing is kept."""
    for folder in folders():
        draft = folder / f"{name}.{os.urandom(6).hex()}"
        try:
            draft.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(hashlib.sha256(version + content).digest() + content)
            draft.replace(folder / name)
            if draft.parent.name == _CUSTOM_FOLDER:
                _drop_least_used(draft.parent)
            return
        except OSError:
            with contextlib.suppress(OSError):
                draft.unlink()


def symbol_for(name: str, identity: bytes) -> str:
    return f"{name}_{hashlib.sha256(identity + f'{toolchain.TARGET}{PACKAGE}'.encode()).hexdigest()[:20]}"


def _object_code(symbol: str, version: bytes, build: Callable[[str], Any], is_custom: bool = False) -> bytes:
    """From the disk if it is there. Otherwise `build` makes the function's LLVM module, given its symbol."""
    file = file_name(symbol, is_custom)
    code = read(file, version)
    if code is None:
        code = toolchain.object_code(build(symbol))
        write(file, version, code)
    return code


def load_kernel(symbol: str, version: bytes, build: Callable[[str], Any]) -> int:
    """The address of a function that serves all fluids. It stays loaded, and later kernels may call it by name."""

    def load() -> int:
        if symbol not in _kernels:
            _kernels[symbol] = toolchain.load(_object_code(symbol, version, build), symbol)
        return _kernels[symbol]

    return _kernels.get(symbol) or toolchain.with_compiler(load)


def load_formula(symbol: str, version: bytes, build: Callable[[str], Any], is_custom: bool) -> toolchain.LoadedCode:
    """A function of one fluid. A custom fluid's is unloaded when nothing holds the result any more."""
    if not is_custom:
        return toolchain.LoadedCode(load_kernel(symbol, version, build))
    return toolchain.with_compiler(lambda: toolchain.load_apart(_object_code(symbol, version, build, True), symbol))
