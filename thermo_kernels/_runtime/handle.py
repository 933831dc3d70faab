"""A fluid as an argument of the caller's own compiled functions."""

from typing import Any

from numba import types
from numba.core.imputils import lower_constant
from numba.extending import NativeValue, intrinsic, models, register_model, typeof_impl, unbox

from .._kernels.fluid_record import FluidRecord
from .._simd.cache import source_digest
from .._simd.compilation import SHARED_SOURCES
from .._simd.structs import kernel_type
from .._simd.toolchain import with_compiler
from .engine import Engine


class _HandleType(types.Type):
    """Its name changes with the code that callers absorb, so that their caches never outlive it."""

    def __init__(self) -> None:
        version = source_digest(*SHARED_SOURCES, "_solvers/**/*.py", "_runtime/*.py", "jit.py")
        super().__init__(f"FluidHandle_{version.hex()[:12]}")


handle_type = _HandleType()
register_model(_HandleType)(models.OpaqueModel)

# Compiled code may hold a handle's address after the caller has dropped the fluid.
_pinned: list["Handle"] = []


class Handle:
    """Opaque. All fluids' handles have one Numba type, so a function compiled for one serves them all."""

    __slots__ = ("_address", "_engine", "_fluid")
    _numba_type_ = handle_type

    def __init__(self, fluid: object, engine: Engine) -> None:
        linked = engine.linked(False)
        with_compiler(linked.link_everything)
        self._fluid, self._engine, self._address = fluid, engine, linked.address
        _pinned.append(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return getattr, (self._fluid, "handle")

    def __repr__(self) -> str:
        return f"<handle of {self._fluid!r}>"


typeof_impl.register(Handle)(lambda value, context: handle_type)


@unbox(_HandleType)
def _unbox(kind: Any, handle: Any, c: Any) -> NativeValue:
    address = c.pyapi.object_getattr_string(handle, "_address")
    pointer = c.pyapi.long_as_voidptr(address)
    c.pyapi.decref(address)
    return NativeValue(pointer)


@lower_constant(_HandleType)
def _constant(context: Any, builder: Any, kind: Any, handle: Handle) -> Any:
    # Declaring the address dynamic stops Numba from caching a function that has it as a global.
    return context.add_dynamic_addr(builder, handle._address, info="fluid handle")


fluid_type = kernel_type(FluidRecord)


@intrinsic
def record_of(typingctx: Any, handle: Any) -> Any:
    if handle != handle_type:
        return None
    return fluid_type(handle), lambda context, builder, signature, values: builder.bitcast(
        values[0], context.get_value_type(fluid_type)
    )
