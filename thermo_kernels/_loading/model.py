"""A fluid as loaded: its equation, its phase boundary and its range, in its source's own reference state."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .._base.once import once
from .._boundaries.base import Boundary
from .._fitting import saturation_curves as dome
from .._fitting.piecewise import Piecewise
from .._models.contract import Correlation, Equation
from .._simd import Real
from .files.section import Section

COLDEST_EXTRAPOLATION, HOTTEST_EXTRAPOLATION = 0.8, 1.5  # times T_min and T_max


@dataclass(frozen=True)
class FluidInfo:
    """What `fluids()` lists for one model of one fluid. Units are kg/mol, K and Pa."""

    name: str
    model: str
    aliases: tuple[str, ...]
    source: str
    molar_mass: float
    T_critical: float
    p_critical: float
    T_min: float
    T_max: float
    p_max: float


@dataclass(frozen=True, eq=False)
class Model:
    info: FluidInfo
    caveats: tuple[str, ...]
    equation: Equation
    boundary: Boundary
    rho_critical: float
    rho_max: float
    melting_line: Piecewise | None = None
    """The pressure above which the fluid is solid, or its equation unstable, against T."""
    ice_line: Piecewise | None = None
    """Below the triple point, the pressure and density above which water is liquid again."""
    cold_gas_limit: tuple[float, float, float] | None = None
    """There too, in an extrapolated range, the gas reaches log p = a + b/T + c log T."""
    can_extrapolate: bool = False
    is_custom: bool = False
    """It is a user's recipe or file, of which there may be any number."""
    viscosity: Correlation | None = None
    conductivity: Correlation | None = None
    surface_tension: Callable[[Real], Real] | None = None

    @property
    def T_lowest(self) -> float:
        coldest_gas = COLDEST_EXTRAPOLATION * self.info.T_min if self.cold_gas_limit else math.inf
        return min(self.boundary.T_min, coldest_gas, float(self.ice_line.edges[0]) if self.ice_line else math.inf)

    def transport_behind(self, name: str) -> list[Correlation | None]:
        """The transport correlations that a property needs, with None for one that the model lacks."""
        needs = {"mu": [self.viscosity], "k": [self.conductivity], "Pr": [self.viscosity, self.conductivity]}
        return needs.get(name, [])

    def offers(self, name: str) -> bool:
        return self.surface_tension is not None if name == "sigma" else all(self.transport_behind(name))

    def saturated(self, T: Real) -> Real:
        """The curves of `boundary.by_T`."""
        return self.boundary.by_T(dome.z_of(T, max(self.info.T_critical, self.boundary.T_sat)))

    def dew_pressure(self, T: Real) -> Real:
        return self.info.p_critical * np.exp(self.saturated(T)[dome.LOG_P_G])

    @once
    def p_sat_min(self) -> float:
        return float(self.dew_pressure(self.boundary.T_min))

    @once
    def p_dome(self) -> float:
        reaches_critical_point = self.boundary.T_dome >= self.info.T_critical
        return self.p_sat if reaches_critical_point else float(self.dew_pressure(self.boundary.T_dome))

    @once
    def p_sat(self) -> float:
        """Where `by_p` starts."""
        if self.boundary.T_dome >= self.info.T_critical:
            return max(self.info.p_critical, self.boundary.p_top)
        return self.info.p_critical * math.exp(self.boundary.by_T(self.boundary.z_sat)[dome.LOG_P_G])


def read_info(file: Section, T_critical: float, p_critical: float) -> FluidInfo:
    limits = file.section("range")
    info = FluidInfo(
        name=file.text("name"),
        model=file.text("model", "custom"),
        aliases=file.texts("aliases"),
        source=file.text("source", ""),
        molar_mass=file.positive("molar_mass_g_mol") / 1000,
        T_critical=T_critical,
        p_critical=p_critical,
        T_min=limits.positive("T_min_K"),
        T_max=limits.positive("T_max_K"),
        p_max=limits.positive("p_max_Pa"),
    )
    if info.T_min >= 0.97 * T_critical:
        raise limits.error("T_min_K", f"must lie well below the critical temperature, {T_critical:.6g} K")
    if info.T_max < T_critical:
        raise limits.error("T_max_K", f"must not lie below the critical temperature, {T_critical:.6g} K")
    return info
