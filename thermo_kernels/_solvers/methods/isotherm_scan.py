"""The stage BISECT for (T,s), (T,h) and (T,u): a scan of the few isotherms along which these rise before they fall.

Those are the isotherms of water near its density maximum, and of some gases in their extrapolated range.
"""

from __future__ import annotations

from ..._kernels.curves import lookup
from ..._kernels.entries import entry
from ..._kernels.equation_calls import point_at
from ..._kernels.flash_records import Task
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.roots import highest_root
from ..._kernels.solution import Bracket, Solution
from ..._simd import Flag, Real, any_of, inline, maximum, minimum, where
from .isotherm import along_isotherm, may_hold_a_loop, noise_of
from .newton import linearised

_AROUND_A_ROOT = 1e-6  # relative; wide enough for rounding, and far too narrow for another root


@inline
def _density(x: Real, low: Real, high: Real) -> Real:
    """The density at the scan's coordinate, which runs from x = 2 at the lowest density down to 1 at the highest."""
    return low + (high - low) * (2.0 - x)


@inline
def _residual(x: Real, arguments: tuple[FluidRecord, int, Real, Real, Real, Real]) -> Real:
    f, sought, T, target, low, high = arguments
    rho = _density(x, low, high)
    return linearised(f.J, sought, point_at(f.equation, T, rho), T, rho, 1.0 / rho)[0] - target


@inline
def _onto_ice_line(f: FluidRecord, T: Real, rho: Real) -> Real:
    """Move the tabulated density of water exactly onto the melting line, by two steps of Newton's method.

    The table's lies just inside the ice, where a root would hide its twin in the liquid.
    """
    for _ in range(2):
        point = point_at(f.equation, T, rho)
        rho = rho + (lookup(f.range.ice_line, T)[0] - point.p) / point.p_rho
    return rho


@entry
def scan_isotherm(f: FluidRecord, task: Task, T: Real, target: Real, bracket: Bracket, active: Flag) -> Solution:
    """Narrow the bracket to the first root, if there is any, and then search it as the stage SOLVE does."""
    (low, high), scanning = bracket, active & ~may_hold_a_loop(f, T)
    if any_of(scanning):
        start, above_ice = low, scanning & (T < f.range.T_min) & (low > f.critical.rho)
        if f.range.ice_line.coefficients and any_of(above_ice):
            start = where(above_ice, maximum(_onto_ice_line(f, T, low), low), low)
        noise = noise_of(f.R, task.sought, T, target)
        x = highest_root(_residual, (f, task.sought, T, target, start, high), 1.0, 2.0, noise, scanning)
        rho, found = _density(x, start, high), scanning & (x == x)
        low = where(found, maximum(rho * (1.0 - _AROUND_A_ROOT), start), low)
        high = where(found, minimum(rho * (1.0 + _AROUND_A_ROOT), high), high)
    return along_isotherm(f, task, T, target, Bracket(low, high), active)
