"""Multiparameter Helmholtz equations: a/(R T) = alpha0(tau, delta) + alphar(tau, delta), tau = Tr/T, delta = rho/rhor.

Apart from the non-analytic ones, every residual term is a function of tau times a function of delta:

    n tau^t exp(F(tau))  *  delta^d exp(-g delta^l - eta (delta - epsilon)^2)

Terms with the same function of delta form a *group*, whose tau parts are summed once per temperature. Groups with the
same exponential form a *block*, which costs one exp. The loops run over the fluid's own terms, so it pays for no
others.

Derivatives are taken with D = delta d/d(delta) and H = tau d/d(tau), which turn powers into multiples of themselves.
"""

from typing import Any, NamedTuple

import numpy as np

from .._simd import Real, exp, inline, inverse, like, log, maximum
from . import non_analytic
from .contract import SCRATCH_SIZE, Family, Point, floats, register_family
from .non_analytic import non_analytic_terms

MAX_TERMS = 56
MAX_POWER = 23
_POWERS = MAX_POWER + 1  # scratch holds delta^0.. first, then the three tau sums of each group
assert _POWERS + 3 * MAX_TERMS <= SCRATCH_SIZE

PLAIN, GAUSSIAN, GAO, DAMPED = range(4)
"""F(tau) = 0, -beta (tau - gamma)^2, 1 / (beta (tau - gamma)^2 + gamma2), or -beta tau^gamma."""

TAU_FUNCTION = np.dtype([*floats("t beta gamma gamma2"), ("kind", np.int64)], align=True)
USE = np.dtype([("n", np.float64), ("group", np.int64), ("adds", np.int64)], align=True)
BLOCK = np.dtype([*floats("g eta epsilon"), ("l", np.uint64), ("groups_end", np.int64)], align=True)
EINSTEIN = np.dtype(floats("n theta sign"), align=True)
POWER = np.dtype(floats("n t"), align=True)

CONSTANTS = np.dtype(
    [
        *floats("R T_reducing rho_reducing h0 s0 J log_tau tau_log_tau"),
        *[(name, np.int64) for name in ("tau_count", "block_count", "highest_power")],
        *[(name, np.int64) for name in ("einstein_count", "power_count", "non_analytic_count")],
        ("tau_functions", TAU_FUNCTION, (MAX_TERMS,)),
        ("uses_end", np.int64, (MAX_TERMS,)),
        ("uses", USE, (MAX_TERMS,)),
        ("d", np.uint64, (MAX_TERMS,)),
        ("d_float", np.float64, (MAX_TERMS,)),
        ("blocks", BLOCK, (MAX_TERMS,)),
        ("einstein", EINSTEIN, (12,)),
        ("powers", POWER, (12,)),
        ("non_analytic", non_analytic.TERM, (4,)),
    ],
    align=True,
)
"""Each distinct tau function is evaluated once; `uses` lists, function by function, the groups that it adds to."""

# Far tails of the bell-shaped terms stop here instead of becoming denormal, which is a hundred times slower.
_NEGLIGIBLE = -150.0


class Isotherm(NamedTuple):
    T: Real
    tau: Real
    log_tau: Real
    scratch: Any


@inline
def _tau_function(term: Any, tau: Real, log_tau: Real) -> tuple[Real, Real, Real]:
    """f = tau^t exp(F), with H f and H H f."""
    if term.kind == PLAIN:
        f = exp(term.t * log_tau)
        return f, term.t * f, term.t * term.t * f
    if term.kind == DAMPED:
        F = -term.beta * exp(term.gamma * log_tau)
        HF, HHF = term.gamma * F, term.gamma * term.gamma * F
    else:
        offset = tau - term.gamma
        F, HF, HHF = (
            -term.beta * offset * offset,
            -2.0 * term.beta * tau * offset,
            -2.0 * term.beta * tau * (tau + offset),
        )
        if term.kind == GAO:
            F = inverse(term.gamma2 - F)
            HF, HHF = F * F * HF, F * F * (HHF + 2.0 * F * HF * HF)
    f = exp(maximum(term.t * log_tau + F, _NEGLIGIBLE))
    slope = term.t + HF
    return f, slope * f, (slope * slope + HHF) * f


def isotherm(c: Any, T: Real, scratch: Any) -> Isotherm:
    tau = c.T_reducing / T
    log_tau = log(tau)
    first = 0
    for i in range(c.tau_count):
        f, Hf, HHf = _tau_function(c.tau_functions[i], tau, log_tau)
        for j in range(first, c.uses_end[i]):
            n, slot = c.uses[j].n, _POWERS + 3 * c.uses[j].group
            if c.uses[j].adds:  # all but the first term of its group
                scratch[slot] += n * f
                scratch[slot + 1] += n * Hf
                scratch[slot + 2] += n * HHf
            else:
                scratch[slot] = n * f
                scratch[slot + 1] = n * Hf
                scratch[slot + 2] = n * HHf
        first = c.uses_end[i]
    return Isotherm(T, tau, log_tau, scratch)


@inline
def _fill_powers(c: Any, delta: Real, scratch: Any) -> None:
    power = like(delta, 1.0)
    for d in range(c.highest_power + 1):
        scratch[d] = power
        power = power * delta


@inline
def _exponential(block: Any, delta: Real, scratch: Any) -> tuple[Real, Real, Real, Real]:
    """exp(G) of a block, with D G, D D G and D D D G."""
    if block.eta == 0.0:
        G = -block.g * scratch[block.l]
        order = 1.0 * block.l
        DG, DDG, DDDG = order * G, order * order * G, order * order * order * G
    else:
        square, linear = -block.eta * delta * delta, 2.0 * block.eta * block.epsilon * delta
        G = -block.eta * (delta - block.epsilon) * (delta - block.epsilon)
        DG, DDG, DDDG = 2.0 * square + linear, 4.0 * square + linear, 8.0 * square + linear
    return exp(maximum(G, _NEGLIGIBLE)), DG, DDG, DDDG


def pressure(c: Any, t: Isotherm, rho: Real) -> tuple[Real, Real, Real]:
    delta, scratch = rho * (1.0 / c.rho_reducing), t.scratch
    _fill_powers(c, delta, scratch)
    Da = DDa = DDDa = like(rho, 0.0)
    first = 0
    for b in range(c.block_count):
        block = c.blocks[b]
        S = DS = DDS = DDDS = like(rho, 0.0)
        for i in range(first, block.groups_end):
            d, term = c.d_float[i], scratch[_POWERS + 3 * i] * scratch[c.d[i]]
            S, DS, DDS, DDDS = S + term, DS + d * term, DDS + d * d * term, DDDS + d * d * d * term
        first = block.groups_end
        if b == 0:  # the first block is the plain polynomial
            Da, DDa, DDDa = DS, DDS, DDDS
            continue
        E, DG, DDG, DDDG = _exponential(block, delta, scratch)
        once = DS + DG * S
        inner = DDS + DG * DS + DDG * S
        twice = inner + DG * once
        thrice = DDDS + DG * (DDS + inner + twice) + DDG * (2.0 * DS + once) + DDDG * S
        Da, DDa, DDDa = Da + E * once, DDa + E * twice, DDDa + E * thrice
    if c.non_analytic_count:
        extra = non_analytic_terms(c, t.tau, delta)
        Da, DDa = Da + extra.Da, DDa + extra.DDa
    RT = c.R * t.T
    return rho * RT * (1.0 + Da), RT * (1.0 + Da + DDa), RT * (DDa + DDDa) * inverse(rho)


@inline
def _ideal_gas(c: Any, tau: Real, log_tau: Real) -> tuple[Real, Real, Real]:
    """The part of alpha0 that depends on tau, with H and H H of it. `h0` and `s0` hold its linear terms."""
    mixed = c.tau_log_tau * tau
    a = (c.log_tau + mixed) * log_tau
    Ha = c.log_tau + mixed * (log_tau + 1.0)
    HHa = mixed * (log_tau + 2.0)
    for i in range(c.power_count):
        t, term = c.powers[i].t, c.powers[i].n * exp(c.powers[i].t * log_tau)
        a, Ha, HHa = a + term, Ha + t * term, HHa + t * t * term
    for i in range(c.einstein_count):  # n log(1 + sign exp(-theta tau))
        n, x = c.einstein[i].n, c.einstein[i].theta * tau
        e = c.einstein[i].sign * exp(maximum(-x, _NEGLIGIBLE))
        ratio = x * inverse(1.0 + e)
        term = -n * e * ratio
        a, Ha, HHa = a + n * log(1.0 + e), Ha + term, HHa + term * (1.0 - ratio)
    return a, Ha, HHa


def evaluate(c: Any, t: Isotherm, rho: Real) -> Point:
    delta, scratch = rho * (1.0 / c.rho_reducing), t.scratch
    _fill_powers(c, delta, scratch)
    a, Ha, HHa = _ideal_gas(c, t.tau, t.log_tau)
    a = a + log(delta)
    Da = DDa = DHa = like(rho, 0.0)
    first = 0
    for b in range(c.block_count):
        block = c.blocks[b]
        S = DS = DDS = HS = DHS = HHS = like(rho, 0.0)
        for i in range(first, block.groups_end):
            d, power, slot = c.d_float[i], scratch[c.d[i]], _POWERS + 3 * i
            term, H_term = scratch[slot] * power, scratch[slot + 1] * power
            S, DS, DDS = S + term, DS + d * term, DDS + d * d * term
            HS, DHS, HHS = HS + H_term, DHS + d * H_term, HHS + scratch[slot + 2] * power
        first = block.groups_end
        if b == 0:
            a, Da, DDa, Ha, DHa, HHa = a + S, DS, DDS, Ha + HS, DHS, HHa + HHS
            continue
        E, DG, DDG, _ = _exponential(block, delta, scratch)
        once = DS + DG * S
        a, Da, DDa = a + E * S, Da + E * once, DDa + E * (DDS + DG * (DS + once) + DDG * S)
        Ha, DHa, HHa = Ha + E * HS, DHa + E * (DHS + DG * HS), HHa + E * HHS
    if c.non_analytic_count:
        extra = non_analytic_terms(c, t.tau, delta)
        a, Da, DDa, Ha, DHa, HHa = (
            a + extra.a,
            Da + extra.Da,
            DDa + extra.DDa,
            Ha + extra.Ha,
            DHa + extra.DHa,
            HHa + extra.HHa,
        )
    RT, Z = c.R * t.T, 1.0 + Da
    return Point(
        rho * RT * Z,
        RT * (Z + DDa),
        rho * c.R * (Z - DHa),
        RT * (Ha + Z) + c.h0,
        c.R * (Ha - a) + c.s0,
        c.R * (Ha - HHa),
    )


register_family(CONSTANTS, Family(isotherm, pressure, evaluate))
