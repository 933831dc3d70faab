"""What can be said of a recipe's fit before it is made. Every answer errs on the side of "not sure"."""

import math

import numpy as np

from ..._base.codes import Phase
from ..._base.once import once
from ..._boundaries.blend.fitting.equilibrium import liquid_density
from ..._boundaries.blend.fitting.liquid_split import LOWEST_P_MAX
from ..._fitting.piecewise import Array
from ..._fitting.stable_range import pressure_limits
from ..._models.helmholtz import Helmholtz
from .direct_model import DirectModel

_BELOW_ANY_P_CRITICAL = 0.7  # times the lowest of the components'
_BELOW_ANY_T_CRITICAL = 0.9  # times the reducing temperature
_DOUBT_OF_CRITICAL_POINT = 0.05  # relative; where the equation is irregular, the fit only estimates that point
_ISOTHERMS, _DENSITIES, _LEAST_DENSE = 30, 250, 1.3  # the grid on which the fit, too, tests the equation's stability


class FitForecast:
    """It judges states of one phase that the direct flash has found."""

    def __init__(self, model: DirectModel) -> None:
        self._direct = model
        self.T_reducing = float(model.mixture.T_reducing(model.z))
        self.T_surely_subcritical = _BELOW_ANY_T_CRITICAL * self.T_reducing
        self.p_surely_in_range = min(LOWEST_P_MAX, model.info.p_max)
        self._p_surely_subcritical = _BELOW_ANY_P_CRITICAL * min(c.model.info.p_critical for c in model.components)

    @once
    def _T_surely_stable(self) -> float:
        """Above this temperature the fit will not refuse a dense state because the equation is nearly unstable."""
        model, equation = self._direct, self._direct.equation
        assert isinstance(equation, Helmholtz)
        T = np.geomspace(model.info.T_min, model.info.T_max, _ISOTHERMS)
        rho_liquid = liquid_density(model.mixture, T, np.array(model.z)) * model.info.molar_mass
        rho_start = np.where(T < self.T_reducing, rho_liquid, _LEAST_DENSE * equation.rho_reducing)
        p_unstable, _ = pressure_limits(equation, T, rho_start, np.array(2 * self.p_surely_in_range), _DENSITIES)
        # The fit's own isotherms lie elsewhere, and it interpolates between them. So two steps are added.
        return float(T[np.isfinite(p_unstable)].max(initial=0.0) * (T[1] / T[0]) ** 2)

    def _is_thin_gas(self, p: Array, phase: Array) -> Array:
        return (phase == Phase.GAS) & (p < self._p_surely_subcritical)

    def is_in_range(self, T: Array, p: Array, phase: Array) -> bool:
        """Whether the fitted blend will answer all these states too."""
        is_dense = ~self._is_thin_gas(p, phase)
        if not is_dense.any():
            return True
        return bool(p.max() <= self.p_surely_in_range and T[is_dense].min() > self._T_surely_stable)

    def names_phases_alike(self, T: Array, p: Array, phase: Array) -> bool:
        """Whether the fitted blend, which goes by the true critical point, will give these phases the same names."""
        is_sure = self._is_thin_gas(p, phase) | ((phase == Phase.LIQUID) & (T < self.T_surely_subcritical))
        if is_sure.all():
            return True
        (T_critical, p_critical, _), doubt = self._direct.critical, _DOUBT_OF_CRITICAL_POINT
        is_hot = T > (1 + doubt) * self.T_highest_wet
        is_sure |= (phase == Phase.LIQUID) & (T < (1 - doubt) * T_critical)
        is_sure |= (phase == Phase.GAS) & is_hot & (p < (1 - doubt) * p_critical)
        is_sure |= (phase == Phase.SUPERCRITICAL) & is_hot & (p > (1 + doubt) * p_critical)
        return bool(is_sure.all())

    @property
    def T_highest_wet(self) -> float:
        """The cricondentherm of the traced envelope, or infinity if there is none."""
        return traced.T_highest if (traced := self._direct.envelope) else math.inf
