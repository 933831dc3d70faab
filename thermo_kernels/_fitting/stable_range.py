"""How far a Helmholtz equation may be compressed before it freezes or loses its stability."""

from collections.abc import Sequence

import numpy as np

from .._models.contract import point
from .._models.helmholtz import Helmholtz
from .piecewise import Array, Piecewise
from .saturation_curves import LOG_P_F, V_F, z_of

# A range ends a little short of instability, because no flash is well conditioned where cv or dp/drho nearly vanishes.
LEAST_CV = 0.2  # of R
_LEAST_STIFFNESS = 0.5  # of the highest dp/drho at any lower density


def pressure_limits(equation: Helmholtz, T: Array, rho_start: Array, p_max: Array, steps: int) -> tuple[Array, Array]:
    """Compress each isotherm from `rho_start` until it passes p_max or becomes unstable.

    Return the last stable pressure, which is infinite if p_max came first, and the density at which the search ended.
    """
    rho = rho_start[:, None] + (7.5 * equation.rho_reducing - rho_start[:, None]) * np.linspace(0, 1, steps)
    here = point(equation, T[:, None], rho)
    stiffest = np.maximum.accumulate(here.p_rho, axis=1)
    stable = (here.p_rho > _LEAST_STIFFNESS * stiffest) & (here.cv > LEAST_CV * equation.R)
    stable[:, 0] = True
    end = np.argmin(np.c_[stable & (here.p < p_max), np.zeros(len(T), bool)], axis=1).clip(1, steps - 1)
    rows = np.arange(len(T))
    return np.where(stable[rows, end], np.inf, here.p[rows, end - 1]), rho[rows, end]


def melting_line_and_rho_max(
    equation: Helmholtz,
    by_T: Piecewise,
    T_top: float,
    p_critical: float,
    limits: tuple[float, float, float],
    melting: Sequence[tuple[Array, Array]],
    grid: tuple[int, int] = (150, 1500),
) -> tuple[Array, float]:
    """Find the line p(T) above which the fluid is solid or its equation unstable, and a density that no state exceeds.

    `limits` holds T_min, T_max and p_max, `melting` the published melting curves as T and p, and `grid` the numbers of
    temperatures and densities to try. The line has the rows T and p. It ends where it passes p_max, so it may be empty.
    """
    T_min, T_max, p_max = limits
    T = np.unique(np.r_[np.geomspace(T_min, T_max, grid[0]), *(T_melt for T_melt, _ in melting)])
    saturated = by_T(z_of(T.clip(T_min), T_top))
    p_limit = np.full(T.shape, 1.001 * p_max)
    for T_melt, p_melt in melting:
        extended = p_melt[-1] + (T - T_melt[-1]) * (p_melt[-1] - p_melt[-2]) / (T_melt[-1] - T_melt[-2])
        p_limit = np.minimum(p_limit, np.where(T > T_melt[-1], extended, np.interp(T, T_melt, p_melt)))
    rho_start = np.where(T < T_top, 1 / saturated[V_F], 0).clip(1.3 * equation.rho_reducing)
    p_unstable, rho_end = pressure_limits(equation, T, rho_start, p_limit[:, None], grid[1])
    # The line must rise with T, and stay above the saturation line.
    p_limit = np.minimum.accumulate(np.minimum(p_limit, p_unstable)[::-1])[::-1]
    p_limit = np.maximum(p_limit, 1.02 * p_critical * np.exp(saturated[LOG_P_F]))
    count = int(np.sum(p_limit < p_max))
    return np.array([T, p_limit])[:, : count + 1 if count else 0], float(1.002 * rho_end.max())
