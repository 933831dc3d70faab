"""Forms that one fluid has to itself: water (light and heavy), helium and methane."""

from dataclasses import dataclass

import numpy as np

from ..._simd import Real, exp, horner, log, maximum, minimum, only_where, sqrt, where
from .correlation import Conditions
from .formula import Formula
from .functions import power_sum
from .series import Numbers

_OFF_AXIS = 1e-30  # scaling laws divide by the distance from the critical isochore


@dataclass(frozen=True)
class WaterDense:
    """dilute (exp(r sum H_ij (T_critical/T - 1)^i (r - 1)^j) - 1), with r = rho/rho_critical, as IAPWS has it"""

    T_critical: float
    rho_critical: float
    H: tuple[Numbers, ...]

    def __call__(self, at: Conditions) -> Real:
        r = at.rho / self.rho_critical
        return at.dilute * (exp(r * horner(self.T_critical / at.T - 1, [horner(r - 1, row) for row in self.H])) - 1)


@dataclass(frozen=True)
class HeliumViscosity:
    """1e-7 (exp(sum P_j (rho/1000)^j) + E), with P_j = sum P_ji x^(i - 1) and x = ln(min(T, 300))

    Above 100 K, E = h0 T^h1 exp(h2/T + h3/T^2 + h4) - exp(P_0) (Arp, McCarty and Friend 1998).
    """

    P: tuple[Numbers, ...]
    h: Numbers

    def __call__(self, at: Conditions) -> Real:
        x, (h0, h1, h2, h3, h4) = log(minimum(at.T, 300.0)), self.h
        P = [horner(x, row) / x for row in self.P]
        hot = h0 * exp(h1 * log(at.T) + horner(1 / at.T, (h4, h2, h3))) - exp(P[0])
        return 1e-7 * (exp(horner(at.rho / 1000, P)) + where(at.T > 100, hot, 0.0))


@dataclass(frozen=True)
class HeliumCritical:
    """amplitude sqrt(K) (T dp/dT)^2 exp(-18.66 a^2 - 4.25 b^4)/(rho mu) from 3.5 to 12 K (Hands and Arp 1981)

    a and b are the relative distances from the critical T and rho. K is the compressibility, which gives way to a
    scaling law within w = (a/0.2)^2 + (b/0.25)^2 < 1.
    """

    amplitude: float
    T_critical: float
    rho_critical: float
    p_critical: float
    x0: float
    E1: float
    E2: float
    beta: float
    gamma: float
    delta: float

    def _scaled_stiffness(self, a: Real, b: Real, r: Real) -> Real:
        """1/K = pc r^2 b^(delta - 1) (delta h - x h'/beta), h = E1 z (1 + E2 z^(2 beta))^e and z = 1 + x/x0

        This is the scaled equation of Vicentini-Missoni, Levelt Sengers and Green, in x = a/b^(1/beta). On the critical
        isochore it tends to a multiple of a^gamma.
        """
        z, e = 1 + a / b ** (1 / self.beta) / self.x0, (self.gamma - 1) / (2 * self.beta)
        grown = self.E2 * z ** (2 * self.beta)
        h, log_slope = self.E1 * z * (1 + grown) ** e, (1 - 1 / z) * (1 + 2 * e * self.beta * grown / (1 + grown))
        return self.p_critical * r * r * b ** (self.delta - 1) * h * (self.delta - log_slope / self.beta)

    def __call__(self, at: Conditions) -> Real:
        r = at.rho / self.rho_critical
        a, b = abs(1 - at.T / self.T_critical), maximum(abs(1 - r), 1e-12)
        K, w = 1 / (at.rho * at.response.p_rho), (a / 0.2) ** 2 + (b / 0.25) ** 2
        K = where(w < 1, w * K + (1 - w) / self._scaled_stiffness(a, b, r), K)
        k = self.amplitude * sqrt(K) * (at.T * at.response.p_T) ** 2 * exp(-18.66 * a**2 - 4.25 * b**4)
        return only_where((at.T > 3.5) & (at.T < 12), [k / (at.rho * at.mu)])[0]


@dataclass(frozen=True)
class MethaneVapour:
    """factor (rho/rho_reducing)^2/s (Friend, Ely and Ingham 1989)

    s is 1, but below the critical T and rho it is the saturated vapour's rho/rho_critical,
    scale exp((T_critical/T) sum n (1 - T/T_critical)^t).
    """

    factor: float
    rho_reducing: float
    T_critical: float
    rho_critical: float
    scale: float
    n: Numbers
    t: Numbers

    def __call__(self, at: Conditions) -> Real:
        distance = maximum(1 - at.T / self.T_critical, _OFF_AXIS)
        log_s = log(self.scale) + self.T_critical / at.T * power_sum(distance, self.n, self.t)
        (log_s,) = only_where((at.T < self.T_critical) & (at.rho < self.rho_critical), [log_s])
        return self.factor * (at.rho / self.rho_reducing) ** 2 * exp(-log_s)


@dataclass(frozen=True)
class MethaneCritical:
    """91.855e-9 (dp/dT/(rho R))^2 X^0.4681 exp(-2.646 sqrt|x| - 2.678 y^2 + 0.637 y)/(mu u^2), from the same paper

    u = T_critical/T, r = rho/rho_critical, x = 1 - 1/u, y = 1 - r, and mu is that paper's own viscosity. The reduced
    compressibility X is the equation's, but a scaling law within 3 % of the critical point.
    """

    T_critical: float
    rho_critical: float
    mu: Formula
    beta: float
    W: float
    S: float
    E: float
    a: float
    b: float
    R: float
    Q: float
    Gamma: float
    gamma: float

    def _scaled(self, x: Real, y: Real) -> Real:
        distance = maximum(abs(y), _OFF_AXIS)
        xz = x * distance ** (-1 / self.beta)
        theta = 1 + self.E * maximum(1 + self.S * xz, _OFF_AXIS) ** (2 * self.beta)
        X = self.Q * distance**-self.a * theta**self.b / (theta + self.W * xz * (theta + self.R))
        return where(y == 0, self.Gamma * abs(x) ** -self.gamma, X)

    def __call__(self, at: Conditions) -> Real:
        u, r, ar = self.T_critical / at.T, at.rho / self.rho_critical, at.residual
        x, y = 1 - at.T / self.T_critical, 1 - r
        # The paper's reducing point is not quite that of the present equation.
        by_r, by_u = at.equation.rho_reducing / self.rho_critical, self.T_critical / at.equation.T_reducing
        stiffness = 1 + 2 * by_r * ar[1, 0] + by_r**2 * (ar[2, 0] - ar[1, 0])
        is_near = (abs(x) < 0.03) & (abs(y) < 0.03)
        X = where(is_near, only_where(is_near, [self._scaled(x, y)])[0], 0.28631 * r * u / stiffness)
        damping = exp(0.4681 * log(where(X > 0, X, np.nan)) - 2.646 * sqrt(abs(x)) - 2.678 * y * y + 0.637 * y)
        return 91.855e-9 * (1 + by_r * (ar[1, 0] - by_u * ar[1, 1])) ** 2 * damping / (self.mu(at) * u * u)
