"""A fluid as loaded: its equation, its phase boundary and its range, in its source's own reference state."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._base.once import once
from .._base.quantities import QUANTITIES
from .._boundaries.base import Boundary
from .._fitting.piecewise import Piecewise
from .._fitting.saturation_curves import LOG_P_G, z_of
from .._models.contract import Correlation, Equation
from .._simd import Real
from .files.section import Section

COLDEST_EXTRAPOLATION, HOTTEST_EXTRAPOLATION = 0.8, 1.5  # times T_min and T_max


@dataclass(frozen=True)
class FluidInfo:
    """What `fluids` lists for one model of one fluid.

    Attributes
    ----------
    name, model : str
        The two arguments with which `fluid` gives it.
    aliases : tuple of str
        Its other names.
    source : str
        The publication that its equation comes from.
    molar_mass : float
        In kg/mol.
    T_critical, p_critical : float
        The critical point, in K and Pa.
    T_min, T_max, p_max : float
        The model's range, in K and Pa.

    Examples
    --------
    >>> import thermo_kernels as tk
    >>> [(info.model, info.T_max) for info in tk.fluids("ammonia")]
    [('milora1977', 603.15), ('helmholtz', 725.0)]
    """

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


class CriticalPoint(NamedTuple):
    T: float
    p: float
    rho: float


@dataclass(frozen=True, eq=False)
class Model:
    """All that is known of one model of one fluid. `_layout` turns it into the records that kernels read."""

    info: FluidInfo
    caveats: tuple[str, ...]
    equation: Equation
    boundary: Boundary
    rho_critical: float
    rho_max: float
    melting_line: Piecewise | None = None
    """The pressure above which the fluid is solid, or its equation unstable, against T."""
    ice_line: Piecewise | None = None
    """The pressure and density above which water is liquid below its triple point, against T."""
    cold_gas_limit: tuple[float, float, float] | None = None
    """An extrapolated range has gas below T_min, up to ln p = a + b/T + c ln T. These are a, b and c."""
    can_extrapolate: bool = False
    is_custom: bool = False
    """Whether it is a user's recipe or file. There may be any number of those, so their caches are bounded."""
    beyond_the_fit: "Model | None" = None
    """The same blend by the direct flash, if its fit leaves out cold states or the critical region."""
    viscosity: Correlation | None = None
    conductivity: Correlation | None = None
    surface_tension: Callable[[Real], Real] | None = None

    @property
    def critical(self) -> CriticalPoint:
        return CriticalPoint(self.info.T_critical, self.info.p_critical, self.rho_critical)

    @property
    def T_lowest(self) -> float:
        """The lowest temperature of any state, including extrapolated gas and water under pressure."""
        coldest_gas = COLDEST_EXTRAPOLATION * self.info.T_min if self.cold_gas_limit else math.inf
        return min(self.boundary.T_min, coldest_gas, float(self.ice_line.edges[0]) if self.ice_line else math.inf)

    def correlations_behind(self, name: str) -> list[Callable[..., Real] | None]:
        """The correlations that a property needs, with None for one that the model lacks."""
        return [getattr(self, field) for field in QUANTITIES[name].needs] if name in QUANTITIES else []

    def offers(self, name: str) -> bool:
        """Whether the model has the correlations that this property needs."""
        return all(self.correlations_behind(name))

    def saturated(self, T: Real) -> Real:
        """The eight saturation curves at T, in the order of `_fitting.saturation_curves`."""
        return self.boundary.by_T(z_of(T, max(self.info.T_critical, self.boundary.T_sat)))

    def dew_pressure(self, T: Real) -> Real:
        return self.info.p_critical * np.exp(self.saturated(T)[LOG_P_G])

    @once
    def p_sat_min(self) -> float:
        """The lowest pressure of the dome."""
        return float(self.dew_pressure(self.boundary.T_min))

    @once
    def p_dome(self) -> float:
        """The highest pressure at which both saturated phases are known."""
        reaches_critical_point = self.boundary.T_dome >= self.info.T_critical
        return self.p_sat if reaches_critical_point else float(self.dew_pressure(self.boundary.T_dome))

    @once
    def p_sat(self) -> float:
        """The pressure at which the saturation line ends, and from which `by_p` is measured."""
        if self.boundary.T_dome >= self.info.T_critical:
            return max(self.info.p_critical, self.boundary.p_top)
        return self.info.p_critical * math.exp(self.boundary.by_T(self.boundary.z_sat)[LOG_P_G])


def read_info(file: Section, T_critical: float, p_critical: float) -> FluidInfo:
    """Read the names and the range, which every kind of fluid file has."""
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
