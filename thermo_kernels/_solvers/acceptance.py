"""Whether a point of the equation is a real state of the fluid."""

import numpy as np

from .._kernels.boundary import phase_of
from .._kernels.codes import GAS, LIQUID, P_MIN, SOLVED, TOO_DENSE, Solution
from .._kernels.domain import bound, gas_code, range_code
from .._kernels.records import FluidRecord, Task
from .._simd import Flag, Real, any_of, clip, inline, like, where


@inline
def phase_at(f: FluidRecord, task: Task, T: Real, rho: Real, p: Real, p_rho: Real, active: Flag) -> tuple[Real, Real]:
    """The phase, or a fault if the point is in the dome or too dense; and p, freed of rounding at the dome's edge.

    The equation is stable throughout the region accepted here, so at most one such point fits a pair of inputs. This
    test is therefore all that stands between a solver and a spurious root, however the solver got there.
    """
    code = gas_code(f, T, p)
    doubtful = active & ~(rho <= bound(f, f.bounds.rho_gas, T))
    if any_of(doubtful):
        liquid = doubtful & (rho >= bound(f, f.bounds.rho_liquid, T)) & (p >= bound(f, f.bounds.p_liquid, T))
        code, doubtful = where(liquid, LIQUID, code), doubtful & ~liquid
        if any_of(doubtful):
            verdict = phase_of(f.phase_of, f, task, T, rho, p, p_rho)
            code, p = where(doubtful & (verdict.code != GAS), verdict.code, code), where(doubtful, verdict.p, p)
        code = where(rho > f.rho_max * (1.0 + SOLVED), TOO_DENSE, code)
    return where((rho > 1.2 * f.rho_critical) & ~(p_rho > 0.0) & (code >= 0.0), TOO_DENSE, code), p


@inline
def single_phase(f: FluidRecord, T: Real, rho: Real, p: Real, h: Real, s: Real, phase: Real) -> Solution:
    """The solution, or its fault if it lies out of range. One on the edge must be acceptable as an input."""
    code = where(phase < 0.0, phase, range_code(f, T, p, phase, SOLVED))
    return Solution(clip(T, f.T_lowest, f.T_max), clip(p, P_MIN, f.p_max), 1.0 / rho, h, s, like(T, np.nan), code)
