"""What every call on arrays needs: conversion, broadcasting, masks, `out=`, chunks and threads."""

import contextlib
import itertools
import math
import numbers
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._base.codes import Status
from ..._simd.alignment import aligned_empty
from ..threads import get_num_threads, share
from .foreign import PLAIN, aligned, in_SI

Array = np.ndarray[Any, Any]

_BUFFER = 65536  # elements; the buffers of two operands stay in the second-level cache
_SMALLEST_SHARE = 16384  # below this, waking a thread costs more than it saves
_LARGEST_SHARE = 1 << 20  # so that Ctrl-C is noticed
_HUGE_PAGE = 1 << 21  # bytes


class Faults(NamedTuple):
    """How many elements are bad, and what is known of the first of them. Missing inputs do not count."""

    total: int
    status: Status
    position: int
    """Its index in the flattened result."""
    inputs: tuple[float, ...]


def first_of(found: Sequence[Faults]) -> Faults | None:
    """Merge the faults of several parts of one call."""
    if not found:
        return None
    return min(found, key=lambda faults: faults.position)._replace(total=sum(faults.total for faults in found))


class Inputs(NamedTuple):
    """The inputs of one call, with the shape and the mask that its results will have."""

    arrays: list[Array]
    """Each keeps its own shape, and has NaN where it was masked."""
    shape: tuple[int, ...]
    mask: Array | None

    @property
    def is_scalar(self) -> bool:
        return self.shape == () and self.mask is None

    def masked(self, result: Array) -> Array:
        """The result under the inputs' mask, if they had one."""
        if self.mask is None:
            return result
        if isinstance(result, np.ma.MaskedArray):
            result.mask = self.mask
            return result
        return np.ma.MaskedArray(result, np.broadcast_to(self.mask, result.shape).copy())


def _as_array(name: str, value: Any) -> Array:
    """Convert to a real array, sharing the value's memory if possible. Text and complex numbers are refused."""
    array = np.asarray(value)
    if array.dtype == object and all(x is None or isinstance(x, numbers.Number) for x in array.flat):
        array = array.astype(float)
    if array.dtype.kind not in "fiu" or value is None:
        raise TypeError(f"{name} must be a real number or an array of them, not {value!r:.60}")
    return array


def gather_inputs(values: Mapping[str, Any]) -> Inputs:
    """Convert the named inputs to plain arrays in SI units, and check that they broadcast."""
    if not set(map(type, values.values())) <= PLAIN:
        values = aligned({name: in_SI(name, value) for name, value in values.items()})
    arrays, mask = [], None
    for name, value in values.items():
        array = _as_array(name, value)
        if isinstance(value, np.ma.MaskedArray):
            hidden = np.ma.getmaskarray(value)
            array = np.where(hidden, np.nan, array) if hidden.any() else array
        arrays.append(array)
    try:
        shape = np.broadcast(*arrays).shape
    except ValueError:
        shapes = " and ".join(f"{name} {array.shape}" for name, array in zip(values, arrays, strict=True))
        raise ValueError(
            f"the shapes of {shapes} do not broadcast; for a grid, give one input a new axis, as in T[:, None]"
        ) from None
    for value in values.values():
        if isinstance(value, np.ma.MaskedArray):
            mask = np.ma.getmaskarray(value) if mask is None else mask | np.ma.getmaskarray(value)
    return Inputs(arrays, shape, None if mask is None else np.broadcast_to(mask, shape))


def values_of(name: str, value: Any) -> Array:
    """Convert one input to a new float array in SI units."""
    return gather_inputs({name: value}).arrays[0].astype(float)


def new_output(shape: tuple[int, ...], dtype: type = np.float64) -> Array:
    """An uninitialised array. A large one fills whole huge pages, which halves the cost of first writing to it."""
    if math.prod(shape) * np.dtype(dtype).itemsize < 2 * _HUGE_PAGE:  # NumPy asks for huge pages from this size on
        return np.empty(shape, dtype)
    return aligned_empty(shape, dtype, _HUGE_PAGE)


def check_outputs(out: Sequence[Any], named: Sequence[tuple[str, Any]], shape: tuple[int, ...]) -> None:
    """Refuse `out=` arrays that cannot hold the results exactly. `named` gives each result's name and dtype."""
    if len(out) != len(named):
        raise ValueError(f"out has {len(out)} array{'s' * (len(out) != 1)} for {len(named)} properties")
    for array, (name, dtype) in zip(out, named, strict=True):
        if not isinstance(array, np.ndarray):
            raise TypeError(f"out for {name} must be a NumPy array, not {type(array).__name__}")
        if array.dtype != dtype:
            raise TypeError(f"out for {name} must have dtype {np.dtype(dtype)}, not {array.dtype}")
        if array.shape != shape:
            raise ValueError(f"out for {name} has shape {array.shape}, but the inputs broadcast to shape {shape}")
        if not array.flags.writeable:
            raise ValueError(f"out for {name} is read-only")
    for one, other in itertools.combinations(out, 2):
        if np.shares_memory(one, other):
            raise ValueError("the out arrays overlap each other")


def apart_from(array: Array, outputs: Sequence[Array]) -> Array:
    """The input, or a copy if writing the outputs could change it before it is read.

    Kernels read an element before they write it, so an input that is exactly one of the outputs needs no copy.
    """
    for output in outputs:
        if np.may_share_memory(array, output):
            layouts = [(x.ctypes.data, x.shape, x.strides, x.dtype) for x in (array, output)]
            if layouts[0] != layouts[1] and np.shares_memory(array, output):
                return array.copy()
    return array


def _threads_for(size: int) -> int:
    return max(min(get_num_threads(), size // _SMALLEST_SHARE), 1)


def is_one_share(size: int) -> bool:
    """Whether `in_shares` would do so many elements in one piece, on the caller's thread."""
    return size <= _LARGEST_SHARE and _threads_for(size) == 1


def in_shares(
    work: Callable[[Iterator[tuple[int, int]]], Iterator[Faults | None]], count: int, weight: int
) -> list[Faults]:
    """Divide `count` items, of `weight` elements each, among as many threads as the size is worth.

    Each thread calls `work` once, with an iterator that takes ranges of items from a common queue.
    """
    size = count * weight
    threads = _threads_for(size)
    elements = _LARGEST_SHARE if threads == 1 else min(max(size // (8 * threads), _SMALLEST_SHARE), _LARGEST_SHARE)
    step = max(elements // weight, 1)
    queue = deque((start, min(start + step, count)) for start in range(0, count, step))
    found: list[Faults] = []

    def shares() -> Iterator[tuple[int, int]]:
        with contextlib.suppress(IndexError):
            while True:
                yield queue.popleft()

    def drain() -> None:
        found.extend([faults for faults in work(shares()) if faults])

    if threads == 1:
        drain()
    else:
        share(drain, queue.clear, threads)
    return found


def run(
    kernel: Callable[..., Faults | None], inputs: Sequence[Array], outputs: Sequence[Array], cost: int = 1
) -> Faults | None:
    """Call `kernel(*inputs, *outputs)` on matching contiguous one-dimensional chunks, the inputs as float64.

    Contiguous operands are passed in place, and the others through small buffers, so nothing is expanded in memory.
    Large calls are shared among threads: the kernel must release the GIL.
    """
    size = math.prod(outputs[0].shape)
    if not size:
        return None
    template = np.nditer(  # type: ignore[call-overload]  # NumPy's stubs misspell 'contig'
        [*(apart_from(array, outputs) for array in inputs), *(np.asarray(array) for array in outputs)],
        flags=["external_loop", "buffered", "grow_inner", "ranged", "delay_bufalloc"],
        op_flags=[["readonly", "contig", "aligned"]] * len(inputs)
        + [["writeonly", "contig", "aligned"]] * len(outputs),
        op_dtypes=[np.float64] * len(inputs) + [array.dtype for array in outputs],
        casting="same_kind",
        order="C",
        buffersize=min(_BUFFER, size),
    )

    def work(shares: Iterator[tuple[int, int]]) -> Iterator[Faults | None]:
        with template.copy() if size * cost > _SMALLEST_SHARE else template as iterator:
            for iterator.iterrange in shares:
                for chunks in iterator:
                    if faults := kernel(*chunks):
                        yield faults._replace(position=iterator.iterindex + faults.position)

    try:
        return first_of(in_shares(work, size, cost))
    finally:
        template.close()
