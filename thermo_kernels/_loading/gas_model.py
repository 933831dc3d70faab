"""A gas-only equation with its source's saturation correlations, fitted on loading."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._kernels.codes import ROUNDING, SOLVED
from .._models.contract import point, pressure
from . import dome_curves as dome
from .boundaries import LIQUID_REDUCED_T_MAX, Correlated
from .correlations import (
    Correlation,
    read_liquid_enthalpy,
    read_liquid_volume,
    read_log_pressure,
    read_transport,
    slope,
)
from .gas_checks import check_critical_point, check_molar_mass, check_range, check_saturation
from .gas_equations import UNITS, Critical, GasEquation, read_equation
from .model import Model, read_info
from .piecewise import Array, Piecewise, fit
from .section import Section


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


def _fit_liquid(saturation: Saturation, T_min: float, T_max: float) -> Piecewise:
    R, (Tc, _, vc) = saturation.c.R, saturation.critical
    edges = np.linspace(T_min * (1 - 2 * SOLVED), T_max * (1 + 2 * SOLVED), 9)
    liquid = fit(saturation.liquid_curves, edges, [1.0, vc / 4, vc / Tc, 1.0, R * Tc, 1.0, R, 1.0])
    liquid.coefficients[..., 3::2] = liquid.derivative().coefficients[..., 2::2]
    return liquid


def _fit_by_T(saturation: Saturation, z_dome: float, z_low: float) -> Piecewise:
    Tc = saturation.critical.T
    scales = dome.scales(saturation.c.R, Tc, saturation.critical.v)
    # The liquid volume has a cube root at Tc, where T itself is too coarse to resolve z.
    band_edges = np.r_[0.0, z_dome * 0.5 ** np.arange(22, -1, -1)]
    band = fit(lambda z: saturation.band(dome.T_of(z, Tc)), band_edges, scales, noise=lambda z: 1e-15 / z ** (4 / 3))
    return band.then(fit(lambda z: saturation.curves(dome.T_of(z, Tc)), np.geomspace(z_dome, z_low, 9), scales))


def _on_datum(saturation: Saturation, datum: Section, h_unit: float, s_unit: float) -> Saturation:
    curves = saturation.curves(np.array([datum.positive("T_K")]))
    if not np.isfinite(curves[dome.H_F][0]):
        raise datum.error("T_K", "is not a temperature at which the fluid has a saturated liquid")
    ideal = saturation.c.ideal
    u0 = ideal.u0 + datum.number("h") * h_unit - float(curves[dome.H_F][0])
    s0 = ideal.s0 + datum.number("s") * s_unit - float(curves[dome.S_F][0])
    return replace(saturation, c=replace(saturation.c, ideal=replace(ideal, u0=u0, s0=s0)))


def read_gas_model(file: Section) -> Model:
    units = UNITS[file.text("units", choices=UNITS)]
    stated = file.section("critical")
    v = 1 / stated.positive("rho") if "rho" in stated else stated.positive("v")
    critical = Critical(stated.positive("T") * units.T, stated.positive("p") * units.p, v * units.v)
    info = read_info(file, critical.T, critical.p)
    limits = file.section("range")
    rho_max = limits.positive("rho_max_reduced") / critical.v
    T_dome = limits.positive("T_dome_max_K")
    T_sat = T_dome if limits.flag("saturation_ends_with_dome") else critical.T

    c = read_equation(file, units, critical)
    log_p_f = read_log_pressure(file.section("vapor_pressure"), units, critical)
    is_blend = "dew_pressure" in file
    saturation = Saturation(
        c,
        critical,
        log_p_f,
        read_log_pressure(file.section("dew_pressure"), units, critical) if is_blend else log_p_f,
        read_liquid_volume(file.section("liquid_density"), units, critical),
        read_liquid_enthalpy(file.section("liquid_enthalpy"), units, critical) if "liquid_enthalpy" in file else None,
    )
    if is_blend and T_sat != T_dome:
        raise limits.error("saturation_ends_with_dome", "must be true for a fluid with a dew pressure")
    mu, k = (
        read_transport(file.section("transport"), info.molar_mass, critical) if "transport" in file else (None, None)
    )
    closes, nominal, caveats = stated.flag("closes_dome"), stated.flag("nominal"), file.texts("caveats")
    datum = file.section("datum") if "datum" in file else None
    if datum:
        saturation = _on_datum(saturation, datum, units.h, units.s)
    file.refuse_unknown_keys()

    check_molar_mass(file, c.R, info)
    if not nominal:
        check_critical_point(file, c, critical, log_p_f)
    # A blend's coldest dew state shares its pressure with a colder bubble state.
    T_low = info.T_min * (0.95 if is_blend else 1 - 2 * SOLVED)
    check_saturation(file, saturation.curves, critical, info, T_low, T_dome, c.R, rho_max)
    check_range(file, c, info, rho_max)

    # The edge lies a little beyond T_dome, so that T_dome itself is safely inside.
    z_dome, z_min, z_low = dome.z_of(
        np.array([T_dome * (1 + 1e-11), info.T_min * (1 - ROUNDING / 2), T_low]), critical.T
    )
    by_T = _fit_by_T(saturation, z_dome, z_low)
    z_sat = z_dome if T_sat == T_dome else 0.0
    by_p = dome.by_pressure(by_T, critical.T, c.R, z_sat, z_dome, z_min)
    liquid = _fit_liquid(saturation, info.T_min, min(LIQUID_REDUCED_T_MAX * critical.T, T_dome))
    boundary = Correlated(by_T, by_p, info.T_min, T_dome, T_sat, z_sat, liquid=liquid, closes=closes)
    return Model(info, caveats, saturation.c, boundary, 1 / critical.v, rho_max, viscosity=mu, conductivity=k)
