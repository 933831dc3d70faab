"""The ideal gas from molecular constants."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from scipy.constants import N_A, R, atm, c, h, k

from .._api.messages import describe
from .._base.codes import Status
from .._runtime.calls import Call, Errors, compute
from . import _spectrum_kernel

_CALORIE, _IT_CALORIE = 4.184, 4.1868
_CHARI_R, _CHARI_R_BTU = 1.98719, 1.98589


@dataclass(frozen=True, eq=False)
class IdealGas:
    """J/(kg K). The entropy is absolute."""

    cv: Any
    cp: Any
    s: Any
    status: Any


def _rigid_entropy(molar_mass: float, moments: Sequence[float], symmetry_number: int, chari: bool) -> float:
    """s/R of translation and rotation at 1 K and 1 atm."""
    if chari:
        translation = 1.5 * math.log(1000 * molar_mass) - 2.298 / _CHARI_R
        return (
            translation + 0.5 * sum(math.log(1e7 * x) for x in moments) - math.log(symmetry_number) + 267.54 / _CHARI_R
        )
    translation = 1.5 * math.log(2 * math.pi * molar_mass / N_A * k / h**2) + math.log(k / atm) + 2.5
    rotors = [math.log(8 * math.pi**2 * moment * k / h**2) for moment in moments]
    if len(rotors) == 3:
        return translation + 0.5 * (math.log(math.pi) + sum(rotors)) + 1.5 - math.log(symmetry_number)
    return translation + sum(rotor + 1 - math.log(symmetry_number) for rotor in rotors)


def from_spectrum(
    T: Any,
    p: Any = atm,
    *,
    molar_mass: float,
    wavenumbers: Sequence[float] = (),
    degeneracies: Sequence[int] | None = None,
    moments_of_inertia: Sequence[float] = (),
    symmetry_number: int = 1,
    anharmonicity: tuple[float, float, float] | None = None,
    constants: Literal["codata", "chari1960"] = "codata",
    errors: Errors = None,
) -> IdealGas:
    """Heat capacities and entropy at T (K) and p (Pa) of a rigid rotor with harmonic vibrations.

    `molar_mass` is in kg/mol and `wavenumbers` in 1/cm. `moments_of_inertia` (kg m2) has three values, one for a linear
    molecule, or none for an atom. `anharmonicity` is Chari's (Z in J/(mol K), theta_x, theta_U in K), and
    `constants="chari1960"` uses his physical constants, which reproduces his CF4.
    """
    counts = [1] * len(wavenumbers) if degeneracies is None else degeneracies
    Z, theta_x, theta_U = anharmonicity or (0.0, 1.0, 1.0)
    positive = [molar_mass, *wavenumbers, *counts, *moments_of_inertia, symmetry_number, theta_x, theta_U]
    for wrong, problem in (
        (len(counts) != len(wavenumbers), "give one degeneracy per wavenumber"),
        (
            not all(0 < x < math.inf for x in positive) or not math.isfinite(Z),
            "molecular constants must be finite and positive",
        ),
        (molar_mass > 1.9, "molar_mass is in kg/mol, such as 0.088 for CF4"),
        (len(moments_of_inertia) not in (0, 1, 3), "give three moments of inertia, one for a linear molecule, or none"),
        (any(x > 1e-41 for x in moments_of_inertia), "moments of inertia are in kg m2, such as 1.5e-45 for CF4"),
        (len(wavenumbers) and not len(moments_of_inertia), "a molecule that vibrates needs its moments of inertia"),
        (constants not in ("codata", "chari1960"), "constants must be 'codata' or 'chari1960'"),
        (constants == "chari1960" and len(moments_of_inertia) != 3, "Chari's constants are for a non-linear molecule"),
    ):
        if wrong:
            raise ValueError(problem)
    chari = constants == "chari1960"
    # Chari's heat capacities are in Btu, and his entropies in calories.
    energies = (
        [_CHARI_R_BTU * _IT_CALORIE, _CHARI_R * _CALORIE, Z * _IT_CALORIE / _CALORIE, Z] if chari else [R, R, Z, Z]
    )
    rigid_cv = {0: 1.5, 1: 2.5, 3: 3.0}[len(moments_of_inertia)]
    rigid_s = _rigid_entropy(molar_mass, moments_of_inertia, symmetry_number, chari)
    modes = np.c_[np.multiply(wavenumbers, 1.4388 if chari else 100 * h * c / k), counts].ravel()
    parameters = [*np.divide(energies, molar_mass), theta_x, theta_U, rigid_cv, rigid_s, atm, *modes]

    def explain(status: Status, inputs: dict[str, float]) -> str:
        span = f"{_spectrum_kernel.T_MIN:g} and {_spectrum_kernel.T_MAX:g} K"
        return f"ideal gas at {describe(inputs)}: T must lie between {span}, and p be positive and finite."

    call = Call({"T": T, "p": p}, errors)
    return IdealGas(
        *call.finish(compute(_spectrum_kernel.properties, parameters, list(call.inputs.values()), 3), explain)
    )
