"""Checks that a gas-only equation behaves as the solvers assume, so that a wrong constant is an error."""

import numpy as np

from ..._boundaries.gas_only.boundary import LOOP_REDUCED_T_MAX
from ..._boundaries.gas_only.fitting import Correlation, Critical
from ..._fitting.piecewise import Curves
from ..._fitting.saturation_curves import LOG_P_F, LOG_P_G, S_F, V_F, Z_G
from ..._models.contract import Equation, point
from ..model import FluidInfo
from .section import Section

# A source's rounded constants miss each other by less than these relative amounts, and a mistyped one by more.
_MOLAR_MASS_MISMATCH = 0.01
_CRITICAL_P_MISMATCH = 0.005
_CRITICAL_P_SAT_MISMATCH = 0.01
_CRITICAL_SLOPE = 0.02  # dln p/dln rho, which should be zero
_LEAST_P_SAT = 1e-20  # Pa


def check_molar_mass(file: Section, R: float, info: FluidInfo) -> None:
    """The molar mass must agree with the gas constant. If it does not, the units are usually wrong."""
    implied = 8.314462618 / R
    if abs(info.molar_mass / implied - 1) > _MOLAR_MASS_MISMATCH:
        raise file.error("molar_mass_g_mol", f"contradicts 'eos.R' and 'units', which imply {1000 * implied:.5g}")


def check_critical_point(file: Section, equation: Equation, critical: Critical, log_p_sat: Correlation) -> None:
    """The equation and the vapour pressure must pass through the stated critical point, the equation with no slope."""
    T, rho = np.array([critical.T]), np.array([1 / critical.v])
    p, p_rho = (float(value[0]) / critical.p for value in point(equation, T, rho)[:2])
    advice = (
        "Check the constants and 'units', or set 'critical.nominal = true' if the source's equations miss that point."
    )
    if not abs(p - 1) <= _CRITICAL_P_MISMATCH:
        raise file.error("eos", f"gives {p:.5g} times 'critical.p' at 'critical.T' and the critical volume. {advice}")
    if not abs(p_rho / critical.v) <= _CRITICAL_SLOPE:
        raise file.error(
            "eos",
            f"is not flat at 'critical.T' and 'critical.v': dlog p/dlog rho is {p_rho / critical.v:.3g}. {advice}",
        )
    p_sat = float(np.exp(log_p_sat(T))[0])
    if not abs(p_sat - 1) <= _CRITICAL_P_SAT_MISMATCH:
        raise file.error("vapor_pressure", f"gives {p_sat:.5g} times 'critical.p' at 'critical.T'. {advice}")


def check_saturation(
    file: Section,
    curves: Curves,
    critical: Critical,
    info: FluidInfo,
    T_low: float,
    T_dome: float,
    R: float,
    rho_max: float,
) -> None:
    """From T_low to T_dome both saturated phases must exist, and change with T as those of a real fluid do."""
    if not info.T_min < T_dome < critical.T:
        raise file.error(
            "range.T_dome_max_K", f"must lie between 'range.T_min_K' and the critical temperature, {critical.T:.6g} K"
        )
    T = np.linspace(T_low, T_dome, 200)
    values = curves(T)
    p_f, p_g = critical.p * np.exp(values[LOG_P_F]), critical.p * np.exp(values[LOG_P_G])
    rho_g = p_g / (values[Z_G] * R * T)
    faults = [
        ("vapor_pressure", "does not rise with temperature", ~(np.gradient(p_f) > 0) | ~(p_f > _LEAST_P_SAT)),
        (
            "dew_pressure",
            "must rise with temperature, and not exceed the bubble pressure",
            ~(np.gradient(p_g) > 0) | (p_g > p_f),
        ),
        (
            "range.T_dome_max_K",
            "is too high, or 'eos' and 'vapor_pressure' disagree: there is no saturated vapour",
            np.isnan(rho_g),
        ),
        ("range.rho_max_reduced", "is below the density of the saturated vapour", rho_g > rho_max),
        (
            "liquid_density",
            "is not above the critical density",
            ~(values[V_F] > 0) | (values[V_F] >= critical.v),
        ),
        ("liquid_density", "does not fall as temperature rises", ~(np.gradient(values[V_F]) > 0)),
        (
            "ideal_gas",
            "gives, with 'vapor_pressure', a liquid whose entropy falls as it warms",
            ~(np.gradient(values[S_F]) > 0),
        ),
    ]
    for key, problem, where in faults:
        if where.any():
            raise file.error(key, f"{problem} at {T[where][0]:.6g} K")


def check_range(file: Section, equation: Equation, info: FluidInfo, rho_max: float) -> None:
    """Above Tc, p must rise with density until it passes p_max for good, and cv must be positive."""
    T = np.linspace(min(LOOP_REDUCED_T_MAX * info.T_critical, info.T_max), info.T_max, 40)[:, None]
    rho = np.linspace(0.005, 1, 200) * rho_max
    here = point(equation, T, rho + 0 * T)
    in_range = ~(here.p > info.p_max)
    faults = [
        ("ideal_gas", "gives a negative heat capacity within 'range'", in_range & ~(here.cv > 0)),
        ("range.rho_max_reduced", "is too high: the pressure falls with density", in_range & ~(here.p_rho > 0)),
    ]
    for key, problem, where in faults:
        if where.any():
            i, j = np.argwhere(where)[0]
            raise file.error(key, f"{problem} at {T[i, 0]:.6g} K and {rho[j]:.6g} kg/m3")
