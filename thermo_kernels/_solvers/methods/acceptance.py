"""The test that every solver's result must pass: is this point of the equation a real state of the fluid?

An equation also has roots inside the dome and beyond its range. It is stable throughout the region that is accepted
here, so at most one accepted point fits a pair of inputs, however a solver got there.
"""

import numpy as np

from ..._kernels.boundary_calls import phase_of
from ..._kernels.flash_records import Task
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.solution import GAS, LIQUID, TOO_DENSE, Solution
from ..._kernels.tolerances import SOLVED
from ..._kernels.valid_range import Bounds, bounds_at, gas_code, range_code
from ..._simd import Flag, Real, any_of, clip, inline, like, where

CLEARLY_DENSE = 1.2
"""Times the critical density. Beyond it, an isotherm that falls is no van der Waals loop but the equation's failure."""


@inline
def is_clear_of_dome(f: FluidRecord, bounds: Bounds, rho: Real, p: Real, p_rho: Real) -> Flag:
    """Whether the point is certainly a stable gas or liquid of the equation, in range or not."""
    is_liquid = (rho >= bounds.rho_liquid) & (p >= bounds.p_liquid) & (rho <= f.range.rho_max)
    return (((rho > 0.0) & (rho <= bounds.rho_gas)) | is_liquid) & (p_rho > 0.0)


@inline
def plain_phase(f: FluidRecord, bounds: Bounds, T: Real, rho: Real, p: Real, p_rho: Real) -> tuple[Real, Flag]:
    """The phase, and whether the point is plainly a real state: stable, in range, and clear of the dome and the solid.

    This quick test passes most states. Whatever it passes, `phase_at` and `single_phase` would accept unchanged.
    """
    in_range = (T >= f.range.T_min) & (T <= f.range.T_max) & (p >= f.range.p_min) & (p <= bounds.p_fluid)
    if not any_of(~(rho <= bounds.rho_gas)):  # the same test, which then needs only half of the bounds
        return gas_code(f.critical, T, p), in_range & (rho > 0.0) & (p_rho > 0.0)
    phase = where(rho <= bounds.rho_gas, gas_code(f.critical, T, p), LIQUID)
    return phase, in_range & is_clear_of_dome(f, bounds, rho, p, p_rho)


@inline
def phase_at(f: FluidRecord, task: Task, T: Real, rho: Real, p: Real, p_rho: Real, active: Flag) -> tuple[Real, Real]:
    """The phase, or a refusal if the point is in the dome or too dense; and p, freed of rounding at the dome's edge.

    Coarse tables settle most points. Only those near the saturation line go to the boundary's exact test.
    """
    bounds, code = bounds_at(f.phase_bounds, T), gas_code(f.critical, T, p)
    doubtful = active & ~(rho <= bounds.rho_gas)
    if any_of(doubtful):
        liquid = doubtful & (rho >= bounds.rho_liquid) & (p >= bounds.p_liquid)
        code, doubtful = where(liquid, LIQUID, code), doubtful & ~liquid
        if any_of(doubtful):
            verdict = phase_of(f.boundary.phase_of, f, task, T, rho, p, p_rho)
            code, p = where(doubtful & (verdict.code != GAS), verdict.code, code), where(doubtful, verdict.p, p)
        code = where(rho > f.range.rho_max * (1.0 + SOLVED), TOO_DENSE, code)
    return where((rho > CLEARLY_DENSE * f.critical.rho) & ~(p_rho > 0.0) & (code >= 0.0), TOO_DENSE, code), p


@inline
def single_phase(f: FluidRecord, T: Real, rho: Real, p: Real, h: Real, s: Real, phase: Real) -> Solution:
    """The solution, or a refusal if it lies out of range.

    A state that rounding has put just outside is moved onto the edge, so that its T and p are valid inputs again.
    """
    code = where(phase < 0.0, phase, range_code(f, T, p, phase, SOLVED))
    T, p = clip(T, f.range.T_lowest, f.range.T_max), clip(p, f.range.p_min, f.range.p_max)
    return Solution(T, p, 1.0 / rho, h, s, like(T, np.nan), code)
