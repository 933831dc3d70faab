"""Expansions and the ideal gas from a spectrum, against what a user would otherwise write."""

from typing import Any

import numpy as np

import thermo_kernels as tk
from thermo_kernels import expansion, ideal_gas

from ..peers import coolprop
from ..timing import Comparison, Work

RATIOS = np.geomspace(1.01, 100, 10**6)


def _frozen() -> tuple[Work, Work]:
    """The peer is Newton's method in NumPy on the mixture's cubic cp(T)."""
    mixture, T_fit = {"R12": 0.4, "argon": 0.6}, np.linspace(250, 600, 4)
    chamber = expansion.frozen(mixture, T0=T_fit, p0=5e5, pressure_ratio=1.0)
    cp, R = np.polynomial.Polynomial.fit(T_fit, chamber.cp, 3).convert(), 5e5 / (chamber.rho[0] * T_fit[0])
    h, s = cp.integ(), np.polynomial.Polynomial(cp.coef[1:]).integ()

    def in_numpy() -> Any:
        T, target = np.full(RATIOS.size, 600.0), cp.coef[0] * np.log(600) + s(600) - R * np.log(RATIOS)
        for _ in range(4):
            T = T * np.exp((target - cp.coef[0] * np.log(T) - s(T)) / cp(T))
        heat, velocity, rho = cp(T), np.sqrt(2 * (h(600) - h(T))), 5e5 / (RATIOS * R * T)
        return velocity / np.sqrt(heat / (heat - R) * R * T), 1 / (rho * velocity)

    return Work(lambda: expansion.frozen(mixture, T0=600, p0=5e5, pressure_ratio=RATIOS), RATIOS.size), Work(
        in_numpy, RATIOS.size
    )


def _real() -> tuple[Work, Work]:
    CP = coolprop()
    s, p = CP.PropsSI("S", "T", 450, "P", 2e6, "R134a"), 2e6 / RATIOS[::1000]
    ours = Work(lambda: expansion.real(tk.fluid("R134a"), T0=450, p0=2e6, pressure_ratio=RATIOS), RATIOS.size)
    return ours, Work(lambda: CP.PropsSI(["T", "D", "H", "C", "O", "A"], "P", p, "S", s, "R134a"), p.size)


def _spectrum() -> tuple[Work, Work]:
    T, wavenumbers, counts = np.linspace(100, 1000, 10**6), [435.0, 628.0, 908.0, 1281.0], [2, 3, 1, 3]
    molecule: dict[str, Any] = {"molar_mass": 0.088, "moments_of_inertia": [1.48e-45] * 3, "symmetry_number": 12}

    def in_numpy() -> Any:
        cv, s = 3.0, 4 * np.log(T)
        for wavenumber, count in zip(wavenumbers, counts, strict=True):
            x = 1.4388 * wavenumber / T
            e = np.exp(-x)
            energy = x * e / (1 - e)
            cv, s = cv + count * energy * x / (1 - e), s + count * (energy - np.log(1 - e))
        return 94.5 * cv, 94.5 * (cv + 1), 94.5 * s

    ours = Work(lambda: ideal_gas.from_spectrum(T, wavenumbers=wavenumbers, degeneracies=counts, **molecule), T.size)
    return ours, Work(in_numpy, T.size)


COMPARISONS = [
    Comparison("frozen expansion, R12 and argon : Newton's method in NumPy", _frozen, rounds=5),
    Comparison("real expansion, R134a : PropsSI arrays", _real, rounds=5),
    Comparison("ideal gas from a spectrum, CF4 : the formulas in NumPy", _spectrum, rounds=5),
]
