"""Finding what is not given. Every search follows a line on which a residual rises with one unknown.

    line        unknown   held    what is matched
    ISOTHERM    W         T       h, s or v
    SAME_WATER  T         x       h, s or v
    SAME_RH     T         RH      h, s or v
    DEW_POINT   T_dew     x       the x of saturation
    WET_BULB    T_wb      W       the enthalpy balance of adiabatic saturation

A given wet bulb is matched as an enthalpy: h - W h_condensate is the same for all air of one wet bulb.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._kernels.entries import entry
from .._kernels.property_index import S_, V_
from .._kernels.solution import NO_SOLUTION, T_TOO_HIGH, T_TOO_LOW
from .._simd import Flag, Real, any_of, clip, inline, like, log, maximum, minimum, where
from .constants import MASS_RATIO, T_TRIPLE
from .gas import gas_at, humidity_ratio, mole_fraction
from .ideal import CP_AIR, guess_dew_point, guess_wet_bulb, wet_bulb_on_ice
from .saturation import saturated_at
from .tables import AirTables

ISOTHERM, SAME_WATER, SAME_RH, DEW_POINT, WET_BULB = range(5)

_MOST_STEPS, _PURE_SECANT_STEPS = 100, 10
# These are in the unknown's scale, which is 1 K, or a tenth of W. The secant method's error is the product of its last
# two steps and a curvature, which is below 0.2 in that scale.
_PRODUCT_OF_LAST_STEPS, _SHORTEST_SECANT, _PAST_AN_END = 1e-9, 1e-3, 1e-8
_LEAST_SCALE_OF_W, _ROUNDING_OF_W = 1e-7, 1e-12
_WARMEST_ICE = float(np.nextafter(T_TRIPLE, 0))
_NEARLY_BOILING = 1.0 - 1e-9  # a search takes no higher x than this


class Line(NamedTuple):
    p: Real
    held: Real
    target: Real
    h_condensate: Real
    """For a given wet bulb; else zero."""


class Start(NamedTuple):
    guess: Real
    slope: Real
    """A guess of the residual's slope. If that is negative, the residual is taken to fall."""
    low: Real
    high: Real


class Root(NamedTuple):
    value: Real
    code: Real
    """Zero; T_TOO_LOW or T_TOO_HIGH if the root lies beyond that end, whatever the unknown is; or NO_SOLUTION."""


@entry
def residual(tables: AirTables, kind: int, sought: int, line: Line, unknown: Real) -> Real:
    """Where x changes with T, the residual is multiplied by 1 - x. That removes its pole at the boiling point."""
    T, x, h_condensate = unknown, line.held, line.h_condensate
    if kind == ISOTHERM:
        T, x = line.held, mole_fraction(unknown)
    elif kind != SAME_WATER:
        saturated = saturated_at(tables, T, line.p, int(kind == WET_BULB))
        if kind == DEW_POINT:
            return log(saturated.x / line.held)
        x = minimum(saturated.x if kind == WET_BULB else line.held * saturated.x, _NEARLY_BOILING)
        h_condensate = saturated.h_condensate if kind == WET_BULB else h_condensate
    gas, a = gas_at(tables, T, line.p, x, int(sought == S_)), 1.0 - x
    if kind == WET_BULB:
        return a * (gas.h - line.target + line.held * h_condensate) - MASS_RATIO * x * h_condensate
    value = gas.s if sought == S_ else gas.v if sought == V_ else gas.h - humidity_ratio(x) * h_condensate
    return (value - line.target) * a if kind == SAME_RH else value - line.target


@entry
def find_root(tables: AirTables, kind: int, sought: int, line: Line, start: Start, active: Flag) -> Root:
    """The secant method, safeguarded by bisection. An end is evaluated only if a step reaches it."""
    slope, low, high, sign = abs(start.slope), start.low, start.high, where(start.slope < 0.0, -1.0, 1.0)
    y, code = clip(start.guess, low, high), like(low, NO_SOLUTION)
    y_last, r_last, low_tried, high_tried = y + 1.0, like(y, np.nan), like(y, False), like(y, False)
    for iteration in range(_MOST_STEPS):
        r = sign * residual(tables, kind, sought, line, y)
        secant = (r - r_last) / (y - y_last)
        slope, is_above = where(secant > 0.0, secant, slope), r > 0.0  # a NaN comes from air that is far too cold
        step, scale = -r / slope, 0.1 * y + _LEAST_SCALE_OF_W if kind == ISOTHERM else like(y, 1.0)
        last_step = maximum(abs(y - y_last), _SHORTEST_SECANT * scale) if iteration else scale
        converged = abs(step) * last_step <= _PRODUCT_OF_LAST_STEPS * scale * scale
        beyond = where(is_above, y <= start.low, y >= start.high)
        converged = where(beyond, abs(step) <= _PAST_AN_END * scale + _ROUNDING_OF_W, converged)
        code = where(active & converged, 0.0, where(active & beyond, where(is_above, T_TOO_LOW, T_TOO_HIGH), code))
        low, high = where(is_above, low, y), where(is_above, y, high)
        low_tried, high_tried = low_tried | ~is_above, high_tried | is_above
        proposed = y + step
        is_astray = ~((proposed > low) | ~low_tried) | ~((proposed < high) | ~high_tried) | (step != step)
        if iteration > _PURE_SECANT_STEPS and iteration % 2:
            is_astray = is_astray | (low_tried & high_tried)
        proposed = where(is_astray & ~converged, 0.5 * (low + high), proposed)
        y_last, r_last, y = y, r, where(active, clip(proposed, start.low, start.high), y)
        active = active & ~converged & ~beyond
        if not any_of(active):
            break
    return Root(y, code)


@inline
def lies_on_ice(tables: AirTables, kind: int, sought: int, line: Line, slope: Real, high: Real) -> Flag:
    """Whether the root is the one below the triple point. `slope` is about the residual's there.

    Saturation jumps at the triple point, so near it there are two roots. The liquid's is taken whenever it exists.
    """
    on_ice = high < T_TRIPLE
    if any_of(~on_ice):
        return on_ice | (residual(tables, kind, sought, line, like(high, T_TRIPLE)) > _PAST_AN_END * 0.5 * slope)
    return on_ice


@inline
def start_in_phase(on_ice: Flag, guess: Real, slope: Real, low: Real, high: Real) -> Start:
    return Start(guess, slope, where(on_ice, low, T_TRIPLE), where(on_ice, minimum(high, _WARMEST_ICE), high))


@entry
def dew_point(tables: AirTables, p: Real, x: Real, low: Real, high: Real, active: Flag) -> Root:
    """The temperature at which saturated air has this x. Below the triple point it is the frost point."""
    line = Line(p, maximum(x, 1e-100), x, x)
    on_ice = lies_on_ice(tables, DEW_POINT, 0, line, like(p, 0.05), high)
    guess, slope = guess_dew_point(x * p, on_ice)
    return find_root(tables, DEW_POINT, 0, line, start_in_phase(on_ice, guess, slope, low, high), active)


@entry
def wet_bulb(tables: AirTables, T: Real, p: Real, W: Real, h: Real, low: Real, active: Flag) -> Real:
    """The thermodynamic wet bulb: where water, evaporating adiabatically, saturates the air at its own temperature."""
    line = Line(p, W, h, h)
    on_ice, is_sure = wet_bulb_on_ice(T, p, W)
    if any_of(active & ~is_sure):
        on_ice = where(is_sure, on_ice, lies_on_ice(tables, WET_BULB, 0, line, like(p, CP_AIR), T))
    on_ice = on_ice | (T < T_TRIPLE)
    guess, slope = guess_wet_bulb(T, p, W, on_ice)
    root = find_root(tables, WET_BULB, 0, line, start_in_phase(on_ice, guess, slope, low, T), active)
    return where(root.code == 0.0, root.value, np.nan)
