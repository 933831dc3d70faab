"""C structures that are declared as annotated classes, so that NumPy, Numba and mypy all know their fields.

Python fills them in through NumPy (`Memory`). A kernel sees the same bytes, and reads a field as `record.field`.
"""

import functools
import operator
import typing
from typing import TYPE_CHECKING, Annotated, Any, Generic, SupportsIndex, TypeAlias, TypeVar, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.imputils import lower_getattr_generic, lower_setattr_generic
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr, infer_global
from numba.extending import intrinsic, lower_builtin, models, register_model

from .alignment import aligned_empty
from .lanes import Real, real_type
from .memory import uninitialised
from .toolchain import LoadedCode

CACHE_LINE = 64
_WORD = 8  # bytes in a float, an integer or an address

Item = TypeVar("Item")


class Record:
    """The base of all records. The class itself is never made.

    A field is a `float`, `int`, `Address`, `Ref` or `Pointer`, another record, a `Real`, or a named tuple of `Real`.
    `Annotated[Pointer[Real], length]` is a row of that many values within the record. Such a record may hold only
    `Real` values, so that the row is aligned.
    """


Kind = TypeVar("Kind", bound=Record)

Address: TypeAlias = int
"""Where a table or a compiled function lies in memory; zero if there is none."""
Ref: TypeAlias = Annotated[Item, "held by its address"]
"""A record that lies elsewhere. Python stores its address, and a kernel reads through it: `task.plan.across`."""


class Pointer(Generic[Item]):
    """The start of a row of floats, integers, `Real` values or records. Kernels index it, and check no bounds."""

    if TYPE_CHECKING:

        def __getitem__(self, index: SupportsIndex) -> Item: ...
        def __setitem__(self, index: SupportsIndex, value: Item) -> None: ...


def _row_length(annotation: Any) -> int:
    """The length of a field that is declared as `Annotated[Pointer[Real], length]`; zero for any other field."""
    return next((note for note in getattr(annotation, "__metadata__", ()) if isinstance(note, int)), 0)


@functools.cache
def _fields(kind: type) -> dict[str, Any]:
    return typing.get_type_hints(kind, include_extras=True)


def _is_subclass(annotation: Any, base: type) -> bool:
    return isinstance(annotation, type) and issubclass(annotation, base)


def _size(annotation: Any, real: types.Type) -> int:
    """In bytes. Every field is made of whole words, so there is no padding."""
    if _is_subclass(annotation, Record):
        return sum(_size(field, real) for field in _fields(annotation).values())
    if _is_subclass(annotation, tuple):
        return len(annotation._fields) * _size(Real, real)
    if _row_length(annotation):
        return _row_length(annotation) * _size(Real, real)
    return _WORD * getattr(real, "count", 1) if annotation is Real else _WORD


@functools.cache
def dtype_of(kind: type) -> np.dtype:
    """How NumPy sees a record that has no `Real` fields."""
    if _is_subclass(kind, Record):
        return np.dtype([(name, dtype_of(field)) for name, field in _fields(kind).items()])
    return np.dtype(np.float64 if kind is float else np.intp)


class _RecordType(types.Type):
    """The address of a record. Indexing it gives the records that follow it, as in C."""

    def __init__(self, kind: type, real: types.Type) -> None:
        self.kind, self.real = kind, real
        super().__init__(kind.__name__ if real == types.float64 else f"{kind.__name__}_of_packs")

    @property
    def key(self) -> tuple[type, types.Type]:
        return self.kind, self.real


register_model(_RecordType)(models.OpaqueModel)


@functools.cache
def kernel_type(annotation: Any, real: types.Type = types.float64) -> types.Type:
    """Numba's type for an annotation, in a kernel whose `Real` values are of the type `real`."""
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is Annotated or (origin is Pointer and _is_subclass(arguments[0], Record)):
        return kernel_type(arguments[0], real)
    if origin is Pointer:
        return types.CPointer(kernel_type(arguments[0], real))
    if _is_subclass(annotation, Record):
        holds_reals = _size(annotation, real) != _size(annotation, types.float64)
        return _RecordType(annotation, real if holds_reals else types.float64)
    if _is_subclass(annotation, tuple):
        return types.NamedUniTuple(real, len(annotation._fields), annotation)
    return {Real: real, float: types.float64, int: types.intp, bool: types.boolean}[annotation]


@infer_getattr
class _FieldTyping(AttributeTemplate):
    key = _RecordType

    def generic_resolve(self, record: _RecordType, name: str) -> types.Type | None:
        return kernel_type(_fields(record.kind)[name], record.real) if name in _fields(record.kind) else None


def _field_address(builder: ir.IRBuilder, record: _RecordType, start: ir.Value, name: str) -> ir.Value:
    names, annotations = list(_fields(record.kind)), list(_fields(record.kind).values())
    offset = sum(_size(annotation, record.real) for annotation in annotations[: names.index(name)])
    return builder.gep(start, [ir.IntType(64)(offset)])


@lower_getattr_generic(_RecordType)
def _read_field(context: Any, builder: ir.IRBuilder, record: _RecordType, start: ir.Value, name: str) -> ir.Value:
    address, annotation = _field_address(builder, record, start, name), _fields(record.kind)[name]
    if _is_subclass(annotation, Record):
        return address
    kind = context.get_value_type(kernel_type(annotation, record.real))
    if _row_length(annotation):
        return builder.bitcast(address, kind)
    return builder.load(builder.bitcast(address, kind.as_pointer()), align=_WORD)


@lower_setattr_generic(_RecordType)
def _write_field(context: Any, builder: ir.IRBuilder, signature: Any, values: Any, name: str) -> None:
    record, given = signature.args
    value = context.cast(builder, values[1], given, kernel_type(_fields(record.kind)[name], record.real))
    address = _field_address(builder, record, values[0], name)
    builder.store(value, builder.bitcast(address, value.type.as_pointer()), align=_WORD)


@infer_global(operator.getitem)
class _IndexTyping(AbstractTemplate):
    def generic(self, arguments: Any, keywords: Any) -> Any:
        return arguments[0](arguments[0], types.intp) if isinstance(arguments[0], _RecordType) else None


@lower_builtin(operator.getitem, _RecordType, types.intp)
def _index(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
    record, (start, index) = signature.args[0], values
    return builder.gep(start, [builder.mul(index, index.type(_size(record.kind, record.real)))])


def field_pointer(kind: type, name: str) -> Any:
    """A kernel function that gives a `Pointer` to this field of a record, and so to the fields that follow it."""

    @intrinsic
    def point(typingctx: Any, record: Any) -> Any:
        result = types.CPointer(kernel_type(_fields(kind)[name], record.real))

        def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
            return builder.bitcast(_field_address(builder, record, values[0], name), context.get_value_type(result))

        return result(record), emit

    return point


def viewer(kind: type) -> Any:
    """A kernel function `view(address)` that gives the record there.

    For a record with `Real` fields it is `view(address, model)`, and those fields have as many lanes as the model.
    """

    @intrinsic
    def view(typingctx: Any, address: Any, model: Any = None) -> Any:
        record = kernel_type(kind, real_type(model))

        def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
            return builder.inttoptr(values[0], context.get_value_type(record))

        return record(types.intp, model or types.none), emit

    return view


def maker(kind: type, count: int = 1) -> Any:
    """A kernel function `make()` that puts so many uninitialised records on the stack, and gives the first.

    For a record with `Real` fields it is `make(model)`.
    """

    @intrinsic
    def make(typingctx: Any, model: Any = None) -> Any:
        real = real_type(model)
        record = kernel_type(kind, real)

        def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
            reals = -(-count * _size(kind, real) // _size(Real, real))  # whole ones, which align it as they need
            room = uninitialised(builder, context.get_value_type(real), reals)
            return builder.bitcast(room, context.get_value_type(record))

        return record(model or types.none), emit

    return make


class _View:
    """A record's fields as attributes, for Python. In NumPy's own record, a name such as T would be taken."""

    def __init__(self, fields: np.void) -> None:
        vars(self)["_fields"] = fields

    def __getattr__(self, name: str) -> Any:
        value = self._fields[name]
        return _View(value) if isinstance(value, np.void) else value

    def __setattr__(self, name: str, value: Any) -> None:
        self._fields[name] = value


def address_of(record: Any) -> Any:
    """The address of a record that `Memory.new` made, or of a part of one."""
    return int(np.frombuffer(record._fields, np.uint8).ctypes.data)


class Memory:
    """Records, arrays and formulas whose addresses kernels hold. They live as long as this object.

    An address comes back untyped, since it is stored in fields of any kind of `Ref` or `Pointer`.
    """

    def __init__(self) -> None:
        self._kept: list[Any] = []

    def keep(self, array: np.ndarray[Any, Any]) -> Any:
        """Keep the array itself, and give its address."""
        self._kept.append(array)
        return int(array.ctypes.data)

    def keep_code(self, code: LoadedCode) -> Address:
        self._kept.append(code)
        return code.address

    def _aligned(self, values: np.ndarray[Any, Any]) -> np.ndarray[Any, Any]:
        """A copy that starts on a cache line, so that no row of a table straddles two."""
        copy = aligned_empty(values.shape, values.dtype, CACHE_LINE)
        copy[...] = values
        return copy

    def copy(self, values: np.ndarray[Any, Any]) -> Any:
        """Keep a copy of the array, and give its address."""
        return self.keep(self._aligned(values))

    def new(self, kind: type[Kind], **fields: Any) -> tuple[Kind, Any]:
        """Make a record that is zero except for these fields. Returns it and its address."""
        holder = self._aligned(np.zeros(1, dtype_of(cast(type, kind))))
        for name, value in fields.items():
            holder[name] = value
        return cast(Kind, _View(holder[0])), self.keep(holder)
