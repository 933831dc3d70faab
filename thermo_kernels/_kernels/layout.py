"""The record through which kernels see a fluid, and the values that they exchange."""

from typing import NamedTuple

import numba
import numpy as np

from .._base.codes import Phase, Status
from .._models.contract import floats
from .._simd import Real
from .._simd.memory import record_at

# Properties, in the order of a run's outputs. The first seven also name the inputs of a flash.
PROPERTIES = (
    "T",
    "p",
    "v",
    "h",
    "s",
    "Q",
    "u",
    "rho",
    "Z",
    "phase",
    "status",
    "cp",
    "cv",
    "gamma",
    "gamma_s",
    "a",
    "mu",
    "k",
    "Pr",
)
PROPERTY_COUNT = len(PROPERTIES)
T_, P_, V_, H_, S_, Q_, U_, RHO_, Z_, PHASE_, STATUS_, CP_, CV_, GAMMA_, GAMMA_S_, A_, MU_, K_, PR_ = range(
    PROPERTY_COUNT
)

# A solution's `code` is its phase, or minus its status. Codes are floats so that they travel in the same lanes.
GAS, SUPERCRITICAL, TWO_PHASE, LIQUID, UNKNOWN = (float(phase) for phase in Phase)
MISSING_INPUT = -float(Status.MISSING_INPUT)
INVALID_INPUT = -float(Status.INVALID_INPUT)
T_TOO_LOW = -float(Status.T_TOO_LOW)
T_TOO_HIGH = -float(Status.T_TOO_HIGH)
P_TOO_LOW = -float(Status.P_TOO_LOW)
P_TOO_HIGH = -float(Status.P_TOO_HIGH)
TOO_DENSE = -float(Status.TOO_DENSE)
QUALITY_OUT_OF_RANGE = -float(Status.QUALITY_OUT_OF_RANGE)
NO_SATURATION = -float(Status.NO_SATURATION)
NEAR_CRITICAL = -float(Status.NEAR_CRITICAL)
LIQUID_OUT_OF_RANGE = -float(Status.LIQUID_OUT_OF_RANGE)
SOLID = -float(Status.SOLID)
UNDERDETERMINED = -float(Status.UNDERDETERMINED)
NO_SOLUTION = -float(Status.NO_SOLUTION)
BELOW_VAPOR_PRESSURE = -float(Status.BELOW_VAPOR_PRESSURE)
COMPOSITION_OUT_OF_RANGE = -float(Status.COMPOSITION_OUT_OF_RANGE)

P_MIN = 1e-30
"""Far below any physical pressure, and far above where powers of the density lose precision."""

ROUNDING = 1e-12
"""An input this close, relatively, to a limit or to the saturation line counts as on it."""
SOLVED = 1e-9
"""The same for a quantity that a solver found."""


class Solution(NamedTuple):
    T: Real
    p: Real
    v: Real
    h: Real
    s: Real
    Q: Real
    code: Real


CURVES = np.dtype(
    [*floats("low high bins_per_unit"), ("first_piece", np.intp), ("pieces", np.intp), ("coefficients", np.intp)],
    align=True,
)
"""Eight piecewise polynomials on [low, high]. The integers are addresses; see `curves.lookup`."""

ENTRY_NAMES = (
    "point_at",
    "density_at",
    "flash_Tp",
    "flash_isothermal",
    "flash_saturated",
    "flash_isobaric",
    "flash_caloric",
    "region_of",
    "newton",
    "solve_liquid",
    "solve_dome",
    "rescue",
    "derived",
    "transport",
)

FLUID = np.dtype(
    [
        *floats("R work_factor T_critical p_critical rho_critical"),
        *floats("T_min T_max p_max rho_max"),
        # The dome is complete up to T_dome; up to T_sat only psat and the liquid volume exist.
        *floats("T_dome p_dome w_dome T_sat p_sat p_sat_min"),
        # Isotherms may have a loop below T_loop, and their gas branch then ends before rho_branch.
        *floats("T_loop rho_branch"),
        # The liquid approximation ends at T_liquid, and where T dvf/dT (p - psat) reaches liquid_margin.
        *floats("T_liquid liquid_margin"),
        # The ceiling is below p_max only up to T_ceiling, and never below p_ceiling.
        *floats("T_ceiling p_ceiling"),
        # For first guesses: the saturated liquid at T_min, and the ideal gas's cp = cp_base + cp_slope T.
        *floats("v_cold h_cold s_cold cp_base cp_slope"),
        *floats("cells_per_kelvin cells_per_depth"),
        *[(name, np.intp) for name in ("cells", "constants", "transport_constants")],
        *[(name, np.int64) for name in ("true_liquid", "is_blend", "closes")],
        *[(name, CURVES) for name in ("by_T", "by_p", "liquid", "ceiling")],
        *[(f"{name}_{width}", np.intp) for name in ENTRY_NAMES for width in ("scalar", "lanes")],
    ],
    align=True,
)
fluid_type = numba.from_dtype(FLUID)
fluid_at = record_at(fluid_type)
