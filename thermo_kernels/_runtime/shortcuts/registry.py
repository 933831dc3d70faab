"""Remembering the calls that a fluid has seen, so that `kernels` can repeat them."""

import functools
import sys
from collections.abc import Callable, Hashable
from typing import Any

import numpy as np

from ..._base.codes import Phase, Status
from ..._kernels.entries import link
from ..._simd.structs import Memory
from ..._solvers.drivers.array_call import flash_block
from ..._solvers.drivers.scalar_call import flash_one, read_out_one
from ..c_api import builtin, numpy_table, python_function
from ..input_pairs import Pair
from . import kernels
from .kernels import INPUTS, SIGNATURE, Context, Shortcut

_NEW_ARRAY = 93  # PyArray_New, in NumPy's table
_MEMBERS = {"phases": np.array([*map(id, Phase)]), "statuses": np.array([*map(id, Status)])}
_OBJECTS: dict[str, object] = {
    "none": None,
    "nan": sys.intern("nan"),
    "raise_": sys.intern("raise"),
    "float64_dtype": np.dtype(float),
}
_OBJECTS |= {"float_type": float, "float64_type": np.float64, "int_type": int, "array_type": np.ndarray}


def _context(**fields: int) -> np.ndarray[Any, Any]:
    fields |= {name: id(value) for name, value in _OBJECTS.items()}
    fields |= {name: table.ctypes.data for name, table in _MEMBERS.items()}
    fields["PyArray_New"] = numpy_table("_ARRAY_API")[_NEW_ARRAY]
    names = Context.__annotations__
    return np.array([fields.get(name) or (python_function(name) if name[:2] == "Py" else 0) for name in names], np.intp)


@functools.cache
def read_out_function() -> Callable[[int, tuple[float, ...]], tuple[float, ...]]:
    """A function of a request's address and a solved state's fields, which gives the request's outputs."""
    context = _context(read_out_one=link(read_out_one, False))
    return builtin(link(kernels.read_out, False, SIGNATURE), context)


class Shortcuts:
    def __init__(self) -> None:
        self._tables: dict[Hashable, np.ndarray[Any, Any]] = {}
        self._shortcuts: dict[tuple[Hashable, Pair], Shortcut] = {}
        self._memory = Memory()
        self.call: Callable[..., Any] = lambda *arguments: None
        """Of the key, `out`, `errors` and the INPUTS: the results, or None. Its first user compiles it."""
        self._seen: set[tuple[Hashable, Pair]] = set()

    def remember(self, key: Hashable, pair: Pair, packed: bool, request: Callable[[], int], raw: bool = False) -> None:
        """A call that comes only once gets no shortcut, so a short program does not wait for one to be compiled."""
        if (key, pair) not in self._seen:
            self._seen.add((key, pair))
            return
        if not self._tables:
            self.call = builtin(link(kernels.props, False, SIGNATURE), _context(shortcuts=id(self._tables)))
        if (key, pair) not in self._shortcuts:
            first, second = map(INPUTS.index, pair.names)
            self._shortcuts[key, pair], address = self._memory.new(
                Shortcut,
                first_argument=3 + first,
                second_argument=3 + second,
                as_tuple=not isinstance(key, str),
                raw=raw,
            )
            self._tables.setdefault(key, np.zeros(1 << len(INPUTS), np.intp))[1 << first | 1 << second] = address
        shortcut = self._shortcuts[key, pair]
        if packed:
            shortcut.flash_block, shortcut.array_request = link(flash_block, True), request()
        else:
            shortcut.flash_one, shortcut.scalar_request = link(flash_one, False), request()
