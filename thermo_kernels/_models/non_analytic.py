"""The critical-region terms of water and carbon dioxide (Span and Wagner 1996; Wagner and Pruss 2002):

n Delta^b delta psi                      psi = exp(-C (delta - 1)^2 - D (tau - 1)^2)
Delta = theta^2 + B |delta - 1|^(2 a)    theta = 1 - tau + A |delta - 1|^(1 / beta)
"""

from typing import Any, NamedTuple

import numpy as np

from .._simd import Real, any_of, exp, inline, inverse, like, log, maximum, where
from .contract import floats

TERM = np.dtype(floats("n a b beta A B C D"), align=True)

_BELOW_ROUNDING = -50.0


class Derivatives(NamedTuple):
    """alpha, and its derivatives by D = delta d/d(delta) and H = tau d/d(tau)."""

    a: Real
    Da: Real
    DDa: Real
    Ha: Real
    DHa: Real
    HHa: Real


@inline
def non_analytic_terms(c: Any, tau: Real, delta: Real) -> Derivatives:
    a = Da = DDa = Ha = DHa = HHa = like(delta, 0.0)
    # The derivatives are 0/0 on the critical isochore, so step off it by less than a rounding error.
    x, y = (delta - 1.0) + where(delta == 1.0, 1e-17, 0.0), tau - 1.0
    for i in range(c.non_analytic_count):
        term = c.non_analytic[i]
        log_psi = -term.C * x * x - term.D * y * y
        if not any_of(log_psi > _BELOW_ROUNDING):
            continue
        log_x, over_x = log(abs(x)), inverse(x)
        m, k = 1.0 / term.beta, 2.0 * term.a
        lift, bowl = term.A * exp(m * log_x), term.B * exp(k * log_x)
        theta = lift - y
        Delta = theta * theta + bowl
        over_Delta = inverse(Delta)
        # Derivatives of Delta, over Delta; by tau they are -2 theta and 2.
        by_delta = (2.0 * m * theta * lift + k * bowl) * over_x * over_Delta
        by_delta2 = (
            (2.0 * m * lift * (m * lift + (m - 1.0) * theta) + k * (k - 1.0) * bowl) * over_x * over_x * over_Delta
        )
        by_tau, by_both = -2.0 * theta * over_Delta, -2.0 * m * lift * over_x * over_Delta
        # Derivatives of L, the logarithm of the term.
        L_delta, L_tau = term.b * by_delta - 2.0 * term.C * x, term.b * by_tau - 2.0 * term.D * y
        DL, HL = 1.0 + delta * L_delta, tau * L_tau
        DDL = delta * (L_delta + delta * (term.b * (by_delta2 - by_delta * by_delta) - 2.0 * term.C))
        HHL = tau * (L_tau + tau * (term.b * (2.0 * over_Delta - by_tau * by_tau) - 2.0 * term.D))
        DHL = delta * tau * term.b * (by_both - by_delta * by_tau)
        value = term.n * delta * exp(term.b * log(Delta) + maximum(log_psi, _BELOW_ROUNDING))
        value = where(log_psi > _BELOW_ROUNDING, value, 0.0)
        a, Da, Ha = a + value, Da + value * DL, Ha + value * HL
        DDa, DHa, HHa = DDa + value * (DL * DL + DDL), DHa + value * (DL * HL + DHL), HHa + value * (HL * HL + HHL)
    return Derivatives(a, Da, DDa, Ha, DHa, HHa)
