"""The wider range that `extrapolate=True` asks for."""

from dataclasses import replace

import numpy as np

from .._base.recent import cache_of_fluids
from .._boundaries.direct.boundary import DirectBoundary
from .._fitting.stable_range import LEAST_CV
from .._models.contract import point
from .model import HOTTEST_EXTRAPOLATION, Model


def _cold_gas_limit(model: Model) -> tuple[float, float, float]:
    """Continue the vapour pressure below T_min, as the limit of the gas there.

    Return a, b and c of Kirchhoff's form ln p = a + b/T + c ln T, through three points just above T_min.
    """
    T = model.boundary.T_min * np.array([1.0, 1.01, 1.02])
    a, b, c = np.linalg.solve(np.c_[np.ones(3), 1 / T, np.log(T)], np.log(model.dew_pressure(T)))
    return float(a), float(b), float(c)


def _hottest_stable(model: Model) -> float:
    """The temperature up to which cv stays positive and the isotherms rise, at every pressure of the range."""
    info = model.info
    T = np.linspace(1, HOTTEST_EXTRAPOLATION, 51) * info.T_max
    here = point(model.equation, T[:, None], np.linspace(0.001, 1, 40) * model.rho_max)
    in_range = np.logical_and.accumulate(here.p <= info.p_max, axis=1)
    unstable = (in_range & ~((here.p_rho > 0) & (here.cv > LEAST_CV * model.equation.R))).any(axis=1)
    return float(T[np.argmax(unstable[1:]) if unstable[1:].any() else -1])


@cache_of_fluids
def extrapolated(model: Model) -> Model:
    """The same model with a higher T_max, and with gas below T_min if it has a fitted dew line to continue."""
    cold_gas_limit = None if isinstance(model.boundary, DirectBoundary) else _cold_gas_limit(model)
    return replace(model, info=replace(model.info, T_max=_hottest_stable(model)), cold_gas_limit=cold_gas_limit)
