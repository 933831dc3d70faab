"""Dividing the feed between two phases, given the ratios K = y/x of their fractions."""

from __future__ import annotations

from ..._kernels.entries import entry
from ..._simd import Flag, Real, clip, exp, inline, like, log, maximum, minimum, rough_exp, where
from ..._simd.memory import stack
from ..._simd.structs import Pointer
from ..records import MOST_COMPONENTS, MixtureRecord, PhasePoint, Work, new_point
from .density import branch_bounds, liquid_density, log_liquid_delta
from .evaluation import reduce, reducing_state

_LARGEST_LOG_K = 200.0
_LEAST_SHARE = 1e-14
_RACHFORD_RICE_STEPS = 12


@entry
def rachford_rice(m: MixtureRecord, z: Pointer[Real], log_K: Pointer[Real], beta: Real) -> Real:
    """Solve the equation of Rachford and Rice (1952) for beta between 0 and 1, from a guess."""
    K = stack(beta, MOST_COMPONENTS)
    for i in range(m.size):
        K[i] = exp(clip(log_K[i], -_LARGEST_LOG_K, _LARGEST_LOG_K))
    low, high, beta = like(beta, 0.0), like(beta, 1.0), clip(beta, _LEAST_SHARE, 1.0 - _LEAST_SHARE)
    for _ in range(_RACHFORD_RICE_STEPS):
        excess = slope = like(beta, 0.0)
        for i in range(m.size):
            term = (K[i] - 1.0) / (1.0 - beta + beta * K[i])
            excess, slope = excess + z[i] * term, slope + z[i] * term * term
        low, high = where(excess > 0.0, beta, low), where(excess > 0.0, high, beta)
        # Where that is safe, Newton's method works on the excess times beta (1 - beta), which has no poles at the ends.
        straightened = slope - excess * (1.0 - 2.0 * beta) / (beta * (1.0 - beta))
        proposed = beta + excess / where(straightened > 0.01 * slope, minimum(straightened, slope), slope)
        fallback = low + where(excess > 0.0, 0.9, 0.1) * (high - low)
        beta = clip(where((proposed >= low) & (proposed <= high), proposed, fallback), _LEAST_SHARE, 1.0 - _LEAST_SHARE)
    return beta


@entry
def divide(
    m: MixtureRecord, z: Pointer[Real], log_K: Pointer[Real], beta: Real, T: Real, X: PhasePoint, Y: PhasePoint
) -> Real:
    """Put the two points at compositions that hold the feed exactly, and give the beta for which they do.

    That beta differs from the given one unless it solves the equation of Rachford and Rice.
    """
    sum_x = sum_y = like(beta, 0.0)
    for i in range(m.size):
        K = exp(clip(log_K[i], -_LARGEST_LOG_K, _LARGEST_LOG_K))
        X.x[i] = z[i] / (1.0 - beta + beta * K)
        Y.x[i] = K * X.x[i]
        sum_x, sum_y = sum_x + X.x[i], sum_y + Y.x[i]
    scale_x, scale_y, log_ratio = 1.0 / sum_x, 1.0 / sum_y, log(sum_x / sum_y)
    for i in range(m.size):
        X.x[i], Y.x[i] = X.x[i] * scale_x, Y.x[i] * scale_y
        X.log_x[i] = log(X.x[i])
        Y.log_x[i] = X.log_x[i] + clip(log_K[i], -_LARGEST_LOG_K, _LARGEST_LOG_K) + log_ratio
    X.T = Y.T = T
    reduce(m, X)
    reduce(m, Y)
    return beta * sum_y / (beta * sum_y + (1.0 - beta) * sum_x)


@inline
def _carried_density(point: PhasePoint, rho: Real, delta: Real, coldness: Real, is_denser: Flag) -> Real:
    """A phase keeps the reduced density of its source if that is dense, and its molar density if not."""
    similar = delta / point.v_reducing * rough_exp(log_liquid_delta(point.coldness) - log_liquid_delta(coldness))
    rho, (vapor_top, liquid_bottom) = where(delta > 1.5, similar, rho), branch_bounds(point.coldness)
    new_delta = rho * point.v_reducing
    between = (new_delta > 0.9 * vapor_top) & (new_delta < maximum(liquid_bottom, 1.5))
    strays = (point.coldness > 1.0) & between & (abs(point.coldness - coldness) > 0.005)
    return where(strays, where(is_denser, liquid_density(point), 0.6 * vapor_top / point.v_reducing), rho)


@entry
def carry_densities(m: MixtureRecord, work: Work, active: Flag) -> int:
    """Adapt the densities of the phases x and y to the division that `log_K` and `beta` give."""
    T = work.T
    X, Y, old_x, old_y = new_point(T), new_point(T), reducing_state(m, work.x, T), reducing_state(m, work.y, T)
    divide(m, work.z, work.log_K, work.beta, T, X, Y)
    delta_x, delta_y = work.rho_x * old_x.v, work.rho_y * old_y.v
    work.rho_x = where(
        active, _carried_density(X, work.rho_x, delta_x, old_x.T_loop / T, delta_x > delta_y), work.rho_x
    )
    work.rho_y = where(
        active, _carried_density(Y, work.rho_y, delta_y, old_y.T_loop / T, delta_y > delta_x), work.rho_y
    )
    return 0
