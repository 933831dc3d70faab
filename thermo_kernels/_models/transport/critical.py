"""The enhancement of conductivity and viscosity by the large fluctuations near the critical point."""

import functools
import math
from dataclasses import dataclass, replace

import numpy as np

from ..._simd import Flag, Real, exp, log, maximum, only_where, sqrt, where
from ..contract import pressure
from ..helmholtz import Helmholtz
from ..jet import variables
from ..terms import Power
from .correlation import Conditions
from .functions import atan

_BOLTZMANN = 1.3806488e-23  # as the correlations were fitted
_ROUNDING = 2.2e-15  # of X, which is a difference
_UNFELT = 1e-11  # of a term's share in the isotherm's slope


@functools.lru_cache(maxsize=256)
def _as_felt_at(T: float, equation: Helmholtz) -> Helmholtz:
    """The equation without the terms that vanish at T. Those for the critical region do, and are the dearest."""
    with np.errstate(all="ignore"):
        reduced = equation.reduced(*variables(np.float64(T), equation.rho_reducing * np.geomspace(0.01, 5, 60), (2, 0)))
        felt = (
            term for term in equation.residual if isinstance(term, Power) or abs(term(*reduced)[2, 0]).max() > _UNFELT
        )
        return replace(equation, residual=tuple(felt))


@dataclass(frozen=True, kw_only=True)
class Fluctuations:
    """Their range is xi = xi0 (X/Gamma)^(nu/gamma), where X is what T_ref leaves of the reduced compressibility:

    X = p_critical rho/rho_critical^2 (drho/dp at T - (T_ref/T) drho/dp at T_ref)
    """

    p_critical: float
    rho_critical: float
    T_ref: float
    xi0: float = 1.94e-10
    Gamma: float = 0.0496
    nu: float = 0.63
    gamma: float = 1.239

    def stiffness_at_T_ref(self, at: Conditions) -> Real:
        """dp/drho at T_ref and the state's density."""
        return pressure(_as_felt_at(self.T_ref, at.equation), self.T_ref, at.rho)[1]

    def length(self, at: Conditions) -> tuple[Real, Flag]:
        """xi, and whether there are such fluctuations at all."""
        far = self.T_ref / (at.T * self.stiffness_at_T_ref(at))
        X = self.p_critical / self.rho_critical**2 * at.rho * (1 / at.response.p_rho - far)
        return self.xi0 * (maximum(X, _ROUNDING) / self.Gamma) ** (self.nu / self.gamma), X > _ROUNDING


def _if_stable(at: Conditions, value: Real) -> Real:
    """Rounding can tilt the critical isotherm the wrong way, which would pass for no enhancement."""
    return where(at.response.p_rho > 0, value, np.nan)


@dataclass(frozen=True, kw_only=True)
class OlchowySengers(Fluctuations):
    """rho cp R0 kB T W/(6 pi mu xi), added to a conductivity

    W = (2/pi) ((1 - g) atan(y) + g y - 1 + exp(-1/(1/y + y^2/(3 r^2)))), y = qD xi, g = cv/cp, r = rho/rho_critical
    """

    R0: float = 1.03
    qD: float = 2e9

    def __call__(self, at: Conditions) -> Real:
        (xi, present), cv = self.length(at), at.response.cv
        y, spread = self.qD * xi, 3 * (at.rho / self.rho_critical) ** 2
        cp_W = (at.cp - cv) * atan(y) + cv * y + at.cp * (exp(-y * spread / (spread + y**3)) - 1)
        k = self.R0 * _BOLTZMANN / (3 * math.pi**2) * at.rho * at.T * cp_W / (at.mu * xi)
        return _if_stable(at, only_where(present, [k])[0])


@dataclass(frozen=True, kw_only=True)
class BhattacharjeeFerrell(Fluctuations):
    """exp(0.068 Y), a factor of the viscosity of water (Huber et al. 2009). With c = qC xi, y = qD xi and a = atan(y):

    Y = c y^5 (1 - c + c^2 - 765 y^2/504)/5 up to xi_switch, and beyond it
    Y = sin(3a)/12 - sin(2a)/(4c) + (1 - 5 c^2/4) sin(a)/c^2 - ((1 - 3 c^2/2) a - |c^2 - 1|^1.5 L)/c^3
    L = 2 atanh(w) if c > 1, else 2 atan(w), with w = sqrt(|c - 1|/(c + 1)) tan(a/2)
    """

    qC: float
    qD: float
    xi_switch: float

    def __call__(self, at: Conditions) -> Real:
        xi, present = self.length(at)
        c, y = self.qC * xi, self.qD * xi
        cos = 1 / sqrt(1 + y * y)
        sin = y * cos
        w = sqrt(abs(c - 1) / (c + 1)) * sin / (1 + cos)
        L = where(c > 1, log((1 + w) / (1 - w)), 2 * atan(w))
        near = sin * (1 / 4 - sin**2 / 3 - cos / (2 * c) + 1 / c**2 - 5 / 4)
        near = near - ((1 - 1.5 * c * c) * atan(y) - abs(c * c - 1) ** 1.5 * L) / c**3
        is_near = xi > self.xi_switch
        Y = where(is_near, only_where(is_near, [near])[0], c * y**5 * (1 - c + c * c - 765 / 504 * y * y) / 5)
        return _if_stable(at, exp(0.068 * only_where(present, [Y])[0]))
