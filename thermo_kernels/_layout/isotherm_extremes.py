"""The table with which `_solvers.methods.range_check` refuses an h, u or s that no state of an isotherm has.

The extremes of h and u need not lie at the ends of an isotherm, and neither need those of s in very cold water. So the
edges of the range do not bound them. Instead, the isotherms are sampled, and the extremes are joined by straight lines.

Each bound has the cause that a search along the isotherm would find. Where that is in doubt, there is no bound.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial.chebyshev import chebpts2

from .._fitting.piecewise import Array
from .._kernels.fluid_record import FluidRecord
from .._kernels.property_index import H_, P_, S_, U_, V_
from .._kernels.solution import P_TOO_HIGH, SOLID, T_TOO_LOW
from .._kernels.tolerances import P_MIN, SOLVED
from .._kernels.valid_range import is_extrapolated
from .._loading.model import Model
from .._solvers.methods.range_check import ISOTHERM_STRIPS
from .range_edges import Flash

_SHARES = np.union1d((1 + chebpts2(20)) / 2, [*np.geomspace(1e-6, 2e-3, 6), 1 - 1e-5])
"""Where an isotherm is sampled, from its lowest pressure to its highest. The closest samples show its slopes there."""
_MARGIN = 1e-5  # of R T for h and u, and of R for s
_RISE_OF_GAS = 0.02  # of R T; between the samples, no thin gas passes the ideal gas's h or u by this much
_EARLY = 0.1  # of the pressures; a search may step over a later turn
_NEAR_THE_CORNER = 1.02  # if the melting line passes p_max within this factor of T and p, a search may stop at either


def _pressure_limit(f: FluidRecord, model: Model, T: Array) -> tuple[Array, Array]:
    """The highest pressure of each isotherm, and the code of a state beyond it, or zero if that is in doubt."""
    p_max = np.full(T.shape, f.range.p_max)
    if not model.melting_line:
        return p_max, np.full(T.shape, P_TOO_HIGH)
    melts = T < f.range.T_melting_max
    here, warmer = model.melting_line(np.clip([T, T * _NEAR_THE_CORNER], *model.melting_line.edges[[0, -1]]))[0]
    solid = np.where(np.maximum(here, warmer) * _NEAR_THE_CORNER < p_max, SOLID, 0.0)
    return np.where(melts, np.minimum(here, p_max), p_max), np.where(melts, solid, P_TOO_HIGH)


def _peaks(y: Array, is_liquid: Array) -> Array:
    """For each row of samples, a value above each peak of the curve through them, and minus infinity between the peaks.

    A peak is raised by as much as the curve falls within three samples of it, on the same side of the dome.
    """

    def around(samples: Array) -> Array:
        return sliding_window_view(np.pad(samples, ((0, 0), (3, 3)), mode="edge"), 7, axis=1)

    nearby = np.where(around(is_liquid) == is_liquid[..., None], around(y), y[..., None])
    return np.where(y < nearby[..., 2:5].max(axis=2), -np.inf, 2 * y - nearby.min(axis=2))


def _joined(top: Array, cause: Array) -> tuple[Array, Array, Array]:
    """The start, slope and cause of a line for each strip. It is lifted by the curvature at both borders."""
    curvature = np.pad(abs(np.diff(top, 2)), 1, mode="edge")
    start = top[:-1] + curvature[:-1] + curvature[1:]
    known = np.isfinite(start) & (cause[:-1] == cause[1:]) & (cause[1:] < 0)
    return np.where(known, start, np.inf), np.where(known, np.diff(top), 0.0), cause[1:]


def extremes_table(f: FluidRecord, model: Model, flash: Flash, sought: int) -> Array:
    """Make a table with the rows of `range_edges.edge_table`, for equal strips of 1/T."""
    table = np.tile([-np.inf, 0.0, 0.0, np.inf, 0.0, 0.0, 0.0, 0.0], (ISOTHERM_STRIPS, 1))
    T = 1 / np.linspace(1 / f.range.T_lowest, 1 / f.range.T_max, ISOTHERM_STRIPS + 1)
    if sought == S_:  # above T_min, the edges bound it
        T = T[T < f.range.T_min]
    if T.size < 3 or is_extrapolated(f.range) or not model.boundary.liquid_is_on_equation:
        return table

    cold = T < f.range.T_min * (1 - SOLVED)
    p_low = np.where(cold, model.ice_line(np.minimum(T, f.range.T_min))[0] if model.ice_line else np.nan, P_MIN)
    p_high, limit_cause = _pressure_limit(f, model, T)
    p = np.outer(p_low * (1 + SOLVED), 1 - _SHARES) + np.outer(p_high * (1 - SOLVED), _SHARES)
    states = flash(P_, np.repeat(T, _SHARES.size), p.ravel()).reshape(-1, *p.shape)
    values = states[H_] - states[P_] * states[V_] if sought == U_ else states[sought]
    has_liquid = T <= f.saturation.T_sat
    is_liquid = has_liquid[:, None] & (states[V_] * f.critical.rho < 1)
    values[has_liquid & ~is_liquid[:, -4]] = np.nan  # too few samples fell in the liquid
    is_inner = np.pad(is_liquid[:, 2:] == is_liquid[:, :-2], ((0, 0), (1, 1)))
    unit = f.R if sought == S_ else f.R * T

    # The lower bound is the upper bound of the values turned upside down.
    for sign, columns in ((-1, slice(0, 3)), (1, slice(3, 6))):
        peaks = _peaks(sign * values, is_liquid)
        peaks[:, 0] += np.where(cold, 0.0, _RISE_OF_GAS * unit)
        # A search runs on to the highest pressure, unless the property first nears its target and then turns away.
        turns = np.isfinite(peaks) & is_inner
        at_an_end = np.isin(peaks.argmax(axis=1), (0, _SHARES.size - 1)) & ~turns.any(axis=1)
        starts_away = cold & np.isfinite(peaks[:, 0])
        turns_early = cold & turns[:, _SHARES < _EARLY].any(axis=1) & np.isinf(peaks[:, -1])
        cause = np.where(at_an_end | starts_away, limit_cause, np.where(turns_early, T_TOO_LOW, 0.0))
        start, slope, cause = _joined(peaks.max(axis=1) + _MARGIN * unit, cause)
        table[: start.size, columns] = np.c_[sign * start, sign * slope, cause]
    return table
