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
from . import kernels
from .kernels import INPUTS, SIGNATURE, Context, Shortcut

_ARGUMENT_FIELDS = ("first_argument", "second_argument", "third_argument")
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
    """`inputs` names the arguments of `call`, and `drivers` are the kernels for one state and for arrays."""

    def __init__(self, inputs: tuple[str, ...] = INPUTS, drivers: tuple[Any, Any] = (flash_one, flash_block)) -> None:
        self._inputs, self._drivers = inputs, drivers
        self._tables: dict[Hashable, np.ndarray[Any, Any]] = {}
        self._shortcuts: dict[tuple[Hashable, tuple[str, ...]], Shortcut] = {}
        self._memory = Memory()
        self.call: Callable[..., Any] = lambda *arguments: None
        """Of the key, `out`, `errors` and the inputs: the results, or None. Its first user compiles it."""
        self._seen: set[tuple[Hashable, tuple[str, ...]]] = set()

    def remember(
        self, key: Hashable, given: tuple[str, ...], packed: bool, request: Callable[[], int], raw: bool = False
    ) -> None:
        """`given` names the inputs, in the order in which the drivers take them.

        A call that comes only once gets no shortcut, so a short program does not wait for one to be compiled.
        """
        if (key, given) not in self._seen:
            self._seen.add((key, given))
            return
        if not self._tables:
            self.call = builtin(link(kernels.props, False, SIGNATURE), _context(shortcuts=id(self._tables)))
        if (key, given) not in self._shortcuts:
            places = [self._inputs.index(name) for name in given]
            arguments = {field: 3 + place for field, place in zip(_ARGUMENT_FIELDS, places, strict=False)}
            self._shortcuts[key, given], address = self._memory.new(
                Shortcut, as_tuple=not isinstance(key, str), raw=raw, **arguments
            )
            table = self._tables.setdefault(key, np.zeros(1 << len(self._inputs), np.intp))
            table[sum(1 << place for place in places)] = address
        shortcut, driver = self._shortcuts[key, given], link(self._drivers[packed], packed)
        if packed:
            shortcut.flash_block, shortcut.array_request = driver, request()
        else:
            shortcut.flash_one, shortcut.scalar_request = driver, request()
