"""The kernels behind calls for one state."""

from __future__ import annotations

import numpy as np

from .._kernels.codes import Q_, Solution
from .._kernels.linking import entry
from .._kernels.records import Request, fluid_at
from .._simd import inline
from .._simd.memory import call_c, pointer_to
from .derived import FIRST_DERIVED, call_derive, flash_property
from .stages import flash


@inline
def _read_out(request: Request, state: Solution, results: int) -> None:
    f, outputs, values = fluid_at(request.fluid), pointer_to(request.outputs, np.intp), pointer_to(results, np.float64)
    if request.groups:
        call_derive(f.derive, f, request, state, results)
    for j in range(request.count):
        if outputs[j] < FIRST_DERIVED:
            values[j] = state[outputs[j]] if outputs[j] <= Q_ else flash_property(f, state, outputs[j])
    call_c(request.clear_flags, np.intp, ())


@entry
def flash_one(request: Request, a: float, b: float, results: int) -> float:
    """Write the outputs of a request at the address `results`, and return the code."""
    if request.reciprocal:
        a, b = (1.0 / a, b) if request.reciprocal == 1 else (a, 1.0 / b)
    state = flash(fluid_at(request.fluid), request.first, a, request.second, b, True)
    _read_out(request, state, results)
    return state.code


@entry
def read_out_one(request: Request, fields: int, results: int) -> int:
    """The same for a state that is solved already, whose fields lie at this address."""
    x = pointer_to(fields, np.float64)
    _read_out(request, Solution(x[0], x[1], x[2], x[3], x[4], x[5], x[6]), results)
    return 0
