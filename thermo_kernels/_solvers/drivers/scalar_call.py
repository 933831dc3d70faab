"""The kernels behind calls for one state."""

from __future__ import annotations

import numpy as np

from ..._kernels.entries import entry
from ..._kernels.flash_records import Request
from ..._kernels.property_index import Q_
from ..._kernels.solution import BOUNDARY_FIRST, Solution
from ..._simd import inline
from ..._simd.memory import call_c
from ..._simd.structs import Pointer
from ..chain import flash
from ..properties.derived import FIRST_DERIVED, call_derive, flash_property


@inline
def _write_outputs(request: Request, state: Solution, results: Pointer[float]) -> None:
    f = request.fluid
    if request.groups:
        call_derive(f.solvers.derive, f, request, state, results)
    for j in range(request.output_count):
        name = request.outputs[j]
        if name < FIRST_DERIVED:
            results[j] = state[name] if name <= Q_ else flash_property(f.R, state, name)
    call_c(request.clear_float_flags, np.intp, ())


@entry
def flash_one(request: Request, held_value: float, target: float, results: Pointer[float]) -> float:
    """Flash one state, write the request's outputs to `results`, and return the state's code.

    If that is the number of a stage, Python must link the stage and call again.
    """
    if request.held_is_density:
        held_value = 1.0 / held_value
    if request.sought_is_density:
        target = 1.0 / target
    state = flash(request.fluid, request.held, held_value, request.sought, target, True)
    if state.code < BOUNDARY_FIRST:
        _write_outputs(request, state, results)
    return state.code


@entry
def read_out_one(request: Request, fields: Pointer[float], results: Pointer[float]) -> int:
    """Like `flash_one`, for a state that is solved already. `fields` are those of its `Solution`."""
    state = Solution(fields[0], fields[1], fields[2], fields[3], fields[4], fields[5], fields[6])
    _write_outputs(request, state, results)
    return 0
