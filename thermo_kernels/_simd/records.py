"""C structures that are declared as annotated classes, so that NumPy, Numba and mypy all know their fields."""

import functools
import typing
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba import types
from numba.extending import intrinsic

from .alignment import aligned_empty
from .instructions import INT64
from .memory import uninitialised
from .toolchain import LoadedCode

CACHE_LINE = 64


class Record:
    """Fields are `float`, `int` (which also holds addresses) or other records. The class itself is never made."""


Kind = TypeVar("Kind", bound=Record)


@functools.cache
def _dtype(kind: type) -> np.dtype:
    if kind in (float, int):
        return np.dtype(np.float64 if kind is float else np.intp)
    return np.dtype([(name, _dtype(field)) for name, field in typing.get_type_hints(kind).items()], align=True)


@functools.cache
def record_type(kind: type) -> Any:
    return numba.from_dtype(_dtype(kind))


def viewer(kind: type) -> Any:
    """A kernel function that views an address as this kind of record."""
    record = record_type(kind)

    @intrinsic
    def view(typingctx: Any, address: Any) -> Any:
        return record(types.intp), (
            lambda context, builder, signature, values: builder.inttoptr(values[0], context.get_value_type(record))
        )

    return view


def maker(kind: type) -> Any:
    """A kernel function that makes an uninitialised record of this kind on the stack."""
    record = record_type(kind)

    @intrinsic
    def make(typingctx: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            return builder.bitcast(uninitialised(builder, INT64, record.size // 8), context.get_value_type(record))

        return record(), emit

    return make


class Memory:
    """Records, arrays and formulas whose addresses kernels hold. They live as long as this object."""

    def __init__(self) -> None:
        self._kept: list[Any] = []

    def keep(self, array: np.ndarray[Any, Any]) -> int:
        self._kept.append(array)
        return int(array.ctypes.data)

    def keep_code(self, code: LoadedCode) -> int:
        self._kept.append(code)
        return code.address

    def _aligned(self, values: np.ndarray[Any, Any]) -> np.ndarray[Any, Any]:
        """So that no row of a table straddles two cache lines."""
        copy = aligned_empty(values.shape, values.dtype, CACHE_LINE)
        copy[...] = values
        return copy

    def copy(self, values: np.ndarray[Any, Any]) -> int:
        return self.keep(self._aligned(values))

    def new(self, kind: type[Kind], **fields: Any) -> tuple[Kind, int]:
        """A record, zero but for these fields, and its address."""
        holder = self._aligned(np.zeros(1, _dtype(cast(type, kind))))
        for name, value in fields.items():
            holder[name] = value
        return cast(Kind, holder.view(np.recarray)[0]), self.keep(holder)
