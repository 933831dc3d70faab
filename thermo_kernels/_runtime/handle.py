"""A fluid, a coolant or humid air as an argument of the caller's own compiled functions."""

import pkgutil
from typing import Any

from numba import types
from numba.core.imputils import lower_constant
from numba.extending import NativeValue, intrinsic, models, register_model, typeof_impl, unbox

from .._humid_air.driver import AirRecord
from .._kernels.fluid_record import FluidRecord
from .._simd.cache import source_digest
from .._simd.compilation import SHARED_SOURCES
from .._simd.structs import kernel_type
from .._simd.toolchain import with_compiler
from .engine import BaseEngine


class _HandleType(types.Type):
    """Its name changes with the code that callers absorb, so that their caches never outlive it."""

    def __init__(self, kind: str) -> None:
        version = source_digest(*SHARED_SOURCES, "_solvers/**/*.py", "_humid_air/*.py", "_runtime/*.py", "jit.py")
        super().__init__(f"{kind}_{version.hex()[:12]}")


handle_type, air_handle_type = _HandleType("FluidHandle"), _HandleType("HumidAirHandle")
register_model(_HandleType)(models.OpaqueModel)

# Compiled code may hold a handle's address after the caller has dropped the fluid.
_pinned: list["Handle"] = []


class Handle:
    """Opaque. All fluids' handles have one Numba type, so a function compiled for one serves them all."""

    __slots__ = ("_address", "_engine", "_fluid")
    _numba_type_ = handle_type

    def __init__(self, fluid: object, engine: BaseEngine) -> None:
        linked = engine.linked(False)
        with_compiler(linked.link_everything)
        self._fluid, self._engine, self._address = fluid, engine, linked.address
        _pinned.append(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return getattr, (self._fluid, "handle")

    def __repr__(self) -> str:
        return f"<handle of {self._fluid!r}>"


class AirHandle:
    """Opaque. It has a Numba type of its own, so that it cannot be passed for a fluid's."""

    __slots__ = ("_address",)
    _numba_type_ = air_handle_type

    def __init__(self, address: int) -> None:
        self._address = address

    def __reduce__(self) -> tuple[Any, ...]:
        return pkgutil.resolve_name, ("thermo_kernels.humid_air:handle",)

    def __repr__(self) -> str:
        return "<handle of humid air>"


typeof_impl.register(Handle)(lambda value, context: handle_type)
typeof_impl.register(AirHandle)(lambda value, context: air_handle_type)


@unbox(_HandleType)
def _unbox(kind: Any, handle: Any, c: Any) -> NativeValue:
    address = c.pyapi.object_getattr_string(handle, "_address")
    pointer = c.pyapi.long_as_voidptr(address)
    c.pyapi.decref(address)
    return NativeValue(pointer)


@lower_constant(_HandleType)
def _constant(context: Any, builder: Any, kind: Any, handle: Handle | AirHandle) -> Any:
    # Declaring the address dynamic stops Numba from caching a function that has it as a global.
    return context.add_dynamic_addr(builder, handle._address, info="fluid handle")


def _record_behind(kind: _HandleType, record: type) -> Any:
    record_type = kernel_type(record)

    @intrinsic
    def view(typingctx: Any, handle: Any) -> Any:
        if handle != kind:
            return None
        return record_type(handle), lambda context, builder, signature, values: builder.bitcast(
            values[0], context.get_value_type(record_type)
        )

    return view


record_of, air_record_of = _record_behind(handle_type, FluidRecord), _record_behind(air_handle_type, AirRecord)
