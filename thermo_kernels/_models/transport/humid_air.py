"""Viscosity and conductivity of humid air by Wilke's rule, as Tsilingiris (2008) applies it to both."""

from ..._simd import Real, iterate, sqrt, where
from ..contract import pressure
from .correlation import Conductivity, Viscosity

_COLDEST_VAPOR = 250.0  # K; the correlations of water run wild in colder gas, where air holds next to none
_MOST_STEPS, _LAST_STEP = 8, 1e-6


def humid_air_transport(
    air: tuple[Viscosity, Conductivity], water: tuple[Viscosity, Conductivity], T: Real, p: Real, x: Real, Z: Real
) -> tuple[Real, Real]:
    """mu and k, given the mole fraction of water and the humid air's compressibility factor.

    Dry air is taken at T and p. The vapour is taken at T and its own partial density, with no critical enhancement.
    """
    equation = air[0].equation

    def step(rho: Real) -> tuple[list[Real], Real]:
        p_here, p_rho = pressure(equation, T, rho)
        change = (p - p_here) / p_rho
        return [rho + change], abs(change) > _LAST_STEP * rho

    (rho_air,) = iterate(step, [p / (equation.R * T)], _MOST_STEPS)
    rho_water, T_water = x * p / (Z * water[0].equation.R * T), where(T > _COLDEST_VAPOR, T, _COLDEST_VAPOR)
    of_air = [correlation(T, rho_air) for correlation in air]
    of_water = [correlation.background(T_water, rho_water) for correlation in water]

    mass_ratio, viscosity_ratio = air[0].molar_mass / water[0].molar_mass, of_air[0] / of_water[0]
    phi_air = (1 + sqrt(viscosity_ratio) * mass_ratio**-0.25) ** 2 / (8 * (1 + mass_ratio)) ** 0.5
    phi_water = phi_air * mass_ratio / viscosity_ratio
    air_share, water_share = (1 - x) / (1 - x + x * phi_air), x / (x + (1 - x) * phi_water)
    return air_share * of_air[0] + water_share * of_water[0], air_share * of_air[1] + water_share * of_water[1]
