"""Fitting a gas-only model's saturation curves and liquid to its source's correlations, each time that it is loaded."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..._fitting import saturation_curves as dome
from ..._fitting.piecewise import Array, Piecewise, fit
from ..._kernels.tolerances import SOLVED
from ..._models.contract import point, pressure
from ..._models.martin_hou import MartinHou
from ..._models.redlich_kwong import RedlichKwong

GasEquation = MartinHou | RedlichKwong
Correlation = Callable[[Array], Any]
"""A saturated property against T. It accepts complex T, so that `slope` can differentiate it."""

_COMPLEX_STEP, _PER_COMPLEX_STEP = 1e-30j, 1e30
_MOST_STEPS = 60
_CONVERGED = 1e-10  # the last relative step in the vapour's density
_FIRST_EDGES = 9  # of the pieces from which a fit starts; it splits those that are not good enough
_BAND_HALVINGS = 22  # the pieces above the dome halve in width so often toward the critical point
_ROUNDING_OF_T = 1e-15  # relative


class Critical(NamedTuple):
    """The critical point as the source states it, which need not be that of its equation."""

    T: float
    p: float
    v: float


def slope(function: Correlation, T: Array) -> Array:
    """The derivative by the complex step (Squire and Trapp 1998), which has no cancellation."""
    return function(T + _COMPLEX_STEP).imag * _PER_COMPLEX_STEP


@dataclass(frozen=True)
class Saturation:
    """The saturated states as a source defines them: by correlations, and not by Maxwell's construction.

    The equation `c` gives only the vapour. The pressures are ln(p / pc).
    """

    c: GasEquation
    critical: Critical
    log_p_f: Correlation
    log_p_g: Correlation
    v_f: Correlation
    h_f: Correlation | None

    def vapor_density(self, T: Array) -> Array:
        """Find the saturated vapour's density by Newton's method, or NaN where the vapour branch does not reach psat.

        It starts from the ideal gas. The branch is concave, so no step overshoots.
        """
        p = self.critical.p * np.exp(self.log_p_g(T))
        rho = p / (self.c.R * T)
        for _ in range(_MOST_STEPS):
            p_here, p_rho = pressure(self.c, T, rho)
            step = np.where(p_rho > 0, (p - p_here) / p_rho, np.nan)
            rho = rho + step
            if not np.any(abs(step) > _CONVERGED * rho):
                break
        return np.where((abs(step) <= _CONVERGED * rho) & (rho * self.critical.v < 1), rho, np.nan)

    def band(self, T: Array) -> list[Any]:
        """The curves between the top of the dome and the critical point, where only the pressures and v_f are known."""
        return [self.log_p_f(T), self.log_p_g(T), self.v_f(T), *[np.nan] * 5]

    def curves(self, T: Array) -> list[Array]:
        """The eight curves by temperature. The latent heat comes from `h_f`, or else from Clapeyron's equation."""
        log_p_f, log_p_g, v_f = self.log_p_f(T), self.log_p_g(T), self.v_f(T)
        p, rho = self.critical.p * np.exp(log_p_g), self.vapor_density(T)
        vapor = point(self.c, T, rho)
        clapeyron = self.c.J * T * (1 / rho - v_f) * p * slope(self.log_p_g, T)
        latent = vapor.h - self.h_f(T) if self.h_f else clapeyron
        Z_g = p / (rho * self.c.R * T)
        return [log_p_f, log_p_g, v_f, Z_g, vapor.h - latent, vapor.h, vapor.s - latent / T, vapor.s]

    def liquid_curves(self, T: Array) -> list[Any]:
        """The fields of `approximate_liquid.Liquid`. Those that `fit_liquid` gets by differentiating are zero."""
        log_p, _, v, _, h, _, s, _ = self.curves(T)
        p, v_T = self.critical.p * np.exp(log_p), slope(self.v_f, T)
        return [log_p, v, v_T, 0.0, h - (v - T * v_T) * p, 0.0, s + v_T * p, 0.0]


def fit_liquid(saturation: Saturation, T_min: float, T_max: float) -> Piecewise:
    """Fit the curves of the approximate liquid. v_TT, h0_T and s0_T are the derivatives of the fitted curves."""
    R, (Tc, _, vc) = saturation.c.R, saturation.critical
    edges = np.linspace(T_min * (1 - 2 * SOLVED), T_max * (1 + 2 * SOLVED), _FIRST_EDGES)
    liquid = fit(saturation.liquid_curves, edges, [1.0, vc / 4, vc / Tc, 1.0, R * Tc, 1.0, R, 1.0])
    liquid.coefficients[..., 3::2] = liquid.derivative().coefficients[..., 2::2]
    return liquid


def _noise_near_critical(z: Array) -> Array:
    """The error that the rounding of T causes in the liquid's volume, which varies with the cube root of Tc - T."""
    return _ROUNDING_OF_T / z ** (4 / 3)


def fit_by_T(saturation: Saturation, z_dome: float, z_low: float) -> Piecewise:
    """Fit the curves by temperature: the band from the critical point to `z_dome`, and then the dome to `z_low`."""
    Tc = saturation.critical.T
    scales = dome.scales(saturation.c.R, Tc, saturation.critical.v)
    band_edges = np.r_[0.0, z_dome * 0.5 ** np.arange(_BAND_HALVINGS, -1, -1)]
    band = fit(lambda z: saturation.band(dome.T_of(z, Tc)), band_edges, scales, noise=_noise_near_critical)
    dome_edges = np.geomspace(z_dome, z_low, _FIRST_EDGES)
    return band.then(fit(lambda z: saturation.curves(dome.T_of(z, Tc)), dome_edges, scales))
