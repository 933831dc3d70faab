"""The input pairs as kernels take them, and which kernel serves each stage of each pair."""

from collections.abc import Iterable
from types import ModuleType
from typing import Any, NamedTuple

from .._base import quantities
from .._kernels.property_index import INDEX, P_, Q_, T_, V_
from .._kernels.solution import (
    BISECT,
    BOUNDARY,
    BOUNDARY_FIRST,
    FIRST_STEP,
    GUESS,
    MORE_STEPS,
    RANGE_CHECK,
    SOLVE,
    WET_BOUNDARY,
)
from .._solvers.chain import boundary_first
from .._solvers.guess.lookup import check_inputs, guess_density, guess_from_table
from .._solvers.methods.bisection import bisect_in_T
from .._solvers.methods.density_step import step_density
from .._solvers.methods.explicit import evaluate_directly
from .._solvers.methods.isotherm import along_isotherm
from .._solvers.methods.isotherm_scan import scan_isotherm
from .._solvers.methods.newton import newton_stage, newton_step
from .._solvers.methods.range_check import check_isotherm, check_range, check_range_Tp

_HELD_BEFORE = ("T", "p", "v", "s", "h", "u", "Q")
"""Of two inputs, the solvers hold the one that comes first here, and seek the other."""


class Pair(NamedTuple):
    """Two inputs: the held one, and then the sought one."""

    names: tuple[str, str]
    held: int
    sought: int
    """Their numbers in `property_index`. Kernels take rho as v."""


def _pairs() -> Iterable[Pair]:
    for names in quantities.PAIRS:
        held, sought = sorted(names, key=_HELD_BEFORE.index)
        yield Pair((held, sought), INDEX[held], INDEX[sought])
        if "v" in names:
            yield Pair(("rho", sought) if held == "v" else (held, "rho"), INDEX[held], INDEX[sought])


PAIRS: dict[tuple[str, ...], Pair] = {order: pair for pair in _pairs() for order in (pair.names, pair.names[::-1])}
"""By their two names, in either order."""


def pair_of(inputs: Iterable[str]) -> Pair:
    try:
        return PAIRS[tuple(inputs)]
    except KeyError:
        offered = ", ".join(f"({first}, {second})" for first, second in quantities.PAIRS)
        given = f"({', '.join(inputs)})" if inputs else "none"
        raise TypeError(
            f"give exactly one of the keyword pairs {offered}, with rho for v if you like; got {given}"
        ) from None


def stages_of(held: int, sought: int, boundary: ModuleType) -> dict[int, Any]:
    """The kernel of each stage that this pair goes through. `boundary` has those of the fluid's boundary."""
    if sought == Q_:
        return {GUESS: check_inputs, BOUNDARY: boundary.at_quality if held in (T_, P_) else boundary.along_quality}

    on_boundary = {T_: boundary.on_isotherm, P_: boundary.on_isobar}.get(held, boundary.on_other_line)
    if (held, sought) == (T_, V_):
        first = {BOUNDARY_FIRST: boundary_first, GUESS: evaluate_directly}
        return first | {BOUNDARY: on_boundary, SOLVE: along_isotherm, BISECT: along_isotherm}

    stages: dict[int, Any] = {GUESS: guess_from_table, FIRST_STEP: newton_step, MORE_STEPS: newton_stage}
    stages |= {RANGE_CHECK: check_range, WET_BOUNDARY: on_boundary, BOUNDARY: on_boundary}
    if held != V_:  # on an isochore, the boundary needs the table's guess
        stages[BOUNDARY_FIRST] = boundary_first
    if held != T_:
        return stages | {SOLVE: newton_stage, BISECT: bisect_in_T}
    if sought == P_:
        stages |= {GUESS: guess_density, FIRST_STEP: step_density, RANGE_CHECK: check_range_Tp}
        return stages | {SOLVE: along_isotherm, BISECT: along_isotherm}
    stages[RANGE_CHECK] = check_isotherm
    return stages | {SOLVE: along_isotherm, BISECT: scan_isotherm}


def check_derivative(of: str, by: str, at: str) -> None:
    if by == at or {by, at} == {"v", "rho"}:
        raise ValueError(f"d{of}/d{by}|{at} has no meaning: it varies and holds the same quantity")
