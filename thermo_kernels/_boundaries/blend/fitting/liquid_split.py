"""Where a blend's liquid splits in two, by the tangent-plane test of Michelsen (1982)."""

import numpy as np

from ...._fitting.patches import Surface
from ...._fitting.piecewise import Array
from ...._models.mixture import R
from .continuation import QUALITIES, Lines, interpolate
from .envelope import T_, UNKNOWNS
from .equilibrium import LOG_K, LOG_T, Equilibrium, Phase, liquid_density, phase_fractions

STEP = 2.0  # kelvin, between the isotherms that are tested
_ISOBARS, _FINE_QUALITIES = 80, np.sin(np.linspace(0, np.pi / 2, 129)) ** 2
_SPACING = 0.05  # of a mass fraction in the liquid
_NOISE = 1e-10  # of the fitted T
_AFFORDABLE = 11.0  # kelvin
_LOWER_LIMITS = (200e6, 100e6, 50e6)


def _toward_pressure(equilibrium: Equilibrium, T: Array, p: Array, rho: Array, x: Array) -> tuple[Phase, Array, Array]:
    """The phase, whether it is a liquid at about this pressure, and a better density."""
    here, denser = (equilibrium.phase(T, rho * factor, x) for factor in (1, 1 + 1e-6))
    stiffness = (denser.p - here.p) * 1e6
    step = np.where(stiffness > 0, (p - here.p) / stiffness, 0.05)
    usual = liquid_density(equilibrium.mixture, T, x)
    # At lower densities an equation may have false stable branches.
    is_liquid = (abs(step) < 1e-3) & (rho > 0.88 * usual) & (T < 0.95 * equilibrium.mixture.T_reducing(x))
    return here, is_liquid, np.maximum(rho * (1 + step.clip(-0.05, 0.05)), 0.87 * usual)


def _splits(equilibrium: Equilibrium, T: Array, p: Array, log_fugacity: Array) -> Array:
    """Whether any liquid has less Gibbs energy than these fugacities allow. One trial starts from each component."""
    mixture, count = equilibrium.mixture, len(log_fugacity)
    x = np.repeat((np.eye(count) + 0.01)[..., None] / (1 + 0.01 * count), len(T), axis=2)
    rho, splits = 1.05 * liquid_density(mixture, T, x), np.zeros(len(T), bool)
    for _ in range(24):
        trial, is_liquid, better = _toward_pressure(equilibrium, T, p, rho, x)
        excess = trial.log_fugacity - log_fugacity[:, None] - (trial.p - p) / (rho * R * T)
        splits |= (is_liquid & ((x * excess).sum(0) < -1e-7)).any(0)
        amounts = x * np.exp(-(excess * (abs(better / rho - 1) < 0.01)).clip(-30, 30)) + 1e-30
        x, before = amounts / amounts.sum(0), x
        rho = better * liquid_density(mixture, T, x) / liquid_density(mixture, T, before)
    return splits


def _warmest_wet_split(equilibrium: Equilibrium, lower: Lines, grid: Array) -> float:
    u, Q = lower.u[:, ::-1, ::4], QUALITIES[::4]
    log_T = np.log(grid)[:, None] + 0 * Q
    inside = ((log_T >= u[LOG_T, 0]) & (log_T <= u[LOG_T, -1])).T
    Q, T = np.broadcast_to(Q[:, None], inside.shape)[inside], np.exp(log_T.T[inside])
    wet = equilibrium.solve(interpolate(u[LOG_T], u, log_T)[:, inside], Q, "log T", np.log(T), 1e-10)
    vapor = equilibrium.phases(wet, Q)[1]
    return float(T[_splits(equilibrium, T, vapor.p, vapor.log_fugacity) | np.isnan(vapor.p)].max(initial=0.0))


def warmest_split_between_lines(equilibrium: Equilibrium, body: Surface) -> float:
    """With a wide glide, the liquid's composition may pass right through a split between two of the traced lines."""
    x, Q = np.meshgrid(np.linspace(body.boxes[0, 0], body.boxes[-1, 1], _ISOBARS), _FINE_QUALITIES, indexing="ij")
    quantities = body(x.ravel(), Q.ravel()).reshape(-1, *x.shape)
    T, u = quantities[T_], quantities[UNKNOWNS]
    # Near the top of a split the test converges slowly; but there an unstable liquid cools as it boils.
    splits = np.diff(T, prepend=0) < -_NOISE * T
    liquid = phase_fractions(equilibrium.z_by_mass, u[LOG_K], Q)[0]
    travelled = np.cumsum(abs(np.diff(liquid, prepend=liquid[..., :1])).max(0), axis=1)
    if (tested := np.diff(np.floor(travelled / _SPACING), prepend=0) > 0).any():
        vapor = equilibrium.phases(u[:, tested], Q[tested])[1]
        splits[tested] |= _splits(equilibrium, T[tested], vapor.p, vapor.log_fugacity)
    return float(T[splits].max(initial=0.0))


def _warmest_liquid_split(equilibrium: Equilibrium, grid: Array, p: float) -> float:
    z, rho = equilibrium.z[:, None] + 0 * grid, 1.05 * liquid_density(equilibrium.mixture, grid, equilibrium.z)
    for _ in range(14):
        liquid, is_liquid, rho = _toward_pressure(equilibrium, grid, np.full(grid.shape, p), rho, z)
    return float(grid[is_liquid & _splits(equilibrium, grid, liquid.p, liquid.log_fugacity)].max(initial=0.0))


def warmest_split(equilibrium: Equilibrium, lower: Lines, T_min: float, p_max: float) -> tuple[float, float]:
    """Of wet states and of the liquid at p_max; zero if there is none from T_min up.

    And p_max itself, which is lowered where it would cost more than a few kelvin of the range.
    """
    grid = np.arange(T_min, np.exp(lower.u[LOG_T, 0, -1]), STEP)
    wet = _warmest_wet_split(equilibrium, lower, grid)
    for p in (p_max, *(p for p in _LOWER_LIMITS if p < p_max)):
        if (compressed := _warmest_liquid_split(equilibrium, grid, p)) < max(wet, T_min) + _AFFORDABLE:
            break
    return max(wet, compressed), p
