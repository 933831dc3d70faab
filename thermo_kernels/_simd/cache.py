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
_loaded: dict[str, int] = {}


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


def read(name: str, version: bytes) -> bytes | None:
    """What `write` stored under this name and version, if that is still there and whole."""
    for folder in folders():
        with contextlib.suppress(OSError):
            stored = (folder / name).read_bytes()
            if hashlib.sha256(version + stored[_SEAL_SIZE:]).digest() == stored[:_SEAL_SIZE]:
                return stored[_SEAL_SIZE:]
    return None


def write(name: str, version: bytes, content: bytes) -> None:
    """With nowhere to write, or a full disk, nothing is kept."""
    for folder in folders():
        draft = folder / f"{name}.{os.urandom(6).hex()}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(hashlib.sha256(version + content).digest() + content)
            draft.replace(folder / name)
            return
        except OSError:
            with contextlib.suppress(OSError):
                draft.unlink()


def symbol_for(name: str, identity: bytes) -> str:
    return f"{name}_{hashlib.sha256(identity + f'{toolchain.TARGET}{PACKAGE}'.encode()).hexdigest()[:20]}"


def address_of(symbol: str, version: bytes, build: Callable[[str], Any]) -> int:
    """The address of a compiled function. If it is not cached, `build` makes its LLVM module, given its symbol."""

    def load() -> int:
        if symbol not in _loaded:
            file = f"{symbol}.nbc"  # Numba's own ending, so that whatever clears its cache clears this too
            code = read(file, version)
            if code is None:
                code = toolchain.object_code(build(symbol))
                write(file, version, code)
            _loaded[symbol] = toolchain.load(code, symbol)
        return _loaded[symbol]

    return _loaded.get(symbol) or toolchain.with_compiler(load)
