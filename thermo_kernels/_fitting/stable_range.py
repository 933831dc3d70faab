"""How far a Helmholtz equation may be compressed before it freezes or loses its stability."""

from collections.abc import Sequence

import numpy as np

from .._models.contract import point
from .._models.helmholtz import Helmholtz
from . import saturation_curves as dome
from .piecewise import Array, Piecewise


def _pressure_limits(c: Helmholtz, T: Array, rho_start: Array, p_max: Array, steps: int) -> tuple[Array, Array]:
    """Along each isotherm from `rho_start`, the last pressure and density before p_max or the loss of stability."""
    rho = rho_start[:, None] + (7.5 * c.rho_reducing - rho_start[:, None]) * np.linspace(0, 1, steps)
    here = point(c, T[:, None], rho)
    # A little short of instability, where cv or the stiffness would vanish and no flash is well conditioned.
    stable = (here.p_rho > 0.5 * np.maximum.accumulate(here.p_rho, axis=1)) & (here.cv > 0.2 * c.R)
    stable[:, 0] = True
    end = np.argmin(np.c_[stable & (here.p < p_max), np.zeros(len(T), bool)], axis=1).clip(1, steps - 1)
    rows = np.arange(len(T))
    return np.where(stable[rows, end], np.inf, here.p[rows, end - 1]), rho[rows, end]


def ceiling_and_rho_max(
    c: Helmholtz,
    by_T: Piecewise,
    T_top: float,
    p_critical: float,
    limits: tuple[float, float, float],
    melting: Sequence[tuple[Array, Array]],
    grid: tuple[int, int] = (150, 1500),
) -> tuple[Array, float]:
    """The line p(T) above which the fluid is solid or its equation unstable, and a density that no state exceeds.

    `grid` says how many temperatures and densities are tried.
    """
    T_min, T_max, p_max = limits
    T = np.unique(np.r_[np.geomspace(T_min, T_max, grid[0]), *(T_melt for T_melt, _ in melting)])
    saturated = by_T(dome.z_of(T.clip(T_min), T_top))
    top = np.full(T.shape, 1.001 * p_max)
    for T_melt, p_melt in melting:
        beyond = p_melt[-1] + (T - T_melt[-1]) * (p_melt[-1] - p_melt[-2]) / (T_melt[-1] - T_melt[-2])
        top = np.minimum(top, np.where(T > T_melt[-1], beyond, np.interp(T, T_melt, p_melt)))
    rho_start = np.where(T < T_top, 1 / saturated[dome.V_F], 0).clip(1.3 * c.rho_reducing)
    unstable, rho_end = _pressure_limits(c, T, rho_start, top[:, None], grid[1])
    top = np.minimum.accumulate(np.minimum(top, unstable)[::-1])[::-1]
    top = np.maximum(top, 1.02 * p_critical * np.exp(saturated[dome.LOG_P_F]))
    count = int(np.sum(top < p_max))
    return np.array([T, top])[:, : count + 1 if count else 0], float(1.002 * rho_end.max())
