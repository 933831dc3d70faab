"""What density adds to a viscosity, in the forms that are more than a sum of powers."""

from dataclasses import dataclass

import numpy as np

from ..._simd import Real, exp, horner, sqrt, where
from .correlation import Conditions
from .functions import sin
from .gas import lennard_jones_integral
from .series import Numbers, Powers, Ratio

_BAR = 1e5


@dataclass(frozen=True)
class FreeVolume:
    """f (1/(r0 - r) - 1/r0), with r = rho/rho_reducing, after Batschinski and Hildebrand. It ends at its pole."""

    f: Powers
    r0: Ratio
    rho_reducing: float

    def __call__(self, at: Conditions) -> Real:
        r, r0 = at.rho / self.rho_reducing, self.r0(at)
        return where(r < r0, self.f(at) * r / ((r0 - r) * r0), np.nan)


@dataclass(frozen=True)
class Friction:
    """sum (a + b (exp(u) - c) + d (exp(u^2) - c)) u^t P, with u = T_reducing/T (Quinones-Cisneros and Deiters 2006)

    P is a power of one pressure in bar: the ideal gas's, the repulsive T dp/dT, that less the ideal gas's ('excess'),
    or the attractive p - T dp/dT. Each list holds (a, b, d, t) for the first power, then for the second, and so on.
    """

    T_reducing: float
    c: float
    ideal: tuple[Numbers, ...]
    repulsive: tuple[Numbers, ...]
    excess: tuple[Numbers, ...]
    attractive: tuple[Numbers, ...]

    def __call__(self, at: Conditions) -> Real:
        u, ideal = self.T_reducing / at.T, at.rho * at.T * (at.equation.R / _BAR)
        excess, attractive = ideal * (at.residual[1, 0] - at.residual[1, 1]), ideal * at.residual[1, 1]
        pressures = (self.ideal, ideal), (self.repulsive, ideal + excess), (self.excess, excess)
        return sum(
            (a + b * (exp(u) - self.c) + d * (exp(u * u) - self.c)) * u**t * p**power
            for rows, p in (*pressures, (self.attractive, attractive))
            for power, (a, b, d, t) in enumerate(rows, 1)
        )


@dataclass(frozen=True)
class EntropyScaling:
    """mu0 C (exp(w sum liquid_i x^i + (1 - w) sum vapour_i x^i) - 1), from Bell and Laesecke (2016)

    x is rho times the residual entropy, over its value at the critical point, and w = 1/(1 + exp(-100 (x - 2))).
    """

    C: float
    rho_s_critical: float
    liquid: Numbers
    vapour: Numbers

    def __call__(self, at: Conditions) -> Real:
        x = at.rho * at.residual_entropy * (at.equation.R / self.rho_s_critical)
        w = 1 / (1 + exp(-100 * (x - 2)))
        return at.dilute * self.C * (exp(w * horner(x, self.liquid) + (1 - w) * horner(x, self.vapour)) - 1)


@dataclass(frozen=True)
class Chung:
    """A whole viscosity, estimated from the critical point by Chung, Ajlan, Lee and Starling (1988)

    mu V^(2/3) = 4.0785e-6 sqrt(m T) F (1/G2 + A6 y)/Omega + 3.6344e-6 sqrt(m Tc) A7 y^2 G2 exp(A8 + A9/t + A10/t^2)
    with t = 1.2593 T/Tc, y = rho/(6 rho_critical), m in g/mol and the critical volume V in cm3/mol.
    """

    T_critical: float
    V: float
    m: float
    F: float
    A: Numbers

    def __call__(self, at: Conditions) -> Real:
        A1, A2, A3, A4, A5, A6, A7, *A8_to_10 = self.A
        t, y = 1.2593 * at.T / self.T_critical, at.rho * (self.V / 6e6 / at.molar_mass)
        omega = lennard_jones_integral(t) - 6.435e-4 * t**0.14874 * sin(18.0323 * t**-0.7683 - 7.27371)
        z = A4 * y
        rise = where(z < 1e-3, horner(z, (1, -1 / 2, 1 / 6, -1 / 24)), (1 - exp(-z)) / z)  # which cancels in thin gas
        G2 = (A1 * A4 * rise + (1 - y / 2) / (1 - y) ** 3 * (A2 * exp(A5 * y) + A3)) / (A1 * A4 + A2 + A3)
        kinetic = 4.0785e-6 * self.F * sqrt(at.T) * (1 / G2 + A6 * y) / omega
        dense = 3.6344e-6 * self.T_critical**0.5 * A7 * y * y * G2 * exp(horner(1 / t, A8_to_10))
        return (kinetic + dense) * (self.m**0.5 / self.V ** (2 / 3))
