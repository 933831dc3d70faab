"""The ideal gas of the historical sources."""

from dataclasses import dataclass

from .._simd import log
from .jet import Jet


@dataclass(frozen=True)
class IdealPolynomial:
    """cv = c0 + c1 T + c2 T^2 + c3 T^3 + cf/T^2, and the constants that integrating it to u and s leaves open."""

    c: tuple[float, ...]
    cf: float
    u0: float
    s0: float

    def massieu(self, T: Jet) -> Jet:
        """s - u/T, without the part that depends on the volume."""
        total = self.s0 + self.c[0] * (log(T) - 1) - self.u0 / T + self.cf / 2 * T**-2
        return sum((c / (n * (n + 1)) * T**n for n, c in enumerate(self.c) if n and c), total)
