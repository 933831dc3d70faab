"""The input pairs as kernels take them, and the stages that flash each."""

from collections.abc import Iterable
from types import ModuleType
from typing import Any, NamedTuple

from .._base import quantities
from .._kernels.codes import (
    INDEX,
    LOCATE,
    P_,
    POLISH,
    PRESUME,
    Q_,
    REFINE,
    REFUSE,
    RESCUE,
    S_,
    SETTLE,
    SOLVE,
    T_,
    V_,
    WET,
)
from .._solvers.charts import locate, locate_Tp, without_chart
from .._solvers.edges import refuse, refuse_Tp
from .._solvers.halley import polish_Tp
from .._solvers.isotherm import along_isotherm
from .._solvers.newton import by_newton
from .._solvers.rescue import rescue
from .._solvers.scan import scan_isotherm
from .._solvers.stages import presume

_HELD_FIRST = ("T", "p", "v", "s", "h", "u", "Q")


class Pair(NamedTuple):
    """Two input names, the one that the solvers hold first."""

    names: tuple[str, str]
    first: int
    second: int
    reciprocal: int
    """1 or 2 if that input is rho, which kernels take as v."""


def _pairs() -> Iterable[Pair]:
    for names in quantities.PAIRS:
        first, second = sorted(names, key=_HELD_FIRST.index)
        yield Pair((first, second), INDEX[first], INDEX[second], 0)
        if "v" in names:
            by_density = ("rho", second) if first == "v" else (first, "rho")
            yield Pair(by_density, INDEX[first], INDEX[second], 1 + (second == "v"))


PAIRS: dict[tuple[str, ...], Pair] = {order: pair for pair in _pairs() for order in (pair.names, pair.names[::-1])}


def pair_of(inputs: Iterable[str]) -> Pair:
    try:
        return PAIRS[tuple(inputs)]
    except KeyError:
        offered = ", ".join(f"({first}, {second})" for first, second in quantities.PAIRS)
        given = f"({', '.join(inputs)})" if inputs else "none"
        raise TypeError(
            f"give exactly one of the keyword pairs {offered}, with rho for v if you like; got {given}"
        ) from None


def stages_of(first: int, second: int, boundary: ModuleType) -> dict[int, Any]:
    if second == Q_:
        return {LOCATE: without_chart, SETTLE: boundary.at_quality if first in (T_, P_) else boundary.along_quality}
    presumed = {PRESUME: presume} if first != V_ else {}
    charted: dict[int, Any] = presumed | {LOCATE: locate, POLISH: by_newton, REFINE: by_newton, REFUSE: refuse}
    if first != T_:
        settle = boundary.on_isobar if first == P_ else boundary.on_other_line
        return charted | {WET: settle, SETTLE: settle, SOLVE: by_newton, RESCUE: rescue}
    searched = {WET: boundary.on_isotherm, SETTLE: boundary.on_isotherm, SOLVE: along_isotherm, RESCUE: along_isotherm}
    if second == V_:
        return searched | {LOCATE: without_chart}
    if second == P_:
        return charted | searched | {LOCATE: locate_Tp, POLISH: polish_Tp, REFUSE: refuse_Tp}
    # The extremes of h and u on an isotherm are not at its ends, so the edges say nothing of them.
    return charted | searched | {RESCUE: scan_isotherm} | ({} if second == S_ else {REFUSE: without_chart})


def check_derivative(of: str, by: str, at: str) -> None:
    if by == at or {by, at} == {"v", "rho"}:
        raise ValueError(f"d{of}/d{by}|{at} has no meaning: it varies and holds the same quantity")
