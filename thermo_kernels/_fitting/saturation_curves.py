"""The layout of the fitted saturation curves, and their inversion from temperature to pressure.

By temperature, against z = sqrt(Tc/T - 1):    log(p_f/pc), log(p_g/pc), v_f, Z_g, h_f, h_g, s_f, s_g
By pressure, against w = sqrt(log(p_sat/p)):   T_f, T_g, and the same six
"""

from typing import Any

import numpy as np

from .piecewise import Array, Piecewise, fit

LOG_P_F, LOG_P_G, V_F, Z_G, H_F, H_G, S_F, S_G = range(8)
T_F, T_G = LOG_P_F, LOG_P_G


def z_of(T: Any, T_critical: float) -> Any:
    return np.sqrt(np.maximum((T_critical - T) / T, 0.0))


def T_of(z: Any, T_critical: float) -> Any:
    return T_critical / (1 + z * z)


def scales(R: float, T_critical: float, v_critical: float) -> list[float]:
    return [1.0, 1.0, v_critical / 4, 1.0, R * T_critical, R * T_critical, R, R]


def _z_at(by_T: Piecewise, column: int, log_p: Array) -> Array:
    """Newton's method in z^2, in which log p is nearly a straight line."""
    slopes = by_T.derivative()
    squares = np.interp(-log_p, -by_T(by_T.edges)[column], by_T.edges**2)
    for _ in range(6):
        z = np.sqrt(squares)
        # At z = 0 the slope by z^2 is 0/0, so it is taken a little way off.
        aside = np.maximum(z, 1e-4)
        squares = np.maximum(squares - (by_T(z)[column] - log_p) * 2 * aside / slopes(aside)[column], 0.0)
    return np.sqrt(squares)


def by_pressure(by_T: Piecewise, T_critical: float, R: float, z_sat: float, z_dome: float, z_min: float) -> Piecewise:
    """The same curves by pressure, from the end of saturation `z_sat` through the top of the dome down to `z_min`."""
    top = by_T(z_sat)[LOG_P_G]
    is_blend = not np.array_equal(by_T.coefficients[..., LOG_P_F], by_T.coefficients[..., LOG_P_G])

    def stretch(z_low: float, z_high: float) -> Piecewise:
        def curves(w: Array) -> list[Array]:
            z_g = np.clip(np.where(w == 0, z_sat, _z_at(by_T, LOG_P_G, top - w * w)), z_low, np.nextafter(z_high, 0))
            z_f = _z_at(by_T, LOG_P_F, top - w * w) if is_blend else z_g
            liquid, vapor = by_T(z_f), by_T(z_g)
            pairs = [side[column] for side, column in zip([liquid, vapor] * 3, range(V_F, S_G + 1), strict=True)]
            return [T_of(z_f, T_critical), T_of(z_g, T_critical), *pairs]

        z = np.r_[z_low, by_T.edges[(by_T.edges > max(z_low, 1e-5)) & (by_T.edges < z_high)], z_high]
        # log p is about twenty times as sensitive as T.
        weights = [T_critical / 30] * 2 + scales(R, T_critical, by_T(z_sat)[V_F])[V_F:]
        edges = np.sqrt(np.maximum(top - by_T(z)[LOG_P_G], 0.0))
        if is_blend:  # the liquid's curves have their joints at other pressures
            joints = np.sqrt(np.maximum(top - by_T(by_T.edges)[LOG_P_F], 0.0))
            edges = np.union1d(edges, joints[(joints > edges[0] + 1e-5) & (joints < edges[-1] - 1e-5)])
        return fit(curves, edges, weights, narrowest=1e-6, noise=lambda w: 2e-15 / w)

    dome = stretch(z_dome, z_min)
    return stretch(z_sat, z_dome).then(dome) if z_sat < z_dome else dome
