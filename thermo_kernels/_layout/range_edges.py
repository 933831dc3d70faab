"""The edges of a fluid's range, traced once and then projected onto each pair for `_solvers.edges`.

Along a line on which one input is held, the other rises with T (on an isotherm, s falls with p). So where such a line
crosses an edge, all that lies beyond is out of range. An edge counts only for the side that it is known to bound, and
a line that crosses none has no bound; so a gap in the outline costs time, but never refuses a valid state.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._fitting import saturation_curves as dome
from .._fitting.piecewise import Array
from .._kernels.flash_records import Axis
from .._kernels.fluid_record import FluidRecord
from .._kernels.property_index import H_, P_, S_, T_, U_, V_
from .._kernels.solution import P_TOO_HIGH, P_TOO_LOW, SOLID, T_TOO_HIGH, T_TOO_LOW, TOO_DENSE
from .._kernels.tolerances import P_MIN
from .._loading.model import Model
from .._solvers.guess.axes import value_at
from .._solvers.methods.range_check import STRIPS_PER_CELL

Flash = Callable[[int, Array, Array], Array]
"""T, p, v, h and s, or NaN, from the name of p or v, the temperatures, and the values of that second input."""

_POINTS = 257
_POINTS_AT_A_CUT = 31
_UNBOUNDED = (-np.inf, 0.0, 0.0, np.inf, 0.0, 0.0)


class Edge(NamedTuple):
    cause: float
    below: tuple[int, ...]
    """The held inputs for which the edge is a lower bound of the other,"""
    above: tuple[int, ...]
    """and those for which it is an upper one."""
    states: Array


def _pressures(f: FluidRecord, low: float, high: float) -> Array:
    """Closest at the critical pressure, as the cells are."""
    ends = np.arcsinh(np.log(np.array([low, high]) / f.critical.p))
    return (f.critical.p * np.exp(np.sinh(np.linspace(ends[0], ends[1], 2 * _POINTS - 1)))).clip(low, high)


def _along(line: Array) -> Array:
    """More points between those of a polyline."""
    return np.interp(np.arange(0, len(line) - 0.99, 1 / 4), np.arange(len(line)), line)


def _traced(flash: Flash, name: int, T: Array, b: Array) -> Array:
    """The states along an edge, with closer points wherever the range cuts it short."""
    states = flash(name, T, b)
    cuts = np.flatnonzero(np.diff(np.isnan(states[H_])))
    if not cuts.size:
        return states
    before = np.repeat(cuts, _POINTS_AT_A_CUT)
    share = np.tile(np.linspace(0, 1, _POINTS_AT_A_CUT + 2)[1:-1], cuts.size)
    T_new, b_new = (x[before] + share * (x[before + 1] - x[before]) for x in (T, b))
    return np.insert(states, before + 1, flash(name, T_new, b_new), axis=1)


def trace_outline(f: FluidRecord, model: Model, flash: Flash) -> list[Edge]:
    def edge(
        cause: float, below: tuple[int, ...], above: tuple[int, ...], name: int, T: Array | float, b: Array | float
    ) -> Edge:
        return Edge(cause, below, above, _traced(flash, name, *np.broadcast_arrays(T, b)))

    lines, T = (P_, V_, S_), np.geomspace(f.range.T_lowest, f.range.T_max, _POINTS)
    p_dew = f.saturation.p_sat_min * (1 - 1e-9)
    v_dew = flash(P_, np.array([f.range.T_min]), np.array([p_dew]))[V_, 0]
    wet = f.estimates.v_cold + (v_dew - f.estimates.v_cold) * np.unique(
        np.r_[0, np.geomspace(1e-4 * f.estimates.v_cold / v_dew, 1, 2 * _POINTS)]
    )
    p_liquid = float(model.ice_line(f.range.T_min)[0]) if model.ice_line else f.range.p_max
    edges = [
        edge(T_TOO_HIGH, (), lines, P_, f.range.T_max, _pressures(f, P_MIN, f.range.p_max)),
        edge(P_TOO_HIGH, (T_,), (V_, S_), P_, T, f.range.p_max),
        edge(P_TOO_LOW, (V_, S_), (T_,), P_, T, P_MIN),
        edge(TOO_DENSE, (), (S_,), V_, np.geomspace(f.critical.T, f.range.T_max, _POINTS), 1 / f.range.rho_max),
        edge(T_TOO_LOW, (V_, S_), (), V_, f.range.T_min, wet),
        edge(
            T_TOO_LOW,
            lines,
            (),
            P_,
            f.range.T_min,
            _pressures(f, f.saturation.p_sat_min * (1 + 1e-9), max(p_liquid, 2 * p_dew)),
        ),
    ]
    # The bubble line bounds nothing, but the other edges jump or end at it, and no bound may cut it off.
    T_bubble = np.linspace(f.range.T_min, f.saturation.T_dome, 2 * _POINTS)
    edges.append(edge(T_TOO_LOW, (), (), V_, T_bubble, model.saturated(T_bubble)[dome.V_F]))
    if model.cold_gas_limit:
        T_frost = np.linspace(f.range.T_lowest, f.range.T_min, _POINTS)
        p_frost = np.exp(np.dot(model.cold_gas_limit, [np.ones(_POINTS), 1 / T_frost, np.log(T_frost)])) * (1 - 1e-9)
        edges.append(edge(T_TOO_LOW, lines, (), P_, T_frost, p_frost))
        p_dew = max(p_frost[0], P_MIN)
    edges.append(
        edge(
            T_TOO_LOW,
            lines,
            (),
            P_,
            f.range.T_lowest if model.cold_gas_limit else f.range.T_min,
            _pressures(f, P_MIN, p_dew),
        )
    )
    if model.melting_line:
        T_melt = _along(model.melting_line.edges)
        edges.append(
            edge(SOLID, (T_, P_, V_), (S_,), P_, T_melt, model.melting_line(T_melt)[0].clip(max=f.range.p_max))
        )
    if model.ice_line:
        T_melt = _along(model.ice_line.edges)
        edges.append(edge(T_TOO_LOW, lines, (), P_, T_melt, model.ice_line(T_melt)[0]))
    return edges


def _value(states: Array, name: int) -> Array:
    return states[H_] - states[P_] * states[V_] if name == U_ else states[name]


def _highest_crossing(x: Array, y: Array, lines: Array) -> Array:
    """Of the polyline with each of these values of x; minus infinity where there is none."""
    highest = np.full(lines.size, -np.inf)
    start = np.flatnonzero(np.isfinite(y[:-1] + y[1:]) & (x[:-1] != x[1:]))
    first = np.searchsorted(lines, np.minimum(x[start], x[start + 1]))
    counts = np.searchsorted(lines, np.maximum(x[start], x[start + 1]), side="right") - first
    segment = np.repeat(start, counts)
    line = np.repeat(first - (np.cumsum(counts) - counts), counts) + np.arange(counts.sum())
    share = (lines[line] - x[segment]) / (x[segment + 1] - x[segment])
    np.maximum.at(highest, line, y[segment] + share * (y[segment + 1] - y[segment]))
    return highest


def _sag(x: Array, y: Array) -> Array:
    """More than the true curve can rise above the chords at each point, from what leaving out a point nearby costs."""
    share = np.nan_to_num((x[1:-1] - x[:-2]) / (x[2:] - x[:-2]), nan=0.5).clip(0, 1)
    cost = np.pad(abs(y[1:-1] - y[:-2] - share * (y[2:] - y[:-2])), 2, constant_values=np.nan)
    # Where the edge jumps across the dome, that cost is only about half of the jump.
    return 3 * np.nan_to_num(np.fmax.reduce(sliding_window_view(cost, 3), axis=1))


def _overshooting(x: Array) -> Array:
    """Where the range has cut an edge short between two points, one more point reaches past the corner."""
    forward, backward = np.r_[np.nan, np.nan, 2 * x[1:-1] - x[:-2]], np.r_[2 * x[1:-1] - x[2:], np.nan, np.nan]
    return np.where(np.isnan(x), np.where(np.isnan(forward), backward, forward), x)


def _upper_bound(
    curves: list[tuple[Array, Array]], causes: Array, lines: Array, span: Array
) -> tuple[Array, Array, Array]:
    """For each strip, the start, slope and cause of a line that lies above all of the curves; or an infinite start.

    Only a curve with a cause makes a bound. `span` holds the strips in which the valid states end, and only there may
    a strip have one side without a crossing.
    """
    curves = [(x, y + _sag(x, y)) for x, y in curves]
    crossings = np.array([_highest_crossing(x, y, lines) for x, y in curves])
    bounding = np.where(causes[:, None] < 0, crossings, -np.inf)
    top = np.where(np.isfinite(bounding.max(axis=0)), crossings.max(axis=0), -np.inf)
    causes = causes[bounding.argmax(axis=0)]
    for outer, inward in ((span[0] + 1, 1), (span[0], 1), (span[1], -1), (span[1] + 1, -1)):
        if 0 <= outer < top.size and not np.isfinite(top[outer::-inward]).any():
            top[outer], causes[outer] = 2 * top[outer + inward] - top[outer + 2 * inward], causes[outer + inward]
    slope, lift = np.diff(top), np.zeros(top.size - 1)
    for x, y in curves:
        strip = (np.searchsorted(lines, x) - 1).clip(0, lift.size - 1)
        np.fmax.at(lift, strip, y - top[strip] - slope[strip] * (x - lines[strip]) / np.diff(lines)[strip])
    known = np.isfinite(slope)
    return np.where(known, top[:-1] + lift, np.inf), np.where(known, slope, 0.0), causes[:-1]


def edge_table(f: FluidRecord, outline: list[Edge], across: Axis, first: int, second: int) -> Array:
    def coordinate(name: int, values: Array) -> Array:
        return np.log(values) if name in (P_, V_) else values

    lines = coordinate(first, value_at(across, np.arange(STRIPS_PER_CELL * across.cell_count + 1) / STRIPS_PER_CELL))
    # Around a density maximum, the extremes of v and s lie a little inside the range.
    unit = {T_: 0.0, P_: 0.0, V_: 1.0, S_: f.R, H_: f.R * f.critical.T, U_: f.R * f.critical.T}
    margin = (3e-3 if f.anomalies.T_density_maximum and (first, second) in ((P_, V_), (T_, S_)) else 1e-5) * unit[
        second
    ]
    table = np.zeros((lines.size - 1, 8))
    with np.errstate(all="ignore"):
        xs, ys = (
            [_overshooting(coordinate(name, _value(edge.states, name))) for edge in outline] for name in (first, second)
        )
        span = (
            np.searchsorted(lines, [np.nanmin(np.concatenate(xs)) - 1e-5 * unit[first], np.nanmax(np.concatenate(xs))])
            - 1
        )
        for sign, side, columns in ((-1, "below", slice(0, 3)), (1, "above", slice(3, 6))):
            curves = [(x, sign * y) for x, y in zip(xs, ys, strict=True)]
            causes = np.array([edge.cause * (first in getattr(edge, side)) for edge in outline])
            start, slope, cause = _upper_bound(curves, causes, lines, span)
            table[:, columns] = np.c_[sign * (start + margin), sign * slope, cause]
    if (
        first == V_ and f.estimates.v_cold * f.range.rho_max < 1
    ):  # so dense a liquid is incompressible: its isochores are isotherms
        table[lines[:-1] < -np.log(f.range.rho_max), :6] = _UNBOUNDED
    table[[0, -1], :6] = _UNBOUNDED  # the outer strips also take all that lies beyond the axis
    if first in (V_, S_):  # an isochore or isentrope may miss the range altogether
        table[: max(span[0], 0), :3] = np.inf, 0.0, TOO_DENSE if first == V_ else T_TOO_LOW
        table[span[1] + 1 :, :3] = np.inf, 0.0, P_TOO_LOW
    return table
