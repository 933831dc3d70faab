"""Evaluating one phase: its fugacities, and their derivatives by composition, temperature and density.

The equations are those of Kunz and Wagner (2012), with the mole fractions taken as independent.
"""

from __future__ import annotations

from typing import NamedTuple

from ..._kernels.entries import entry
from ..._kernels.equation_calls import call_formula
from ..._kernels.property_index import H_, S_, V_
from ..._simd import Flag, Real, inline, like, log, where
from ..._simd.memory import stack, variable_stack
from ..._simd.structs import Pointer
from ..linear import at, dot, multiply
from ..records import MOST_COMPONENTS, MixtureRecord, PhasePoint, ReducingRecord, arguments_of

_TINY = 2e-200  # it keeps a pair of two vanishing fractions from 0/0
_OWN_PARTS, _PARTS_PER_COMPONENT = 6, 3  # the results of `residual_parts`
IDEAL_PARTS = 3 * MOST_COMPONENTS


@inline
def _reducing_value(n: int, reducing: ReducingRecord, x: Pointer[Real]) -> Real:
    total = like(x[0], 0.0)
    for i in range(n):
        total += reducing.pure[i] * x[i] * x[i]
    for k in range(n * (n - 1) // 2):
        pair = reducing.pairs[k]
        x_i, x_j = x[pair.i], x[pair.j]
        term = 2.0 * pair.Y * x_i * x_j
        total += term if pair.b == 1.0 else term * (x_i + x_j) / (pair.b * pair.b * x_i + x_j + _TINY)
    return total


class Reduced(NamedTuple):
    T: Real
    v: Real
    T_loop: Real
    """About where the isotherms of this composition begin to have a loop. A departure function may put it below T."""


@entry
def reducing_state(m: MixtureRecord, x: Pointer[Real], model: Real) -> Reduced:
    """The reducing temperature and molar volume of a composition. `model` says only how many lanes there are."""
    T, onset = _reducing_value(m.size, m.T_reducing, x), like(model, 1.0)
    for k in range(m.departure_count):
        onset += m.loop_delays[k] * x[m.departure_pairs[2 * k]] * x[m.departure_pairs[2 * k + 1]]
    return Reduced(T, _reducing_value(m.size, m.v_reducing, x), T / onset)


@inline
def set_temperature(point: PhasePoint, T: Real) -> None:
    inverse = 1.0 / T
    point.T, point.tau, point.coldness = T, point.T_reducing * inverse, point.T_loop * inverse


@inline
def reduce(m: MixtureRecord, point: PhasePoint) -> None:
    """Bring the point's reducing state and tau up to date, after its composition or its T has changed."""
    point.T_reducing, point.v_reducing, point.T_loop = reducing_state(m, point.x, point.T)
    set_temperature(point, point.T)


@inline
def _add_reducing_slopes(
    n: int, reducing: ReducingRecord, x: Pointer[Real], Y: Real, weight: Real, slopes: Pointer[Real], A: Pointer[Real]
) -> None:
    """Write d ln Y / d x_i to `slopes`. Add the second derivatives of Y, times weight / Y, to the matrix A."""
    scale = 1.0 / Y
    weight = weight * scale
    for i in range(n):
        slopes[i] = 2.0 * reducing.pure[i] * x[i]
        A[at(i, i)] += 2.0 * reducing.pure[i] * weight
    for number in range(n * (n - 1) // 2):
        pair = reducing.pairs[number]
        i, j, twice, k = pair.i, pair.j, 2.0 * pair.Y, 1.0 - pair.b * pair.b
        by_i = by_j = by_both = like(Y, twice)
        if k != 0.0:
            inverse = 1.0 / (pair.b * pair.b * x[i] + x[j] + _TINY)
            a, c = x[i] * inverse, (x[j] + _TINY) * inverse
            ratio, skew = twice * (a + c), twice * k * a * c
            by_i, by_j, by_both = ratio + skew, ratio - skew, ratio + skew * (1.0 - 2.0 * c)
            A[at(i, i)] += 2.0 * twice * k * weight * (c * c * c)
            A[at(j, j)] -= 2.0 * twice * k * pair.b * pair.b * weight * (a * a * a)
        slopes[i] += x[j] * by_i
        slopes[j] += x[i] * by_j
        A[at(max(i, j), min(i, j))] += weight * by_both
    for i in range(n):
        slopes[i] *= scale


@inline
def _part_count(m: MixtureRecord) -> int:
    return _OWN_PARTS + _PARTS_PER_COMPONENT * m.size + m.departure_count


@inline
def _evaluate_residual(m: MixtureRecord, point: PhasePoint, p: Real, parts: Pointer[Real]) -> None:
    """Write the results of `residual_parts`, and fill in what needs no derivative by composition."""
    point.delta = point.rho * point.v_reducing
    call_formula(m.residual_parts, arguments_of(point), parts, 0)
    point.ar, point.Z, point.H, point.DH, point.HH = parts[0], 1.0 + parts[1], parts[2], parts[4], parts[5]
    point.kappa, point.Z_wanted = point.Z + parts[3], p / (point.rho * m.R * point.T)
    softness = 1.0 / point.kappa
    point.shortfall, point.expansion = (point.Z_wanted - point.Z) * softness, (point.Z - point.DH) * softness


@entry
def evaluate_residual(m: MixtureRecord, point: PhasePoint, p: Real) -> Real:
    """Evaluate a point as far as its `shortfall`. Returns DD ar, which in thin gas is lost in kappa."""
    parts = variable_stack(p, _part_count(m))
    _evaluate_residual(m, point, p, parts)
    return parts[3]


@entry
def evaluate(m: MixtureRecord, point: PhasePoint, p: Real) -> int:
    """Evaluate a point in full. Its composition, T, density and reducing state must be set.

    G_i is the derivative of ar by x_i at constant T and rho, and mu_i the residual chemical potential over R T.
    A_ij is rho d mu_i / d rho_j, where rho_j is the component's molar density.
    """
    n, x, A, u = m.size, point.x, point.Phi, point.v_slopes
    parts = variable_stack(p, _part_count(m))
    _evaluate_residual(m, point, p, parts)
    D, H, DD, DH, HH = parts[1], parts[2], parts[3], parts[4], parts[5]
    t, G, DG, HG = stack(p, MOST_COMPONENTS), stack(p, MOST_COMPONENTS), stack(p, MOST_COMPONENTS), point.eta
    U, V, Gx = stack(p, MOST_COMPONENTS), stack(p, MOST_COMPONENTS), stack(p, MOST_COMPONENTS)
    for k in range(at(n, 0)):
        A[k] = 0.0
    _add_reducing_slopes(n, m.v_reducing, x, point.v_reducing, D, u, A)
    _add_reducing_slopes(n, m.T_reducing, x, point.T_reducing, H, t, A)
    for k in range(m.departure_count):
        i, j = m.departure_pairs[2 * k], m.departure_pairs[2 * k + 1]
        A[at(max(i, j), min(i, j))] += parts[_OWN_PARTS + _PARTS_PER_COMPONENT * n + k]
    for i in range(n):
        first = _OWN_PARTS + _PARTS_PER_COMPONENT * i
        b, Db, Hb = parts[first], parts[first + 1], parts[first + 2]
        G[i], DG[i], HG[i] = b + D * u[i] + H * t[i], Db + DD * u[i] + DH * t[i], Hb + DH * u[i] + HH * t[i]
        U[i], V[i] = Db + 0.5 * (DD - D) * u[i] + DH * t[i], Hb + 0.5 * (HH - H) * t[i]
        for j in range(i + 1):
            A[at(i, j)] += U[i] * u[j] + U[j] * u[i] + V[i] * t[j] + V[j] * t[i]

    # So far A holds G_ij. Next come the terms that make the fractions add up to 1.
    multiply(n, A, x, Gx)
    mean_DG, edge = dot(n, x, DG), U
    common = 0.5 * (D + DD + dot(n, x, Gx)) - mean_DG
    mu_common, H_mu_common = point.ar + D - dot(n, x, G), H + DH - dot(n, x, HG)
    log_ideal, softness = log(point.rho * m.R * point.T), 1.0 / point.kappa
    g = point.Z_wanted - point.Z
    for i in range(n):
        edge[i] = DG[i] - Gx[i] + common
        point.q[i] = q = point.kappa + DG[i] - mean_DG
        log_f = point.log_x[i] + log_ideal + mu_common + G[i]
        g += x[i] * log_f
        point.log_f[i], point.eta[i] = log_f + q * point.shortfall, H_mu_common + HG[i] + q * point.expansion
        for j in range(i + 1):
            A[at(i, j)] += edge[i] + edge[j] + 1.0 - q * softness * point.q[j]
    gain = point.kappa * point.shortfall * point.shortfall
    point.g_bound, point.g, point.g_doubt = g, g - 0.5 * gain, 2.0 * gain * abs(point.shortfall)
    return 0


@inline
def ideal_parts_at(m: MixtureRecord, T: Real, parts: Pointer[Real]) -> None:
    """Write the results of the formula `ideal_parts`, which serve every phase at this temperature."""
    argument = stack(T, 1)
    argument[0] = T
    call_formula(m.ideal_parts, argument, parts, 0)


class Caloric(NamedTuple):
    """h over R T; and s, cv, cp and the ideal gas's cp over R."""

    h: Real
    s: Real
    cv: Real
    cp: Real
    cp0: Real


@inline
def caloric(m: MixtureRecord, point: PhasePoint, ideal: Pointer[Real]) -> Caloric:
    """The energies of an evaluated point, at its own density."""
    a, H_ideal, HH_ideal = log(point.rho) + point.ar, like(point.T, 0.0), like(point.T, 0.0)
    for i in range(m.size):
        a += point.x[i] * (ideal[3 * i] + point.log_x[i])
        H_ideal += point.x[i] * ideal[3 * i + 1]
        HH_ideal += point.x[i] * ideal[3 * i + 2]
    u = H_ideal + point.H
    cv = u - HH_ideal - point.HH
    return Caloric(u + point.Z, u - a, cv, cv + point.expansion * (point.Z - point.DH), H_ideal - HH_ideal + 1.0)


@inline
def sought_and_slope(m: MixtureRecord, point: PhasePoint, ideal: Pointer[Real], sought: int) -> tuple[Real, Real]:
    """A phase's h, s, v or u at the given pressure, and its derivative by ln T there.

    See `reduced_target` for units.
    """
    pv, pv_slope = point.Z_wanted * (1.0 - point.shortfall), point.Z_wanted * point.expansion
    if sought == V_:
        return pv, pv_slope
    here = caloric(m, point, ideal)
    if sought == S_:
        return here.s + (point.DH - point.Z) * point.shortfall, here.cp
    h = here.h + (point.DH + point.kappa - point.Z) * point.shortfall
    return (h, here.cp) if sought == H_ else (h - pv, here.cp - pv_slope)


@inline
def reduced_target(m: MixtureRecord, sought: int, molar_target: Real, T: Real, p: Real) -> Real:
    """Make a molar value dimensionless: h and u over R T, s over R, and v over R T / p."""
    if sought == S_:
        return molar_target / m.R
    return molar_target * (p if sought == V_ else like(p, 1.0)) / (m.R * T)


@inline
def set_composition(m: MixtureRecord, point: PhasePoint, x: Pointer[Real], T: Real) -> None:
    """Put the point at this composition and temperature."""
    for i in range(m.size):
        point.x[i], point.log_x[i] = x[i], log(x[i])
    point.T = T
    reduce(m, point)


@inline
def is_near_pressure(point: PhasePoint) -> Flag:
    """Whether the density is close enough for the corrections to the given pressure to hold."""
    return abs(point.shortfall) < where(point.delta > 1.0, 0.12, 0.3)
