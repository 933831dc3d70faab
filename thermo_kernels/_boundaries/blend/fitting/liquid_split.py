"""Finding the warmest temperature at which a blend's liquid splits in two, so that its range can start above that.

The method is the tangent-plane test of Michelsen (1982), with successive substitution: a state is unstable if some
trial liquid lies below the plane that touches the Gibbs energy at that state. A temperature of zero means no split.
"""

import numpy as np

from ...._fitting.patches import Surface
from ...._fitting.piecewise import Array
from ...._models.mixture import R
from .continuation import QUALITIES, Lines, interpolate
from .envelope import T_, UNKNOWNS
from .equilibrium import LOG_K, LOG_T, Equilibrium, Phase, liquid_density, phase_fractions

T_STEP = 2.0
"""The distance between the isotherms that are tested, in K."""
_ISOBARS, _FINE_QUALITIES = 80, np.sin(np.linspace(0, np.pi / 2, 129)) ** 2  # the grid on the fitted surface
_COMPOSITION_STEP = 0.05  # on that grid, a liquid is tested whenever a mass fraction has changed by this much
_NOISE_OF_FITTED_T = 1e-10  # relative
_WET_TOLERANCE = 1e-10  # of the wet states that are tested
_CLEARLY_BELOW_THE_PLANE = -1e-7  # of R T; a trial that finds the tested liquid itself is at zero, give or take noise
_DENSITY_FOUND = 1e-3  # relative; after a shorter step, a trial counts as being at the pressure
_DENSITY_NEARLY_FOUND = 0.01  # until its step is shorter, a trial's composition is left alone
_LONGEST_DENSITY_STEP = 0.05
_AFFORDABLE_LOSS = 11.0  # K; p_max is lowered if a split in the compressed liquid would cost more of the range
LOWEST_P_MAX = 50e6
"""In Pa. No fit lowers a blend's p_max further."""
_LOWER_P_MAX = (200e6, 100e6, LOWEST_P_MAX)


def _toward_pressure(equilibrium: Equilibrium, T: Array, p: Array, rho: Array, x: Array) -> tuple[Phase, Array, Array]:
    """Take one Newton step in density. Return the phase at rho, whether it is a liquid near p, and the next density."""
    here, denser = (equilibrium.phase(T, rho * factor, x) for factor in (1, 1 + 1e-6))
    p_by_log_rho = (denser.p - here.p) * 1e6
    step = np.where(p_by_log_rho > 0, (p - here.p) / p_by_log_rho, _LONGEST_DENSITY_STEP)
    # Well below the density of the saturated liquid, an equation may have false stable branches.
    saturated = liquid_density(equilibrium.mixture, T, x)
    is_liquid = (abs(step) < _DENSITY_FOUND) & (rho > 0.88 * saturated) & (T < 0.95 * equilibrium.mixture.T_reducing(x))
    step = step.clip(-_LONGEST_DENSITY_STEP, _LONGEST_DENSITY_STEP)
    return here, is_liquid, np.maximum(rho * (1 + step), 0.87 * saturated)


def _splits(equilibrium: Equilibrium, T: Array, p: Array, log_fugacity: Array) -> Array:
    """Whether any liquid lies below the tangent plane of these fugacities. One trial starts near each pure fluid."""
    mixture, count = equilibrium.mixture, len(log_fugacity)
    x = np.repeat((np.eye(count) + 0.01)[..., None] / (1 + 0.01 * count), len(T), axis=2)
    rho, splits = 1.05 * liquid_density(mixture, T, x), np.zeros(len(T), bool)
    for _ in range(24):
        trial, is_liquid, next_rho = _toward_pressure(equilibrium, T, p, rho, x)
        # The last term corrects for what the trial's pressure still lacks.
        excess = trial.log_fugacity - log_fugacity[:, None] - (trial.p - p) / (rho * R * T)
        distance_from_plane = (x * excess).sum(0)
        splits |= (is_liquid & (distance_from_plane < _CLEARLY_BELOW_THE_PLANE)).any(0)
        settled = abs(next_rho / rho - 1) < _DENSITY_NEARLY_FOUND
        amounts = x * np.exp(-(excess * settled).clip(-30, 30)) + 1e-30  # no amount may overflow or vanish
        x, last_x = amounts / amounts.sum(0), x
        rho = next_rho * liquid_density(mixture, T, x) / liquid_density(mixture, T, last_x)
    return splits


def _warmest_wet_split(equilibrium: Equilibrium, lower: Lines, isotherms: Array) -> float:
    """Test every fourth line where it crosses the isotherms. A state that cannot be solved counts as a split."""
    u, Q = lower.u[:, ::-1, ::4], QUALITIES[::4]
    log_T = np.log(isotherms)[:, None] + 0 * Q
    inside = ((log_T >= u[LOG_T, 0]) & (log_T <= u[LOG_T, -1])).T
    Q, T = np.broadcast_to(Q[:, None], inside.shape)[inside], np.exp(log_T.T[inside])
    wet = equilibrium.solve(interpolate(u[LOG_T], u, log_T)[:, inside], Q, "log T", np.log(T), _WET_TOLERANCE)
    vapor = equilibrium.phases(wet, Q)[1]
    return float(T[_splits(equilibrium, T, vapor.p, vapor.log_fugacity) | np.isnan(vapor.p)].max(initial=0.0))


def _warmest_compressed_split(equilibrium: Equilibrium, isotherms: Array, p: float) -> float:
    """Test the liquid of the recipe's own composition at the pressure p."""
    z = equilibrium.z[:, None] + 0 * isotherms
    rho = 1.05 * liquid_density(equilibrium.mixture, isotherms, equilibrium.z)
    for _ in range(14):
        liquid, is_liquid, rho = _toward_pressure(equilibrium, isotherms, np.full(isotherms.shape, p), rho, z)
    splits = is_liquid & _splits(equilibrium, isotherms, liquid.p, liquid.log_fugacity)
    return float(isotherms[splits].max(initial=0.0))


def warmest_split(equilibrium: Equilibrium, lower: Lines, T_min: float, p_max: float) -> tuple[float, float]:
    """Test the traced lines and the liquid at p_max, from T_min up. Return the warmest split, and the p_max to use."""
    isotherms = np.arange(T_min, np.exp(lower.u[LOG_T, 0, -1]), T_STEP)
    T_wet = _warmest_wet_split(equilibrium, lower, isotherms)
    for p in (p_max, *(p for p in _LOWER_P_MAX if p < p_max)):
        T_compressed = _warmest_compressed_split(equilibrium, isotherms, p)
        if T_compressed < max(T_wet, T_min) + _AFFORDABLE_LOSS:
            break
    return max(T_wet, T_compressed), p


def warmest_split_between_lines(equilibrium: Equilibrium, body: Surface) -> float:
    """Test the fitted surface on a finer grid, for a wide glide may pass right through a split between two lines."""
    x, Q = np.meshgrid(np.linspace(body.boxes[0, 0], body.boxes[-1, 1], _ISOBARS), _FINE_QUALITIES, indexing="ij")
    quantities = body(x.ravel(), Q.ravel()).reshape(-1, *x.shape)
    T, u = quantities[T_], quantities[UNKNOWNS]
    # Near the top of a split the test converges slowly. But there an unstable liquid cools as it boils.
    splits = np.diff(T, prepend=0) < -_NOISE_OF_FITTED_T * T
    liquid = phase_fractions(equilibrium.z_by_mass, u[LOG_K], Q)[0]
    change_since_bubble = np.cumsum(abs(np.diff(liquid, prepend=liquid[..., :1])).max(0), axis=1)
    if (tested := np.diff(np.floor(change_since_bubble / _COMPOSITION_STEP), prepend=0) > 0).any():
        vapor = equilibrium.phases(u[:, tested], Q[tested])[1]
        splits[tested] |= _splits(equilibrium, T[tested], vapor.p, vapor.log_fugacity)
    return float(T[splits].max(initial=0.0))
