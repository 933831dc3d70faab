"""The Redlich-Kwong equation."""

from dataclasses import dataclass

from .._simd import log
from .ideal_polynomial import IdealPolynomial
from .jet import Jet, log_of_quotient


@dataclass(frozen=True)
class RedlichKwong:
    """p = R T/(v - b) - a/(sqrt(T) v (v + b))"""

    R: float
    ideal: IdealPolynomial
    a: float
    b: float
    J = 1.0

    def alpha(self, T: Jet, rho: Jet) -> Jet:
        attraction = self.a / (self.b * self.R) * T**-1.5 * log(1 + self.b * rho)
        return self.ideal.massieu(T) / -self.R + log_of_quotient(rho, 1 - self.b * rho) - attraction
