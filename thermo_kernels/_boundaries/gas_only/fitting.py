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


class Critical(NamedTuple):
    T: float
    p: float
    v: float


def slope(function: Correlation, T: Array) -> Array:
    """The derivative by the complex step (Squire and Trapp 1998), which has no cancellation."""
    return function(T + 1e-30j).imag * 1e30


@dataclass(frozen=True)
class Saturation:
    """Saturated states as a source defines them: no Maxwell construction, and no use of the equation for the liquid."""

    c: GasEquation
    critical: Critical
    log_p_f: Correlation
    log_p_g: Correlation
    v_f: Correlation
    h_f: Correlation | None

    def vapor_density(self, T: Array) -> Array:
        """NaN where the vapour branch does not reach psat. The branch is concave, so Newton cannot overshoot."""
        p = self.critical.p * np.exp(self.log_p_g(T))
        rho = p / (self.c.R * T)
        for _ in range(60):
            p_here, p_rho = pressure(self.c, T, rho)
            step = np.where(p_rho > 0, (p - p_here) / p_rho, np.nan)
            rho = rho + step
            if not np.any(abs(step) > 1e-10 * rho):
                break
        return np.where((abs(step) <= 1e-10 * rho) & (rho * self.critical.v < 1), rho, np.nan)

    def band(self, T: Array) -> list[Any]:
        """What remains of the curves above the dome."""
        return [self.log_p_f(T), self.log_p_g(T), self.v_f(T), *[np.nan] * 5]

    def curves(self, T: Array) -> list[Array]:
        log_p_f, log_p_g, v_f, *_ = self.band(T)
        p, rho = self.critical.p * np.exp(log_p_g), self.vapor_density(T)
        vapor = point(self.c, T, rho)
        clapeyron = self.c.J * T * (1 / rho - v_f) * p * slope(self.log_p_g, T)
        latent = vapor.h - self.h_f(T) if self.h_f else clapeyron
        return [
            log_p_f,
            log_p_g,
            v_f,
            p / (rho * self.c.R * T),
            vapor.h - latent,
            vapor.h,
            vapor.s - latent / T,
            vapor.s,
        ]

    def liquid_curves(self, T: Array) -> list[Any]:
        """The fields of `approximate_liquid.Liquid`, with zero for those that are slopes of the one before."""
        log_p, _, v, _, h, _, s, _ = self.curves(T)
        p, v_T = self.critical.p * np.exp(log_p), slope(self.v_f, T)
        return [log_p, v, v_T, 0.0, h - (v - T * v_T) * p, 0.0, s + v_T * p, 0.0]


def fit_liquid(saturation: Saturation, T_min: float, T_max: float) -> Piecewise:
    R, (Tc, _, vc) = saturation.c.R, saturation.critical
    edges = np.linspace(T_min * (1 - 2 * SOLVED), T_max * (1 + 2 * SOLVED), 9)
    liquid = fit(saturation.liquid_curves, edges, [1.0, vc / 4, vc / Tc, 1.0, R * Tc, 1.0, R, 1.0])
    liquid.coefficients[..., 3::2] = liquid.derivative().coefficients[..., 2::2]
    return liquid


def fit_by_T(saturation: Saturation, z_dome: float, z_low: float) -> Piecewise:
    Tc = saturation.critical.T
    scales = dome.scales(saturation.c.R, Tc, saturation.critical.v)
    # The liquid volume has a cube root at Tc, where T itself is too coarse to resolve z.
    band_edges = np.r_[0.0, z_dome * 0.5 ** np.arange(22, -1, -1)]
    band = fit(lambda z: saturation.band(dome.T_of(z, Tc)), band_edges, scales, noise=lambda z: 1e-15 / z ** (4 / 3))
    return band.then(fit(lambda z: saturation.curves(dome.T_of(z, Tc)), np.geomspace(z_dome, z_low, 9), scales))
