"""The conventions of every public calculation: broadcasting, scalars, masks, status, and what `errors=` means."""

import ctypes
import dataclasses
import sys
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, TypeAlias

import numpy as np

from .._base.codes import Status
from .._base.errors import StateError, StateWarning
from .._base.wording import command_line
from .._kernels.elementwise import SIGNATURE
from .._kernels.entries import link
from .arrays import Array
from .arrays.broadcasting import Faults, gather_inputs, new_output, run

Explain = Callable[[Status, dict[str, float]], str]
"""Says in words why these named inputs have this status."""
Errors: TypeAlias = Literal["raise", "nan"] | None
_KERNEL = ctypes.CFUNCTYPE(None, *[ctypes.c_ssize_t] * 4)


def check_errors(errors: object) -> None:
    if errors is not None and errors not in ("raise", "nan"):
        raise ValueError(f"errors must be 'raise', 'nan' or None (raise for scalars, warn for arrays), not {errors!r}")


def warn(message: str) -> None:
    """Issue a StateWarning that points at the first caller outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == __name__.partition(".")[0]:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, StateWarning, stacklevel=level)


def report(faults: Faults | None, shape: tuple[int, ...], errors: Errors, explain: Callable[[Faults], str]) -> None:
    """Raise, warn once or stay silent, as `errors` asks. The shape () stands for a scalar call.

    `explain` puts the first fault into words. That may be slow, so it is called only if a message is needed.
    """
    if faults is None or errors == "nan":
        return
    if not shape:
        raise StateError(explain(faults), faults.status)
    index = ", ".join(map(str, np.unravel_index(faults.position, shape)))
    count = f"{faults.total} of {np.prod(shape)} states {'is' if faults.total == 1 else 'are'}"
    place = "" if command_line() else f", at [{index}] ({faults.status.name})"
    first = f"The first{place}: {explain(faults)}"
    if errors == "raise":
        raise StateError(f"{count} invalid. {first}", faults.status)
    warn(f"{count} invalid and {'left blank' if command_line() else 'set to NaN'}. {first}")


def compute(
    kernel: Callable[..., None], parameters: Sequence[float] | Array, inputs: Sequence[Any], count: int
) -> list[Array]:
    """Run a kernel of `_kernels.elementwise` over the broadcast inputs. Return `count` float arrays and the status."""
    compiled = _KERNEL(link(kernel, True, SIGNATURE))
    numbers = np.array([*parameters, np.nan])
    arrays = [np.asarray(x) for x in inputs]
    shape = np.broadcast_shapes(*(array.shape for array in arrays))
    outputs: list[Array] = [*(new_output(shape) for _ in range(count)), new_output(shape, np.int8)]

    def on_chunks(*chunks: Array) -> None:
        addresses = np.array([chunk.ctypes.data for chunk in chunks], np.intp)
        compiled(numbers.ctypes.data, addresses.ctypes.data, addresses[len(arrays) :].ctypes.data, chunks[0].size)

    run(on_chunks, arrays, outputs)
    return outputs


class Call:
    """One call of a public function. It converts the named inputs, reports bad states, and shapes the results."""

    def __init__(self, values: Mapping[str, Any], errors: Errors) -> None:
        check_errors(errors)
        self._given, self._errors = gather_inputs(values), errors
        self.inputs = dict(zip(values, self._given.arrays, strict=True))
        self.shape = self._given.shape

    def report(self, status: Array, explain: Explain) -> None:
        """Raise or warn about the bad elements. A missing input is a fault only in a scalar call."""
        bad = status > (Status.OK if self._given.is_scalar else Status.MISSING_INPUT)
        if total := np.count_nonzero(bad):
            position = int(np.argmax(bad))
            values = {name: float(np.broadcast_to(x, self.shape).flat[position]) for name, x in self.inputs.items()}
            faults = Faults(int(total), Status(status.flat[position]), position, ())
            report(faults, self.shape, self._errors, lambda first: explain(first.status, values))

    def deliver(self, array: Any) -> Any:
        """Shape one result: a float or a Status for a scalar call, and otherwise the array under the inputs' mask."""
        array = np.asarray(array)
        if self._given.is_scalar:
            return Status(int(array)) if array.dtype == np.int8 else float(array)
        return self._given.masked(array)

    def finish(self, arrays: Sequence[Array], explain: Explain) -> list[Any]:
        """Report on the last array, which is the status, and deliver them all."""
        self.report(arrays[-1], explain)
        return [self.deliver(array) for array in arrays]


def first_fault(*statuses: Any) -> Array:
    """Element by element, the first status that is not OK."""
    result = np.asarray(statuses[-1], np.int8)
    for status in statuses[-2::-1]:
        result = np.where(status != 0, np.asarray(status, np.int8), result)
    return result


def fault_where(condition: Any, status: Status) -> Array:
    """This status where the condition holds, and OK elsewhere."""
    return np.asarray(condition).astype(np.int8) * np.int8(status)


def missing(inputs: Mapping[str, Array]) -> Array:
    """MISSING_INPUT where any input is NaN, and OK elsewhere."""
    return first_fault(*(fault_where(np.isnan(x), Status.MISSING_INPUT) for x in inputs.values()))


def value_count(result_type: Any) -> int:
    """How many fields a result class has besides its status."""
    return len(dataclasses.fields(result_type)) - 1
