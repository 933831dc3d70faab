"""The stage RESCUE for (T,s), (T,h) and (T,u): a scan of the few isotherms along which these rise before they fall."""

from __future__ import annotations

from typing import Any

from .._kernels.codes import Solution
from .._kernels.curves import lookup
from .._kernels.equation import point_at
from .._kernels.linking import entry
from .._kernels.records import FluidRecord, Task
from .._kernels.roots import highest_root
from .._simd import Flag, Real, any_of, inline, maximum, minimum, where
from .isotherm import along_isotherm, may_hold_a_loop, noise_of
from .newton import linearised

_BRACKET = 1e-6  # around a root of the scan; wide enough for rounding, and far too narrow for another root


@inline
def _density(x: Real, low: Real, high: Real) -> Real:
    """The scan runs from x = 2 down to 1."""
    return low + (high - low) * (2.0 - x)


@inline
def _miss(x: Real, arguments: Any) -> Real:
    f, name, T, value, low, high = arguments
    rho = _density(x, low, high)
    return linearised(f, name, point_at(f, T, rho), T, rho, 1.0 / rho)[0] - value


@inline
def _on_the_floor(f: FluidRecord, T: Real, rho: Real) -> Real:
    """The table's density lies just short of the melting line, where a root would hide its twin in the liquid."""
    for _ in range(2):
        point = point_at(f, T, rho)
        rho = rho + (lookup(f.floor, T)[0] - point.p) / point.p_rho
    return rho


@entry
def scan_isotherm(f: FluidRecord, task: Task, T: Real, b: Real, low: Real, high: Real, active: Flag) -> Solution:
    """Narrows the search to the first root, if there is any."""
    scanning = active & ~may_hold_a_loop(f, T)
    if any_of(scanning):
        start, frozen = low, scanning & (T < f.T_min) & (low > f.rho_critical)
        if f.floor.coefficients and any_of(frozen):
            start = where(frozen, maximum(_on_the_floor(f, T, low), low), low)
        x = highest_root(_miss, (f, task.second, T, b, start, high), 1.0, 2.0, noise_of(f, task.second, T, b), scanning)
        rho, found = _density(x, start, high), scanning & (x == x)
        low = where(found, maximum(rho * (1.0 - _BRACKET), start), low)
        high = where(found, minimum(rho * (1.0 + _BRACKET), high), high)
    return along_isotherm(f, task, T, b, low, high, active)
