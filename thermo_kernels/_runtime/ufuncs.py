"""True NumPy ufuncs whose inner loop is the vector kernel, made through NumPy's public C interface."""

import copyreg
import ctypes
from typing import Any, NamedTuple

import numpy as np

from .._base.once import once
from .._kernels.entries import link
from .._simd.structs import dtype_of
from .._simd.toolchain import with_compiler
from .._solvers.drivers.array_call import flash_block
from . import ufunc_loop
from .c_api import numpy_table
from .engine import Engine
from .input_pairs import PAIRS

# Positions in NumPy's table of ufunc functions, which its ABI fixes.
_FROM_FUNC_AND_DATA = 1
_NO_IDENTITY = -1


class _Belongings(NamedTuple):
    """What a ufunc points to but does not own."""

    recipe: tuple[Any, ...]
    """The call that makes its fluid. The fluid itself holds the ufunc, and a cycle of the two would never be freed."""
    memory: tuple[Any, ...]


# Before NumPy 2.2 a ufunc takes no attribute, so its belongings stay here until the process ends.
_belongings: dict[np.ufunc, _Belongings] = {}
_numpy_reduce = copyreg.dispatch_table.get(np.ufunc)


def _restore(fluid: Any, name: str) -> np.ufunc:
    return getattr(fluid.ufuncs, name)


def _reduce(ufunc: np.ufunc) -> Any:
    """NumPy pickles a ufunc by its global name, which these lack. All others are left to NumPy."""
    if belongings := getattr(ufunc, "_thermo_kernels", None) or _belongings.get(ufunc):
        make, arguments = belongings.recipe
        return _restore, (make(*arguments), ufunc.__name__)
    return _numpy_reduce(ufunc) if _numpy_reduce else ufunc.__reduce__()


copyreg.pickle(np.ufunc, _reduce)


def _make(fluid: Any, engine: Engine, name: str, inputs: tuple[str, str], output: str, doc: str) -> np.ufunc:
    linked, pair = engine.linked(True), PAIRS[inputs]
    with_compiler(lambda: linked.link_pair(pair.held, pair.sought))
    request, api = linked.request(pair, (output,)), numpy_table("_UFUNC_API")
    loop_data = np.array([(request, link(flash_block, True))], dtype_of(ufunc_loop.LoopData))
    loops = (ctypes.c_void_p * 1)(link(ufunc_loop.inner_loop, True, ufunc_loop.SIGNATURE))
    data = (ctypes.c_void_p * 1)(loop_data.ctypes.data)
    kinds, c_name, c_doc = (
        bytes([np.dtype(float).num] * 3),
        name.encode(),
        f"{doc} for {fluid!r}; NaN at a bad state.".encode(),
    )
    pointer, number, text = ctypes.c_void_p, ctypes.c_int, ctypes.c_char_p
    create = ctypes.PYFUNCTYPE(
        ctypes.py_object, pointer, pointer, text, number, number, number, number, text, text, number
    )
    ufunc = create(api[_FROM_FUNC_AND_DATA])(loops, data, kinds, 1, 2, 1, _NO_IDENTITY, c_name, c_doc, 0)
    belongings = _Belongings(fluid.__reduce__(), (engine, loop_data, loops, data, kinds, c_name, c_doc))
    try:
        ufunc._thermo_kernels = belongings
    except AttributeError:
        _belongings[ufunc] = belongings
    return ufunc


def _lazy(name: str, inputs: tuple[str, str], output: str, doc: str) -> Any:
    attribute = once(lambda self: _make(self._fluid, self._engine, name, inputs, output, doc))
    attribute.__doc__ = f"{doc}."
    return attribute


class Ufuncs:
    """A fluid's four ufuncs. They run on the calling thread, and never raise or warn about a state."""

    def __init__(self, fluid: object, engine: Engine) -> None:
        self._fluid, self._engine = fluid, engine

    pressure = _lazy("pressure", ("T", "v"), "p", "p (Pa) from T (K) and v (m3/kg)")
    volume = _lazy("volume", ("T", "p"), "v", "v (m3/kg) from T (K) and p (Pa)")
    enthalpy = _lazy("enthalpy", ("T", "p"), "h", "h (J/kg) from T (K) and p (Pa)")
    entropy = _lazy("entropy", ("T", "p"), "s", "s (J/(kg K)) from T (K) and p (Pa)")

    def __reduce__(self) -> tuple[Any, ...]:
        return getattr, (self._fluid, "ufuncs")

    def __repr__(self) -> str:
        return f"<ufuncs of {self._fluid!r}: pressure(T, v), volume(T, p), enthalpy(T, p), entropy(T, p)>"
