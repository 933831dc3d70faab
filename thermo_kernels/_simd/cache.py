"""Compiled functions on disk. A file that is stale or damaged counts as missing, and writing is atomic."""

import contextlib
import functools
import hashlib
import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, cast

from numba.core import config
from numba.misc.appdirs import AppDirs

from . import toolchain

PACKAGE = Path(__file__).parents[1]
_SEAL_SIZE = hashlib.sha256().digest_size
_INSTALLATION = hashlib.sha256(f"{toolchain.TARGET}{PACKAGE}".encode()).hexdigest()[:12]
"""Part of the name of each file of object code, so that processors and installations can share one folder."""
_kernels: dict[str, int] = {}
_must_write = False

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
    """A hash of the package's files that match. It is the same on every platform."""
    paths = sorted((path for pattern in patterns for path in PACKAGE.glob(pattern)), key=Path.as_posix)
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


def seal(content: bytes, version: bytes) -> bytes:
    """The content, after a checksum of it and its version."""
    return hashlib.sha256(version + content).digest() + content


def unseal(stored: bytes, version: bytes) -> bytes | None:
    """The content that `seal` was given; or None, if it is damaged or of another version."""
    content = stored[_SEAL_SIZE:]
    return content if seal(content, version) == stored else None


def read(name: str, version: bytes) -> bytes | None:
    """What `write` stored under this name and version, if that is still there and whole."""
    for folder in folders():
        with contextlib.suppress(OSError):
            if (content := unseal((folder / name).read_bytes(), version)) is not None:
                _mark_as_used(folder / name)
                return content
    return None


def _write_into(folder: Path, name: str, stored: bytes) -> None:
    draft = folder / f"{name}.{os.urandom(6).hex()}"
    try:
        draft.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(stored)
        draft.replace(folder / name)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
    if draft.parent.name == _CUSTOM_FOLDER:
        _drop_least_used(draft.parent)


def write(name: str, version: bytes, content: bytes) -> Path | None:
    """Store the content, and give the folder that took it. With nowhere to write, or a full disk, nothing is kept."""
    refusals = []
    for folder in folders():
        try:
            _write_into(folder, name, seal(content, version))
            return folder
        except OSError as error:
            refusals.append(f"{folder} ({error.strerror})")
    if _must_write:
        raise OSError(f"cannot write the cache in {' or '.join(refusals)}; set NUMBA_CACHE_DIR to a writable folder")
    return None


@contextlib.contextmanager
def must_be_written() -> Iterator[Path]:
    """Give the folder that the cache is written to. Inside this block, a failure to write it is an error."""
    global _must_write
    _must_write = True
    try:
        probe = file_name(f"probe_{os.urandom(6).hex()}", is_custom=False)
        folder = cast(Path, write(probe, b"", b""))
        (folder / probe).unlink()
        yield folder
    finally:
        _must_write = False


def symbol_for(name: str, identity: bytes) -> str:
    """The name of a compiled function. It is the same on every machine, because bitcode holds such names."""
    return f"{name}_{hashlib.sha256(identity).hexdigest()[:20]}"


def _object_code(symbol: str, version: bytes, build: Callable[[str], Any], is_custom: bool = False) -> bytes:
    """From the disk if it is there. Otherwise `build` makes the function's LLVM module, given its symbol."""
    file = file_name(f"{symbol}_{_INSTALLATION}", is_custom)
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
