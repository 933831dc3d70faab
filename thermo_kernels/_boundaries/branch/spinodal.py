"""Finding where one phase of an equation stops being stable, by scanning isotherms from saturation into the dome.

Deep in the dome, a multiparameter equation has further loops that look stable but are no real state. So the branch ends
at the first unstable point. The kernels judge stability itself exactly, and need only a density that lies past the
spinodal and before the next loop.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._fitting import saturation_curves as dome
from ..._fitting.piecewise import Array, Piecewise, polyline
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.tolerances import SOLVED
from ..._models.contract import Equation, point
from ..base import Boundary

_ISOTHERMS, _DENSITIES, _CLOSER_DENSITIES = 96, 64, 12
_MARGIN = 2  # steps of the scan past the spinodal; far more than interpolation between isotherms misses by
_STIFFENING = 1.02
_THIN_COLD_GAS = 1e-4  # times the density of the coldest saturated vapour; a colder gas is still stable there


class Spinodal(NamedTuple):
    """On isotherms from the critical one down. z is that of `_fitting.saturation_curves`; densities are logarithms."""

    is_gas: bool
    T_critical: float
    z: Array
    saturated: Array
    """A density that is certainly on the branch."""
    inside: Array
    outside: Array
    """These two lie on either side of the spinodal."""
    p: Array
    """The pressure at the spinodal, roughly."""

    @property
    def T_of_most_tension(self) -> float:
        """Every isobar of the liquid crosses this isotherm."""
        return float(dome.T_of(self.z[self.p.argmin()], self.T_critical))

    def curves(self) -> Piecewise:
        """What the kernels read."""
        return polyline(self.z, self.saturated, self.outside)

    def pressure(self, T: Array) -> Array:
        """The pressure at the spinodal, for the axis of a guess table."""
        z = dome.z_of(T, self.T_critical).clip(max=self.z[-1])
        curve = np.interp(z**2, self.z**2, np.log(self.p) if self.is_gas else self.p)
        return np.exp(curve) if self.is_gas else curve

    def bounds(self, f: FluidRecord, T: Array) -> Sequence[Array]:
        """The columns rho_gas, rho_liquid and p_liquid of `Bounds`, for the cells that start at each T."""
        ends = T + (T[1] - T[0]) * np.arange(3)[:, None]
        inside, never = (
            np.exp(np.interp(dome.z_of(ends, self.T_critical), self.z, self.inside)),
            np.full(T.shape, np.inf),
        )
        if self.is_gas:
            return np.where(T > f.anomalies.T_loop, f.range.rho_max * (1 + SOLVED), inside.min(axis=0)), never, never
        return -never, np.where(ends[-1] < self.T_critical, inside.max(axis=0), np.inf), -never


def _first_unstable(equation: Equation, T: Array, log_rho: Array) -> tuple[Array, Array, Array]:
    """For each row of densities: where it first turns unstable, where it is stable again after that, and its p.

    Some isotherms have no spinodal: a blend's near its critical point, and in some equations the cold ones, which
    stiffen again as no real fluid does. Those end where they are flattest.
    """
    here, places = point(equation, T[:, None], np.exp(log_rho)), np.arange(log_rho.shape[1])
    unstable = ~((here.p_rho > 0) & (here.cv > 0))
    stiffens = here.p_rho > _STIFFENING * np.fmin.accumulate(here.p_rho, axis=1)
    ended = np.logical_or.accumulate(unstable | stiffens, axis=1)
    first, flattest = ended.argmax(axis=1), np.where(ended, np.inf, here.p_rho).argmin(axis=1)
    first = np.where(unstable[np.arange(len(T)), first], first, np.minimum(flattest + 1, places[-1]))
    stable_again = ~unstable & (places > first[:, None])
    return first, np.where(stable_again.any(axis=1), stable_again.argmax(axis=1), places[-1]), here.p


def trace_spinodal(f: FluidRecord, equation: Equation, boundary: Boundary, is_gas: bool) -> Spinodal:
    """Scan from the critical temperature down to `f.range.T_lowest`."""
    Tc = f.critical.T
    z = np.linspace(0, dome.z_of(f.range.T_lowest, Tc), _ISOTHERMS)
    T, rows = dome.T_of(z, Tc), np.arange(_ISOTHERMS)
    T_saturated = T.clip(boundary.T_min, boundary.T_dome)
    curves = boundary.by_T(dome.z_of(T_saturated, max(Tc, boundary.T_sat)))
    vapor = np.log(f.critical.p / (curves[dome.Z_G] * f.R * T_saturated)) + curves[dome.LOG_P_G]
    vapor += np.log(_THIN_COLD_GAS) * (T < boundary.T_min * (1 - SOLVED))
    liquid = np.log(np.minimum(1 / curves[dome.V_F], f.range.rho_max))
    scan = np.linspace(*((vapor, liquid) if is_gas else (liquid, vapor)), _DENSITIES, axis=1)
    with np.errstate(all="ignore"):
        first, stable_again, _ = _first_unstable(equation, T, scan)
        closer = np.linspace(scan[rows, (first - 1).clip(0)], scan[rows, first], _CLOSER_DENSITIES, axis=1)
        closer_first, _, p = _first_unstable(equation, T, closer)
    step = scan[:, 1] - scan[:, 0]
    edge, room = closer[rows, closer_first], np.minimum((stable_again - first) / 2, _MARGIN)
    p_edge = p[rows, (closer_first - 1).clip(0)]
    bends = np.pad(np.abs(np.diff(edge, 2)), 2, mode="edge")  # they bound what interpolation misses by
    doubt = np.sign(step) * np.max([bends[:-2], bends[1:-1], bends[2:]], axis=0) + 2 * step / _CLOSER_DENSITIES
    return Spinodal(is_gas, Tc, z, scan[:, 0], edge - doubt, edge + room * step, p_edge)
