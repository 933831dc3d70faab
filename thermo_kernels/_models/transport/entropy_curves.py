"""The curves F(s) of `residual_entropy`, where s is the negated residual entropy over R."""

from dataclasses import dataclass

from ..._simd import Real, where
from .functions import power_sum


@dataclass(frozen=True)
class EntropyCurve:
    """F = sum n (s/xi)^t"""

    n: tuple[float, ...]
    t: tuple[float, ...]
    xi: float = 1.0

    def F(self, s: Real) -> Real:
        return power_sum(s, [n / self.xi**t for n, t in zip(self.n, self.t, strict=True)], self.t)


@dataclass(frozen=True, kw_only=True)
class InMixtures(EntropyCurve):
    """What a fluid brings to the mu or k of a mixture, whose states may lie far outside its own range."""

    s_max: float
    """The greatest s of the pure fluid. Beyond it a polynomial would run wild, so F goes on as a straight line."""
    T_low: float
    T_high: float
    """Between these, the fluid's correlation for the dilute gas is sound."""
    xi0: float = 1.94e-10
    Gamma: float = 0.0496
    qD: float = 2e9
    """For a conductivity, the constants of `OlchowySengers`."""

    def F(self, s: Real) -> Real:
        end = float(super().F(self.s_max))
        slope = sum(n * t * (self.s_max / self.xi) ** t for n, t in zip(self.n, self.t, strict=True)) / self.s_max
        return where(s > self.s_max, end + max(slope, 0.0) * (s - self.s_max), super().F(s))
