"""Compiler options, and a disk cache that is safe against edits and against processes that start together."""

import functools
import hashlib
import types as python_types
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.extending import lower_builtin, overload, type_callable

Function = TypeVar("Function", bound=Callable[..., Any])

# Of the fast-math flags only fusing is safe: the others assume that NaN never occurs, and NaN is how errors travel.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract"}}
INLINE_OPTIONS = {**_OPTIONS, "forceinline": True, "no_cfunc_wrapper": True, "_nrt": False}


def inline(function: Function) -> Function:
    """Make a function callable from kernels, which absorb it. From Python it stays a plain function."""
    overload(function, jit_options=INLINE_OPTIONS, strict=False)(lambda *arguments: function)
    return function


def primitive(typer: Callable[..., Any]) -> Callable[[Function], Function]:
    """Give a Python function a body in LLVM. `typer` maps argument types to (signature, emitter)."""

    def register(function: Function) -> Function:
        @type_callable(function)
        def _(context: Any) -> Any:
            @functools.wraps(function)
            def signature_of(*arguments: Any) -> Any:
                return typer(*arguments)[0]

            return signature_of

        @lower_builtin(function, numba.types.VarArg(numba.types.Any))
        def _(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return typer(*signature.args)[1](context, builder, *values)

        return function

    return register


@functools.cache
def _source_digest() -> bytes:
    """Numba's cache watches only the file of the outermost function, so the key must cover the others."""
    digest = hashlib.sha256()
    for folder in ("_simd", "_models", "_kernels"):
        for path in sorted((Path(__file__).parents[1] / folder).glob("*.py")):
            digest.update(path.read_bytes())
    digest.update((Path(__file__).parents[1] / "_base" / "codes.py").read_bytes())
    return digest.digest()


@functools.cache
def _folder_digest(folder: Path) -> bytes:
    """Kernels in a private package, or under a public one, may inline anything beside them."""
    if folder == Path(__file__).parents[1]:
        return b""
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(folder.glob("*.py")))).digest()


def _compile(decorator: Callable[..., Any], function: Any, signature: Any, **options: Any) -> Any:
    # One cache file per signature and processor: Numba numbers the entries of a shared index without a lock.
    key = f"{signature}{numba.core.registry.cpu_target.target_context.codegen().magic_tuple()}{numba.__version__}"
    sources = _source_digest() + _folder_digest(Path(function.__code__.co_filename).parent)
    clone = python_types.FunctionType(function.__code__, function.__globals__, function.__name__)
    clone.__qualname__ = f"{function.__name__}_{hashlib.sha256(sources + key.encode()).hexdigest()[:12]}"
    try:
        return decorator(signature, cache=True, **_OPTIONS, **options)(clone)
    except (RuntimeError, OSError):  # no writable cache folder, or a full disk
        return decorator(signature, **_OPTIONS, **options)(clone)


@functools.cache
def compile_c(function: Callable[..., Any], signature: Any) -> Any:
    """Compile a function to be called through its address."""
    return _compile(numba.cfunc, function, signature, _nrt=False)


def native_address(compiled: Any) -> int:
    """The function behind a `compile_c` wrapper, which would copy every pack on the way in and out."""
    return int(compiled._library.get_pointer_to_function(compiled.native_name.removeprefix("cfunc.")))


@functools.cache
def compile_python(function: Callable[..., Any], signature: Any, release_gil: bool = True) -> Any:
    """Compile a function that Python calls."""
    return _compile(numba.njit, function, signature, nogil=release_gil, no_cfunc_wrapper=True)
