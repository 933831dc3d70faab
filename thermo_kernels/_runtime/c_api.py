"""The few parts of Python's and NumPy's public C interfaces that kernels use."""

import ctypes
import functools
from collections.abc import Callable
from typing import Any

from numpy._core import _multiarray_umath  # type: ignore[attr-defined]

_METH_FASTCALL = 0x80
_CLEAR_FP_ERRORS = 27  # PyUFunc_clearfperr, in NumPy's table


@functools.cache
def numpy_table(name: str) -> Any:
    """The functions of `_ARRAY_API` or `_UFUNC_API`, whose positions NumPy's ABI fixes."""
    unwrap = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
        ("PyCapsule_GetPointer", ctypes.pythonapi)
    )
    return ctypes.cast(unwrap(getattr(_multiarray_umath, name), None), ctypes.POINTER(ctypes.c_void_p))


def clear_float_flags() -> int:
    return int(numpy_table("_UFUNC_API")[_CLEAR_FP_ERRORS])


def data_address(array: Any) -> int:
    """`array.ctypes.data`, at a tenth of its cost. NumPy's ABI puts that address first after the object's header."""
    return ctypes.c_ssize_t.from_address(id(array) + object.__basicsize__).value


def python_function(name: str) -> int:
    return ctypes.cast(ctypes.pythonapi[name], ctypes.c_void_p).value or 0


class _MethodDefinition(ctypes.Structure):
    _fields_ = [
        ("name", ctypes.c_char_p),
        ("function", ctypes.c_void_p),
        ("flags", ctypes.c_int),
        ("doc", ctypes.c_char_p),
    ]


@functools.cache
def _definition(address: int) -> _MethodDefinition:
    return _MethodDefinition(b"kernel", address, _METH_FASTCALL, None)


def builtin(address: int, owner: object) -> Callable[..., Any]:
    """The C function `f(owner, arguments, count)` as a Python function, which costs far less to call than ctypes."""
    create = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.py_object, ctypes.c_void_p)
    return create(python_function("PyCFunction_NewEx"))(ctypes.addressof(_definition(address)), owner, None)
