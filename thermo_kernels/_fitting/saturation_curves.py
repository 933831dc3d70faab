"""The saturation curves that every boundary has, and their conversion from temperature to pressure.

There are two sets of eight curves. The suffix f marks the saturated liquid and g the saturated vapour.

    by_T, against z = sqrt(Tc/T - 1):      ln(p_f/pc), ln(p_g/pc), v_f, Z_g, h_f, h_g, s_f, s_g
    by_p, against w = sqrt(ln(p_sat/p)):   T_f, T_g, and the same six

p_sat is the pressure at which the saturation line ends, and for a true blend Tc is the cricondentherm. The square roots
make the curves smooth at the top of the dome. Z_g = p v_g / (R T) stands for v_g, which spans many powers of ten.
"""

from typing import Any

import numpy as np

from .piecewise import Array, Piecewise, fit

LOG_P_F, LOG_P_G, V_F, Z_G, H_F, H_G, S_F, S_G = range(8)
T_F, T_G = LOG_P_F, LOG_P_G

_Z_FOR_SLOPE = 1e-4  # at z = 0 the slope by z^2 is 0/0, so it is taken no closer than this
_CLOSEST_JOINT = 1e-5  # of z or w; a joint that is closer to an end of the curves is left out
_NARROWEST_PIECE = 1e-6  # of w
_ROUNDING_TIMES_W = 2e-15  # w is a square root, which magnifies rounding toward the top of the dome


def z_of(T: Any, T_critical: float) -> Any:
    return np.sqrt(np.maximum((T_critical - T) / T, 0.0))


def T_of(z: Any, T_critical: float) -> Any:
    return T_critical / (1 + z * z)


def scales(R: float, T_critical: float, v_critical: float) -> list[float]:
    """The size of each curve of `by_T`, against which a fit measures its error."""
    return [1.0, 1.0, v_critical / 4, 1.0, R * T_critical, R * T_critical, R, R]


def by_p_scales(R: float, T_critical: float, v_critical: float) -> list[float]:
    """The same for `by_p`. The scale of T is small, because p changes about twenty times as much as T does."""
    return [T_critical / 30] * 2 + scales(R, T_critical, v_critical)[V_F:]


def _z_at(by_T: Piecewise, column: int, log_p: Array) -> Array:
    """Find the z at which a pressure curve has this value, by Newton's method in z^2, where ln p is nearly straight."""
    slopes = by_T.derivative()
    squares = np.interp(-log_p, -by_T(by_T.edges)[column], by_T.edges**2)
    for _ in range(6):
        z = np.sqrt(squares)
        z_slope = np.maximum(z, _Z_FOR_SLOPE)
        squares = np.maximum(squares - (by_T(z)[column] - log_p) * 2 * z_slope / slopes(z_slope)[column], 0.0)
    return np.sqrt(squares)


def by_pressure(by_T: Piecewise, T_critical: float, R: float, z_sat: float, z_dome: float, z_min: float) -> Piecewise:
    """Fit `by_p` to `by_T`, from the end of the saturation line at `z_sat` down to `z_min`.

    A gas-only model's dome ends earlier, at `z_dome`. Above that most curves are NaN, so that part is fitted apart.
    """
    log_p_top = by_T(z_sat)[LOG_P_G]
    sizes = by_p_scales(R, T_critical, by_T(z_sat)[V_F])
    is_blend = not np.array_equal(by_T.coefficients[..., LOG_P_F], by_T.coefficients[..., LOG_P_G])

    def fit_between(z_low: float, z_high: float) -> Piecewise:
        def curves(w: Array) -> list[Array]:
            log_p = log_p_top - w * w
            z_g = np.clip(np.where(w == 0, z_sat, _z_at(by_T, LOG_P_G, log_p)), z_low, np.nextafter(z_high, 0))
            z_f = _z_at(by_T, LOG_P_F, log_p) if is_blend else z_g
            liquid, vapor = by_T(z_f), by_T(z_g)
            pairs = [side[column] for side, column in zip([liquid, vapor] * 3, range(V_F, S_G + 1), strict=True)]
            return [T_of(z_f, T_critical), T_of(z_g, T_critical), *pairs]

        z = np.r_[z_low, by_T.edges[(by_T.edges > max(z_low, _CLOSEST_JOINT)) & (by_T.edges < z_high)], z_high]
        edges = np.sqrt(np.maximum(log_p_top - by_T(z)[LOG_P_G], 0.0))
        if is_blend:  # the liquid's curves have their joints at other pressures
            joints = np.sqrt(np.maximum(log_p_top - by_T(by_T.edges)[LOG_P_F], 0.0))
            inside = (joints > edges[0] + _CLOSEST_JOINT) & (joints < edges[-1] - _CLOSEST_JOINT)
            edges = np.union1d(edges, joints[inside])
        return fit(curves, edges, sizes, narrowest=_NARROWEST_PIECE, noise=lambda w: _ROUNDING_TIMES_W / w)

    dome = fit_between(z_dome, z_min)
    return fit_between(z_sat, z_dome).then(dome) if z_sat < z_dome else dome
