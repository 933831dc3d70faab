"""Mixtures of Helmholtz equations, in the form of Kunz and Wagner (2012). Here amounts are moles, and x mole fractions.

ar = sum x_i ar_i(tau, delta) + sum x_i x_j ar_ij(tau, delta),   tau = Tr(x)/T,   delta = rho vr(x)
a0 = sum x_i (ln(x_i rho vr_i) + (R_i/R) g_i(Tr_i/T)),           g_i being the pure ideal terms
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from .._simd import Real, log
from .helmholtz import Helmholtz, sum_of_terms
from .jet import variables
from .terms import LogTau, PlanckEinstein, Power, Term

R = 8.31446261815324
Fractions = Any
"""A `Real` for each component: a sequence, or the first axis of an array."""


@dataclass(frozen=True)
class Reducing:
    """Y = sum x_i^2 Y_i + sum 2 x_i x_j Y_ij (x_i + x_j) / (b^2 x_i + x_j)"""

    pure: tuple[float, ...]
    pairs: tuple[tuple[int, int, float, float], ...]
    """i, j, Y_ij and b."""

    def __call__(self, x: Fractions) -> Real:
        cross = (2 * Y * x[i] * x[j] * (x[i] + x[j]) / (b * b * x[i] + x[j]) for i, j, Y, b in self.pairs)
        return sum(x_i * x_i * Y for x_i, Y in zip(x, self.pure, strict=True)) + sum(cross)

    def slopes(self, x: Fractions) -> list[Real]:
        slopes = [2 * Y * x_i for x_i, Y in zip(x, self.pure, strict=True)]
        for i, j, Y, b in self.pairs:
            weight = 1 / (b * b * x[i] + x[j])
            ratio = (x[i] + x[j]) * weight
            slopes[i] = slopes[i] + 2 * Y * x[j] * (ratio + x[i] * weight * (1 - b * b * ratio))
            slopes[j] = slopes[j] + 2 * Y * x[i] * (ratio + x[j] * weight * (1 - ratio))
        return slopes


@dataclass(frozen=True)
class Mixture:
    equations: tuple[Helmholtz, ...]
    molar_masses: tuple[float, ...]
    T_reducing: Reducing
    v_reducing: Reducing
    departures: tuple[tuple[int, int, tuple[Term, ...]], ...]
    """i, j and the terms of ar_ij."""
    R: float = R
    """The molar gas constant. GERG-2008 has an older one."""

    def molar_mass(self, x: Fractions) -> Real:
        return sum(x_i * M for x_i, M in zip(x, self.molar_masses, strict=True))

    def at_composition(self, x: Sequence[float]) -> Helmholtz:
        """One phase of fixed composition is a single, longer equation."""
        T_r, v_r, M = self.T_reducing(x), self.v_reducing(x), self.molar_mass(x)
        ideal: list[Any] = []
        for x_i, pure, M_i, v_i in zip(x, self.equations, self.molar_masses, self.v_reducing.pure, strict=True):
            ideal.append((x_i, Power(math.log(x_i * v_i / v_r), 0, 0)))
            ideal += [(x_i * pure.R * M_i / self.R, term) for term in _rescaled(pure.ideal, pure.T_reducing / T_r)]
        residual = [(x_i, term) for x_i, pure in zip(x, self.equations, strict=True) for term in pure.residual]
        residual += [(x[i] * x[j], term) for i, j, terms in self.departures for term in terms]
        return Helmholtz(self.R / M, T_r, M / v_r, _merged(ideal), _merged(residual))


def _rescaled(ideal: Iterable[Term], c: float) -> Iterator[Term]:
    """The same functions of c tau, as terms in tau."""
    for term in ideal:
        if isinstance(term, PlanckEinstein):
            yield replace(term, theta=c * term.theta)
        elif isinstance(term, Power | LogTau):
            yield replace(term, n=term.n * c**term.t)
            if isinstance(term, LogTau):
                yield Power(term.n * c**term.t * math.log(c), 0, term.t)
        else:
            raise TypeError(f"{term} is no term of an ideal gas")


def _merged(weighted: Iterable[tuple[float, Any]]) -> tuple[Term, ...]:
    sums: dict[Any, float] = {}
    for weight, term in weighted:
        form = replace(term, n=1.0)
        sums[form] = sums.get(form, 0.0) + weight * term.n
    return tuple(replace(form, n=n) for form, n in sums.items() if n)


def phase(mixture: Mixture, T: Real, rho: Real, *x: Real) -> Sequence[Real]:
    """Z, h/(R T) and s/R; then for each component ln(f_i / (x_i rho R T)), f_i being its fugacity."""
    T_jet, rho_jet = variables(T, rho, (1, 0), (0, 1))
    T_r, v_r = mixture.T_reducing(x), mixture.v_reducing(x)
    tau, delta = T_jet**-1 * T_r, rho_jet * v_r
    parts = [sum_of_terms(pure.residual, tau, delta) for pure in mixture.equations]
    ar: Any = sum(part * x_i for part, x_i in zip(parts, x, strict=True))
    by_x = [part.value for part in parts]
    for i, j, terms in mixture.departures:
        part = sum_of_terms(terms, tau, delta)
        ar, by_x[i], by_x[j] = ar + part * (x[i] * x[j]), by_x[i] + x[j] * part.value, by_x[j] + x[i] * part.value
    slopes = zip(by_x, mixture.v_reducing.slopes(x), mixture.T_reducing.slopes(x), strict=True)
    G = [direct + ar[1, 0] / v_r * v_slope + ar[0, 1] / T_r * T_slope for direct, v_slope, T_slope in slopes]
    common = ar.value + ar[1, 0] - sum(x_i * G_i for x_i, G_i in zip(x, G, strict=True))
    a = ar
    for x_i, pure, M_i, v_i in zip(x, mixture.equations, mixture.molar_masses, mixture.v_reducing.pure, strict=True):
        ideal = sum_of_terms(pure.ideal, pure.T_reducing / T_jet, delta) * (pure.R * M_i / mixture.R)
        a = a + (ideal + log(x_i * rho * v_i)) * x_i
    return 1 + ar[1, 0], 1 + ar[1, 0] + a[0, 1], a[0, 1] - a.value, *(common + G_i for G_i in G)
