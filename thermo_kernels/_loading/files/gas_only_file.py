"""Reading the file of a gas-only equation, which takes its saturated states from its source's correlations."""

from dataclasses import replace

import numpy as np

from ..._boundaries.gas_only.boundary import LIQUID_REDUCED_T_MAX, GasOnlyBoundary
from ..._boundaries.gas_only.fitting import Critical, Saturation, fit_by_T, fit_liquid
from ..._fitting.saturation_curves import H_F, S_F, by_pressure, z_of
from ..._kernels.tolerances import ROUNDING, SOLVED
from ..model import Model, read_info
from .gas_only_checks import check_critical_point, check_molar_mass, check_range, check_saturation
from .gas_only_correlations import read_liquid_enthalpy, read_liquid_volume, read_log_pressure, read_transport
from .gas_only_equations import UNITS, read_equation
from .section import Section

_BEYOND_T_DOME = 1e-11  # relative; the fitted dome ends a little higher, so that T_dome itself is safely inside


def _on_datum(saturation: Saturation, datum: Section, h_unit: float, s_unit: float) -> Saturation:
    """Shift the ideal gas's constants so that the saturated liquid has the h and s of the table [datum]."""
    curves = saturation.curves(np.array([datum.positive("T_K")]))
    if not np.isfinite(curves[H_F][0]):
        raise datum.error("T_K", "is not a temperature at which the fluid has a saturated liquid")
    ideal = saturation.c.ideal
    u0 = ideal.u0 + datum.number("h") * h_unit - float(curves[H_F][0])
    s0 = ideal.s0 + datum.number("s") * s_unit - float(curves[S_F][0])
    return replace(saturation, c=replace(saturation.c, ideal=replace(ideal, u0=u0, s0=s0)))


def read_gas_model(file: Section) -> Model:
    """Read every key, check that the constants agree, and then fit the saturation curves and the liquid."""
    units = UNITS[file.text("units", choices=UNITS)]
    stated = file.section("critical")
    v = 1 / stated.positive("rho") if "rho" in stated else stated.positive("v")
    critical = Critical(stated.positive("T") * units.T, stated.positive("p") * units.p, v * units.v)
    info = read_info(file, critical.T, critical.p)
    limits = file.section("range")
    rho_max = limits.positive("rho_max_reduced") / critical.v
    T_dome = limits.positive("T_dome_max_K")
    T_sat = T_dome if limits.flag("saturation_ends_with_dome") else critical.T

    equation = read_equation(file, units, critical)
    log_p_f = read_log_pressure(file.section("vapor_pressure"), units, critical)
    is_blend = "dew_pressure" in file
    saturation = Saturation(
        equation,
        critical,
        log_p_f,
        read_log_pressure(file.section("dew_pressure"), units, critical) if is_blend else log_p_f,
        read_liquid_volume(file.section("liquid_density"), units, critical),
        read_liquid_enthalpy(file.section("liquid_enthalpy"), units, critical) if "liquid_enthalpy" in file else None,
    )
    if is_blend and T_sat != T_dome:
        raise limits.error("saturation_ends_with_dome", "must be true for a fluid with a dew pressure")
    mu = k = None
    if "transport" in file:
        mu, k = read_transport(file.section("transport"), info.molar_mass, critical)
    closes, nominal, caveats = stated.flag("closes_dome"), stated.flag("nominal"), file.texts("caveats")
    datum = file.section("datum") if "datum" in file else None
    if datum:
        saturation = _on_datum(saturation, datum, units.h, units.s)
    file.refuse_unknown_keys()

    check_molar_mass(file, equation.R, info)
    if not nominal:
        check_critical_point(file, equation, critical, log_p_f)
    # A blend's coldest dew state shares its pressure with a colder bubble state.
    T_low = info.T_min * (0.95 if is_blend else 1 - 2 * SOLVED)
    check_saturation(file, saturation.curves, critical, info, T_low, T_dome, equation.R, rho_max)
    check_range(file, equation, info, rho_max)

    T_ends = np.array([T_dome * (1 + _BEYOND_T_DOME), info.T_min * (1 - ROUNDING / 2), T_low])
    z_dome, z_min, z_low = z_of(T_ends, critical.T)
    by_T = fit_by_T(saturation, z_dome, z_low)
    z_sat = z_dome if T_sat == T_dome else 0.0
    by_p = by_pressure(by_T, critical.T, equation.R, z_sat, z_dome, z_min)
    liquid = fit_liquid(saturation, info.T_min, min(LIQUID_REDUCED_T_MAX * critical.T, T_dome))
    boundary = GasOnlyBoundary(by_T, by_p, info.T_min, T_dome, T_sat, z_sat, liquid=liquid, closes=closes)
    return Model(info, caveats, saturation.c, boundary, 1 / critical.v, rho_max, viscosity=mu, conductivity=k)
