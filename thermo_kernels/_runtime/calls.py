"""The conventions of `Fluid.state` (broadcasting, scalars, masks, status and errors), for every other calculation."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from .._base.codes import Status
from .._kernels.elementwise import SIGNATURE
from .._simd import compile_python
from .arrays import Array, Faults, gather_inputs, new_output, run
from .reporting import Errors, check_errors, report

Explain = Callable[[Status, dict[str, float]], str]


def compute(
    kernel: Callable[..., None], parameters: Sequence[float] | Array, inputs: Sequence[Any], count: int
) -> list[Array]:
    """Run a kernel over the broadcast inputs. Returns `count` float arrays and the status."""
    compiled, numbers = compile_python(kernel, SIGNATURE), np.array(parameters, float)
    arrays = [np.asarray(x) for x in inputs]
    shape = np.broadcast_shapes(*(array.shape for array in arrays))
    outputs: list[Array] = [*(new_output(shape) for _ in range(count)), new_output(shape, np.int8)]

    def on_chunks(*chunks: Array) -> None:
        addresses = np.array([chunk.ctypes.data for chunk in chunks], np.intp)
        compiled(numbers, addresses[: len(arrays)], addresses[len(arrays) :], chunks[0].size)

    run(on_chunks, arrays, outputs)
    return outputs


class Call:
    """One call's named inputs, and the way from its raw arrays to what the caller gets."""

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
        """A float or a Status for a scalar call, else the array under the inputs' mask."""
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
    return np.asarray(condition).astype(np.int8) * np.int8(status)


def missing(inputs: Mapping[str, Array]) -> Array:
    return first_fault(*(fault_where(np.isnan(x), Status.MISSING_INPUT) for x in inputs.values()))


def value_count(result_type: Any) -> int:
    """How many fields a result class has besides its status."""
    return len(dataclasses.fields(result_type)) - 1
