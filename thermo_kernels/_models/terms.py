"""The kinds of term in multiparameter Helmholtz equations, each a function of tau = Tr/T and delta = rho/rhor."""

import math
import sys
from dataclasses import dataclass
from typing import Protocol

from .._simd import exp, log, where
from .jet import Jet


class Term(Protocol):
    @property
    def n(self) -> float: ...

    def __call__(self, tau: Jet, delta: Jet) -> Jet: ...


@dataclass(frozen=True)
class Power:
    """n delta^d tau^t exp(-g delta^l) exp(-gt tau^m)

    Its factors are apart, because many terms share those in delta.
    """

    n: float
    d: float
    t: float
    l: float = 0.0  # noqa: E741
    g: float = 0.0
    gt: float = 0.0
    m: float = 0.0

    def in_tau(self, tau: Jet) -> Jet:
        return self.n * tau**self.t * exp(-self.gt * tau**self.m) if self.gt else self.n * tau**self.t

    def log_decay(self, delta: Jet) -> Jet:
        return -self.g * delta**self.l

    def __call__(self, tau: Jet, delta: Jet) -> Jet:
        return self.in_tau(tau) * delta**self.d * exp(self.log_decay(delta))


@dataclass(frozen=True)
class Gaussian:
    """n delta^d tau^t exp(-eta (delta - epsilon)^2 - beta (tau - gamma)^2)"""

    n: float
    d: float
    t: float
    eta: float
    epsilon: float
    beta: float
    gamma: float

    def _exponent_in_tau(self, tau: Jet) -> Jet:
        return -self.beta * (tau - self.gamma) ** 2

    def log_size(self, tau: Jet, delta: Jet) -> Jet:
        """The logarithm of the term's magnitude. All factors go inside, so that the term is one exponential."""
        in_tau = self.t * log(tau) + math.log(abs(self.n) or sys.float_info.min) + self._exponent_in_tau(tau)
        return in_tau + self.d * log(delta) - self.eta * (delta - self.epsilon) ** 2

    def __call__(self, tau: Jet, delta: Jet) -> Jet:
        return math.copysign(1.0, self.n) * exp(self.log_size(tau, delta))


@dataclass(frozen=True)
class Gao(Gaussian):
    """n delta^d tau^t exp(-eta (delta - epsilon)^2 + 1/(beta (tau - gamma)^2 + b)), from Gao et al. (2020)"""

    b: float

    def _exponent_in_tau(self, tau: Jet) -> Jet:
        return 1 / (self.beta * (tau - self.gamma) ** 2 + self.b)


@dataclass(frozen=True)
class NonAnalytic:
    """n Delta^b delta psi, for the critical region of CO2 and water (Span and Wagner 1996; Wagner and Pruss 2002)

    Delta = theta^2 + B |delta - 1|^(2 a)
    theta = 1 - tau + A |delta - 1|^(1/beta)
    psi = exp(-C (delta - 1)^2 - D (tau - 1)^2)
    """

    n: float
    a: float
    b: float
    beta: float
    A: float
    B: float
    C: float
    D: float

    def log_size(self, tau: Jet, delta: Jet) -> Jet:
        """The logarithm of psi, which bounds the term."""
        return -self.C * (delta - 1) ** 2 - self.D * (tau - 1) ** 2

    def __call__(self, tau: Jet, delta: Jet) -> Jet:
        # The derivatives are 0/0 on the critical isochore, so step off it by less than a rounding error.
        x = delta - 1
        log_distance = log((x + where(abs(x.value) < 1e-20, 1e-17, 0.0)) ** 2)
        theta = 1 - tau + self.A * exp(log_distance / (2 * self.beta))
        Delta = theta**2 + self.B * exp(self.a * log_distance)
        return self.n * exp(self.b * log(Delta) + log(delta) + self.log_size(tau, delta))


@dataclass(frozen=True)
class LogTau:
    """n tau^t ln(tau)"""

    n: float
    t: float = 0.0

    def __call__(self, tau: Jet, delta: Jet) -> Jet:
        return self.n * tau**self.t * log(tau)


@dataclass(frozen=True)
class PlanckEinstein:
    """n ln(1 + c exp(-theta tau)); c is -1 for a vibration"""

    n: float
    theta: float
    c: float = -1.0

    def __call__(self, tau: Jet, delta: Jet) -> Jet:
        return self.n * log(1 + self.c * exp(-self.theta * tau))
