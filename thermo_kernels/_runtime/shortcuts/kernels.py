"""Small calls, from Python objects to Python objects, with no Python in between.

Whatever is unusual, an error included, returns None; the general path then starts afresh and words the result.
"""

import numpy as np
from numba import types

from ..._kernels.flash_records import request_at
from ..._kernels.property_index import PHASE_, Q_, STATUS_
from ..._kernels.solution import BOUNDARY_FIRST, UNKNOWN
from ..._simd import inline
from ..._simd.memory import address_of, call_c, pointer_to, stack, variable_stack
from ..._simd.structs import Address, Pointer, Record, viewer
from ..._solvers.drivers.faults import new_fault_record
from ..._solvers.drivers.operands import Operand, operands_at

SIGNATURE = types.intp(types.intp, types.CPointer(types.intp), types.intp)
INPUTS = ("T", "p", "v", "h", "s", "Q", "u", "rho")
"""A fluid's arguments after the names, `out` and `errors`."""
LARGEST_ARRAY = 2048  # longer calls should let other threads run, and hardly feel the general path

# Fields of an object and of an array, in words.
_DATA = object.__basicsize__ // 8
_TYPE, _DIMENSIONS, _SHAPE, _DTYPE, _FLAGS = _DATA - 1, _DATA + 1, _DATA + 2, _DATA + 5, _DATA + 6
_CONTIGUOUS_AND_ALIGNED = 0x101
_OPERAND_WORDS = len(Operand.__annotations__)
_FLOAT64, _INT8 = np.dtype(np.float64).num, np.dtype(np.int8).num


class Context(Record):
    """Addresses: of the dictionary of shortcuts, of some objects, and of C functions by their names."""

    shortcuts: int
    none: int
    nan: int
    raise_: int
    float_type: int
    float64_type: int
    int_type: int
    array_type: int
    float64_dtype: int
    phases: int
    statuses: int
    read_out_one: int
    PyArray_New: int
    PyDict_GetItemWithError: int
    PyErr_Clear: int
    PyErr_Occurred: int
    PyFloat_AsDouble: int
    PyFloat_FromDouble: int
    PyLong_AsVoidPtr: int
    PyTuple_GetItem: int
    PyTuple_New: int
    PyTuple_SetItem: int
    Py_DecRef: int
    Py_IncRef: int


class Shortcut(Record):
    """One set of names at one pair. A request is zero until such a call has taken the general path."""

    first_argument: int
    second_argument: int
    third_argument: int
    """Humid air's p; zero for a fluid."""
    as_tuple: int
    raw: int
    """Whether one state's numbers come back as they are, NaN and code included."""
    scalar_request: int
    flash_one: int
    array_request: int
    flash_block: int


_context_at, _shortcut_at = viewer(Context), viewer(Shortcut)


@inline
def _word(address: int, index: int) -> int:
    return pointer_to(address, np.intp)[index]


@inline
def _int(address: int, index: int) -> int:
    return pointer_to(address + 8 * index, np.int32)[0]


@inline
def _new_reference(c: Context, item: int) -> int:
    call_c(c.Py_IncRef, np.intp, (item,))
    return item


@inline
def _number(c: Context, item: int) -> float:
    """NaN unless it is a plain number."""
    kind = _word(item, _TYPE)
    if kind != c.float_type and kind != c.float64_type and kind != c.int_type:
        return np.nan
    value = call_c(c.PyFloat_AsDouble, np.float64, (item,))
    if value == -1.0 and call_c(c.PyErr_Occurred, np.intp, ()):
        call_c(c.PyErr_Clear, np.intp, ())
        return np.nan
    return value


@inline
def _is_plain_array(c: Context, item: int) -> bool:
    if _word(item, _TYPE) != c.array_type or _word(item, _DTYPE) != c.float64_dtype:
        return False
    return _int(item, _FLAGS) & _CONTIGUOUS_AND_ALIGNED == _CONTIGUOUS_AND_ALIGNED and _int(item, _DIMENSIONS) > 0


@inline
def _bundle(c: Context, items: Pointer[Address], count: int, as_tuple: int) -> int:
    """It takes over the references. If memory ran out for any, it returns null, with the error set."""
    whole = call_c(c.PyTuple_New, np.intp, (count,)) if as_tuple else items[0]
    for i in range(count):
        if as_tuple and whole and not items[i]:
            call_c(c.Py_DecRef, np.intp, (whole,))
            whole = 0
        if as_tuple:
            call_c(c.PyTuple_SetItem, np.intp, (whole, i, items[i])) if whole else call_c(
                c.Py_DecRef, np.intp, (items[i],)
            )
    return whole


@inline
def _one_state(c: Context, shortcut: Shortcut, numbers: Pointer[float], quiet: bool) -> int:
    request, a, b = request_at(shortcut.scalar_request), numbers[0], numbers[1]
    values, items = variable_stack(a, request.output_count), variable_stack(request.output_count, request.output_count)
    if shortcut.third_argument:
        code = call_c(shortcut.flash_one, np.float64, (shortcut.scalar_request, a, b, address_of(values), numbers[2]))
    else:
        code = call_c(shortcut.flash_one, np.float64, (shortcut.scalar_request, a, b, address_of(values)))
    if code >= BOUNDARY_FIRST:  # a stage has yet to be linked
        return _new_reference(c, c.none)
    faulty = code < 0.0
    for j in range(request.output_count):
        faulty |= values[j] != values[j] and request.outputs[j] != Q_ and not shortcut.raw
    if faulty and not quiet:
        return _new_reference(c, c.none)
    for j in range(request.output_count):
        name = -1 if shortcut.raw else request.outputs[j]
        if name == PHASE_:
            items[j] = _new_reference(c, _word(c.phases, int(UNKNOWN if code < 0.0 else code)))
        elif name == STATUS_:
            items[j] = _new_reference(c, _word(c.statuses, int(-code if code < 0.0 else 0.0)))
        else:
            items[j] = call_c(c.PyFloat_FromDouble, np.intp, (values[j],))
    return _bundle(c, items, request.output_count, shortcut.as_tuple)


@inline
def _few_states(
    c: Context, shortcut: Shortcut, arguments: Pointer[Address], numbers: Pointer[float], quiet: bool
) -> int:
    """Each input is a number, or an array; and all arrays have one shape."""
    request, model, size = request_at(shortcut.array_request), 0, 1
    input_count = 3 if shortcut.third_argument else 2
    operands = operands_at(address_of(variable_stack(size, _OPERAND_WORDS * (input_count + request.output_count + 1))))
    items = variable_stack(size, request.output_count)
    for i in range(input_count):
        item = arguments[(shortcut.first_argument, shortcut.second_argument, shortcut.third_argument)[i]]
        operands[i].address, operands[i].row_stride, operands[i].column_stride = address_of(numbers) + 8 * i, 0, 0
        if numbers[i] != numbers[i]:
            if not _is_plain_array(c, item) or (model and _int(model, _DIMENSIONS) != _int(item, _DIMENSIONS)):
                return _new_reference(c, c.none)
            for axis in range(_int(item, _DIMENSIONS)):
                length = _word(_word(item, _SHAPE), axis)
                if model and length != _word(_word(model, _SHAPE), axis):
                    return _new_reference(c, c.none)
                size *= 1 if model else length
            model, operands[i].address, operands[i].column_stride = item, _word(item, _DATA), 8
    if not 0 < size <= LARGEST_ARRAY:
        return _new_reference(c, c.none)
    for j in range(request.output_count + 1):
        output = operands[input_count + j]
        step = 1 if j == request.output_count or request.outputs[j] in (PHASE_, STATUS_) else 8
        output.address, output.row_stride, output.column_stride = 0, 0, step
        if j < request.output_count:
            shape, kind = _word(model, _SHAPE), _FLOAT64 if step == 8 else _INT8
            items[j] = call_c(
                c.PyArray_New, np.intp, (c.array_type, _int(model, _DIMENSIONS), shape, kind, 0, 0, 0, 0, 0)
            )
            output.address = _word(items[j], _DATA) if items[j] else 0
    whole, faults = _bundle(c, items, request.output_count, shortcut.as_tuple), new_fault_record()
    if whole:
        faults.total = faults.status = faults.tiles_done = 0
        missing_stage = call_c(
            shortcut.flash_block, np.intp, (shortcut.array_request, 1, size, address_of(operands), address_of(faults))
        )
        if missing_stage or (faults.total and not quiet):
            call_c(c.Py_DecRef, np.intp, (whole,))
            return _new_reference(c, c.none)
    return whole


def props(owner: int, arguments: Pointer[Address], count: int) -> int:
    """`owner` is the array that holds the `Context`."""
    c, given = _context_at(_word(owner, _DATA)), 0
    table, errors = call_c(c.PyDict_GetItemWithError, np.intp, (c.shortcuts, arguments[0])), arguments[2]
    if not table:  # names in a list have no hash
        call_c(c.PyErr_Clear, np.intp, ())
    for i in range(count - 3):
        given |= (arguments[3 + i] != c.none) << i
    if table and arguments[1] == c.none and errors in (c.none, c.nan, c.raise_):
        address = _word(_word(table, _DATA), given)
        if address:
            shortcut, numbers = _shortcut_at(address), stack(0.0, 3)
            a, b = _number(c, arguments[shortcut.first_argument]), _number(c, arguments[shortcut.second_argument])
            third = _number(c, arguments[shortcut.third_argument]) if shortcut.third_argument else 0.0
            numbers[0], numbers[1], numbers[2] = a, b, third
            if a == a and b == b and third == third:
                if shortcut.scalar_request:
                    return _one_state(c, shortcut, numbers, errors == c.nan)
            elif shortcut.array_request:
                return _few_states(c, shortcut, arguments, numbers, errors == c.nan)
    return _new_reference(c, c.none)


def read_out(owner: int, arguments: Pointer[Address], count: int) -> int:
    """From the address of a request and the tuple of a solution, the tuple of the outputs."""
    c = _context_at(_word(owner, _DATA))
    address = call_c(c.PyLong_AsVoidPtr, np.intp, (arguments[0],))
    size = request_at(address).output_count
    fields, values, items = stack(0.0, 7), variable_stack(0.0, size), variable_stack(size, size)
    for i in range(7):
        fields[i] = call_c(c.PyFloat_AsDouble, np.float64, (call_c(c.PyTuple_GetItem, np.intp, (arguments[1], i)),))
    call_c(c.read_out_one, np.intp, (address, address_of(fields), address_of(values)))
    for j in range(size):
        items[j] = call_c(c.PyFloat_FromDouble, np.intp, (values[j],))
    return _bundle(c, items, size, 1)
