"""The table with which `_solvers.methods.range_check` refuses a state that lies beyond an edge of the range.

The edges are traced once for a fluid, and then drawn in the plane of each input pair. That plane is cut into strips of
the held input, and each strip gets one straight line below all valid states and one above them.

This works because the sought input rises with T along a line of the held one (on an isotherm, s falls with p). So where
such a line crosses an edge, all that lies beyond is out of range. An edge counts only for the side that it is known to
bound, and a line that crosses no edge has no bound. So a gap between edges costs time, but never refuses a valid state.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._fitting.piecewise import Array
from .._fitting.saturation_curves import V_F
from .._kernels.flash_records import Axis
from .._kernels.fluid_record import FluidRecord
from .._kernels.property_index import H_, P_, S_, T_, U_, V_
from .._kernels.solution import LIQUID_OUT_OF_RANGE, P_TOO_HIGH, P_TOO_LOW, SOLID, T_TOO_HIGH, T_TOO_LOW, TOO_DENSE
from .._kernels.tolerances import P_MIN
from .._loading.model import Model
from .._solvers.guess.axes import value_at
from .._solvers.methods.range_check import STRIPS_PER_CELL

Values = Array | float
Flash = Callable[[int, Array, Array], Array]
"""`flash(sought, T, target)` gives the rows T, p, v, h and s, with NaN for a refused state. `sought` is P_ or V_."""

_POINTS = 257
_POINTS_AT_A_CUT = 31
_CLEAR_OF_P_MAX = 0.9  # an approximate liquid's limit is traced only up to this share, so that it makes no corner
_UNBOUNDED = (-np.inf, 0.0, 0.0, np.inf, 0.0, 0.0)
"""A row of the table that refuses nothing."""
_OFF_THE_LIMIT = 1e-9  # relative; an edge starts this far from a saturation pressure, so that its phase is certain
# How far a bound lies outside the edges, in ln v, s/R or h/(R Tc). Around a density maximum it needs more room, because
# there the extremes of v and s lie a little inside the range.
_MARGIN, _MARGIN_AT_DENSITY_MAXIMUM = 1e-5, 3e-3
_P_WITHOUT_DENSITY_MAXIMUM = (
    300e6  # Pa; above this, water and heavy water expand as they warm, even at the melting line
)


class Edge(NamedTuple):
    """A line of states on which the range ends."""

    cause: float
    """The code of a state beyond it."""
    below: tuple[int, ...]
    """The held inputs for which the edge is a lower bound of the sought one."""
    above: tuple[int, ...]
    """The held inputs for which it is an upper bound."""
    states: Array


def _pressures(f: FluidRecord, low: float, high: float) -> Array:
    """Pressures from `low` to `high`. Like the cells of the guess tables, they are closest at the critical pressure."""
    ends = np.arcsinh(np.log(np.array([low, high]) / f.critical.p))
    return (f.critical.p * np.exp(np.sinh(np.linspace(ends[0], ends[1], 2 * _POINTS - 1)))).clip(low, high)


def _subdivided(line: Array) -> Array:
    """The same points, with three more between each two."""
    return np.interp(np.arange(0, len(line) - 0.99, 1 / 4), np.arange(len(line)), line)


def _traced(flash: Flash, sought: int, T: Array, target: Array) -> Array:
    """The states along an edge, with closer points wherever another edge cuts it short."""
    states = flash(sought, T, target)
    cuts = np.flatnonzero(np.diff(np.isnan(states[H_])))
    if not cuts.size:
        return states
    before = np.repeat(cuts, _POINTS_AT_A_CUT)
    share = np.tile(np.linspace(0, 1, _POINTS_AT_A_CUT + 2)[1:-1], cuts.size)
    T_new, target_new = (x[before] + share * (x[before + 1] - x[before]) for x in (T, target))
    return np.insert(states, before + 1, flash(sought, T_new, target_new), axis=1)


def _volumes_across_the_dome(f: FluidRecord, flash: Flash, p_dew: float) -> Array:
    """Volumes of wet states at T_min. They are closest at the saturated liquid."""
    v_f, v_g = f.estimates.v_cold, flash(P_, np.array([f.range.T_min]), np.array([p_dew]))[V_, 0]
    return v_f + (v_g - v_f) * np.unique(np.r_[0, np.geomspace(1e-4 * v_f / v_g, 1, 2 * _POINTS)])


def trace_edges(f: FluidRecord, model: Model, flash: Flash) -> list[Edge]:
    """Trace all edges of the range."""
    edges: list[Edge] = []

    def add(
        cause: float, T: Values, sought: int, target: Values, below: tuple[int, ...] = (), above: tuple[int, ...] = ()
    ) -> None:
        edges.append(Edge(cause, below, above, _traced(flash, sought, *np.broadcast_arrays(T, target))))

    T_lowest, T_min, T_max, p_max = f.range.T_lowest, f.range.T_min, f.range.T_max, f.range.p_max
    T_all = np.geomspace(T_lowest, T_max, _POINTS)
    add(T_TOO_HIGH, T_max, P_, _pressures(f, P_MIN, p_max), above=(P_, V_, S_))
    add(P_TOO_HIGH, T_all, P_, p_max, below=(T_,), above=(V_, S_))
    add(P_TOO_LOW, T_all, P_, P_MIN, below=(V_, S_), above=(T_,))
    add(TOO_DENSE, np.geomspace(f.critical.T, T_max, _POINTS), V_, 1 / f.range.rho_max, above=(S_,))

    # The wet states and the liquid at T_min.
    p_dew, p_liquid = f.saturation.p_sat_min * (1 - _OFF_THE_LIMIT), f.saturation.p_sat_min * (1 + _OFF_THE_LIMIT)
    p_liquid_max = float(model.ice_line(T_min)[0]) if model.ice_line else p_max
    add(T_TOO_LOW, T_min, V_, _volumes_across_the_dome(f, flash, p_dew), below=(V_, S_))
    add(T_TOO_LOW, T_min, P_, _pressures(f, p_liquid, max(p_liquid_max, 2 * p_dew)), below=(P_, V_, S_))

    # The bubble line bounds nothing. But the other edges jump or end at it, and no bound may cut it off.
    T_bubble = np.linspace(T_min, f.saturation.T_dome, 2 * _POINTS)
    add(T_TOO_LOW, T_bubble, V_, model.saturated(T_bubble)[V_F])

    T_limit, p_limit = model.boundary.liquid_limit(f, model.equation)
    if (clear := p_limit < _CLEAR_OF_P_MAX * p_max).sum() > 2:
        add(LIQUID_OUT_OF_RANGE, T_limit[clear], P_, p_limit[clear] * (1 - _OFF_THE_LIMIT), above=(S_,))

    # The coldest gas. In an extrapolated range it goes on below T_min, under the continued vapour pressure.
    T_gas, p_gas_max = T_min, p_dew
    if model.cold_gas_limit:
        T_cold = np.linspace(T_lowest, T_min, _POINTS)
        log_p_cold = np.dot(model.cold_gas_limit, [np.ones(_POINTS), 1 / T_cold, np.log(T_cold)])
        p_cold = np.exp(log_p_cold) * (1 - _OFF_THE_LIMIT)
        add(T_TOO_LOW, T_cold, P_, p_cold, below=(P_, V_, S_))
        T_gas, p_gas_max = T_lowest, max(p_cold[0], P_MIN)
    add(T_TOO_LOW, T_gas, P_, _pressures(f, P_MIN, p_gas_max), below=(P_, V_, S_))

    if model.melting_line:
        T_melt = _subdivided(model.melting_line.edges)
        add(SOLID, T_melt, P_, model.melting_line(T_melt)[0].clip(max=p_max), below=(T_, P_, V_), above=(S_,))
    if model.ice_line:
        T_melt = _subdivided(model.ice_line.edges)
        add(T_TOO_LOW, T_melt, P_, model.ice_line(T_melt)[0], below=(P_, V_, S_))
    return edges


def _coordinate(name: int, values: Array) -> Array:
    return np.log(values) if name in (P_, V_) else values


def _past_the_corners(x: Array) -> Array:
    """Where an edge is cut short between two points, extrapolate one more point, which lies past the corner."""
    forward, backward = np.r_[np.nan, np.nan, 2 * x[1:-1] - x[:-2]], np.r_[2 * x[1:-1] - x[2:], np.nan, np.nan]
    return np.where(np.isnan(x), np.where(np.isnan(forward), backward, forward), x)


def _projected(edge: Edge, name: int) -> Array:
    """The coordinate of one input along the edge."""
    states = edge.states
    return _past_the_corners(_coordinate(name, states[H_] - states[P_] * states[V_] if name == U_ else states[name]))


def _highest_crossing(x: Array, y: Array, borders: Array) -> Array:
    """The highest y at which the polyline crosses each of the `borders` of x, or minus infinity if it does not."""
    highest = np.full(borders.size, -np.inf)
    start = np.flatnonzero(np.isfinite(y[:-1] + y[1:]) & (x[:-1] != x[1:]))
    first_crossed = np.searchsorted(borders, np.minimum(x[start], x[start + 1]))
    counts = np.searchsorted(borders, np.maximum(x[start], x[start + 1]), side="right") - first_crossed
    # These two have one element for each crossing.
    segment = np.repeat(start, counts)
    border = np.repeat(first_crossed - (np.cumsum(counts) - counts), counts) + np.arange(counts.sum())
    share = (borders[border] - x[segment]) / (x[segment + 1] - x[segment])
    np.maximum.at(highest, border, y[segment] + share * (y[segment + 1] - y[segment]))
    return highest


def _chord_error(x: Array, y: Array) -> Array:
    """At each point, a safe estimate of how far the true edge may rise above the polyline.

    It comes from how far the points nearby lie from the chords between their neighbours.
    """
    share = np.nan_to_num((x[1:-1] - x[:-2]) / (x[2:] - x[:-2]), nan=0.5).clip(0, 1)
    distance = np.pad(abs(y[1:-1] - y[:-2] - share * (y[2:] - y[:-2])), 2, constant_values=np.nan)
    # Where the edge jumps across the dome, that distance is only about half of the jump.
    return 3 * np.nan_to_num(np.fmax.reduce(sliding_window_view(distance, 3), axis=1))


def _upper_bound(
    curves: list[tuple[Array, Array]], causes: Array, borders: Array, end_strips: Array
) -> tuple[Array, Array, Array]:
    """For each strip between two `borders`, the start, slope and cause of a line that lies above all the curves.

    A strip has a bound only if a curve with a cause crosses both its borders. Otherwise its start is infinite. The
    exceptions are the two `end_strips`, in which the valid states end; there the bound is extrapolated from inside.
    """
    curves = [(x, y + _chord_error(x, y)) for x, y in curves]
    crossings = np.array([_highest_crossing(x, y, borders) for x, y in curves])
    bounding = np.where(causes[:, None] < 0, crossings, -np.inf)
    top = np.where(np.isfinite(bounding.max(axis=0)), crossings.max(axis=0), -np.inf)
    causes = causes[bounding.argmax(axis=0)]
    first, last = end_strips
    for outer, inward in ((first + 1, 1), (first, 1), (last, -1), (last + 1, -1)):
        if 0 <= outer < top.size and not np.isfinite(top[outer::-inward]).any():
            top[outer], causes[outer] = 2 * top[outer + inward] - top[outer + 2 * inward], causes[outer + inward]
    # Join the crossings by straight lines, and lift each until no point in its strip lies above it.
    slope, lift = np.diff(top), np.zeros(top.size - 1)
    for x, y in curves:
        strip = (np.searchsorted(borders, x) - 1).clip(0, lift.size - 1)
        np.fmax.at(lift, strip, y - top[strip] - slope[strip] * (x - borders[strip]) / np.diff(borders)[strip])
    # The limit of an approximate liquid joins no other edge, so no line may run from it to one.
    known = np.isfinite(slope) & ~np.diff(causes == LIQUID_OUT_OF_RANGE)
    return np.where(known, top[:-1] + lift, np.inf), np.where(known, slope, 0.0), causes[:-1]


def edge_table(f: FluidRecord, edges: list[Edge], across: Axis, held: int, sought: int) -> Array:
    """Make the table of one pair, with a row of eight for each strip of the axis `across`.

    A row holds the start, slope and cause of the lower bound, then those of the upper bound, and two unused numbers.
    """
    borders = _coordinate(held, value_at(across, np.arange(STRIPS_PER_CELL * across.cell_count + 1) / STRIPS_PER_CELL))
    scale = {T_: 0.0, P_: 0.0, V_: 1.0, S_: f.R, H_: f.R * f.critical.T, U_: f.R * f.critical.T}
    anomalous = f.anomalies.T_density_maximum and (held, sought) in ((P_, V_), (T_, S_))
    margin = np.full(borders.size - 1, (_MARGIN_AT_DENSITY_MAXIMUM if anomalous else _MARGIN) * scale[sought])
    if held == P_:
        margin[borders[:-1] > np.log(_P_WITHOUT_DENSITY_MAXIMUM)] = _MARGIN * scale[sought]
    table = np.zeros((borders.size - 1, 8))
    with np.errstate(all="ignore"):
        xs, ys = [_projected(edge, held) for edge in edges], [_projected(edge, sought) for edge in edges]
        all_x = np.concatenate(xs)
        end_strips = np.searchsorted(borders, [np.nanmin(all_x) - _MARGIN * scale[held], np.nanmax(all_x)]) - 1
        # The lower bound is the upper bound of the curves turned upside down.
        for sign, side, columns in ((-1, "below", slice(0, 3)), (1, "above", slice(3, 6))):
            curves = [(x, sign * y) for x, y in zip(xs, ys, strict=True)]
            causes = np.array([edge.cause * (held in getattr(edge, side)) for edge in edges])
            start, slope, cause = _upper_bound(curves, causes, borders, end_strips)
            table[:, columns] = np.c_[sign * (start + margin), sign * slope, cause]
    # A liquid that is denser than rho_max is a gas-only model's. It is incompressible, so its isochores are isotherms.
    if held == V_ and f.estimates.v_cold * f.range.rho_max < 1:
        table[borders[:-1] < -np.log(f.range.rho_max), :6] = _UNBOUNDED
    table[[0, -1], :6] = _UNBOUNDED  # the outer strips also take all that lies beyond the axis
    if held in (V_, S_):  # an isochore or isentrope may miss the range altogether
        table[: max(end_strips[0], 0), :3] = np.inf, 0.0, TOO_DENSE if held == V_ else T_TOO_LOW
        table[end_strips[1] + 1 :, :3] = np.inf, 0.0, P_TOO_LOW
    return table
