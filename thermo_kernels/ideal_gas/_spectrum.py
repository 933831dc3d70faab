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
    """An ideal gas, as `from_spectrum` returns it.

    Attributes
    ----------
    cv, cp : float or array
        The heat capacities, J/(kg K).
    s : float or array
        The absolute entropy, J/(kg K).
    status : Status or array of int8
        `Status.OK`, or why the values are NaN.

    Examples
    --------
    >>> from thermo_kernels import ideal_gas
    >>> argon = ideal_gas.from_spectrum(298.15, 1e5, molar_mass=0.039948)
    >>> print(f"cp/cv = {argon.cp / argon.cv:.3f}, s = {0.039948 * argon.s:.2f} J/(mol K)")
    cp/cv = 1.667, s = 154.85 J/(mol K)
    """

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
    """Compute the heat capacities and the entropy of an ideal gas of rigid molecules with harmonic vibrations.

    Parameters
    ----------
    T : float or array
        From 1 to 100,000 K.
    p : float or array, optional
        In Pa. It changes only the entropy. The default is 1 atm.
    molar_mass : float
        kg/mol.
    wavenumbers : list of float, optional
        Those of the fundamental vibrations, 1/cm.
    degeneracies : list of int, optional
        How many vibrations have each wavenumber. The default is one.
    moments_of_inertia : list of float, optional
        The principal moments, kg m2. Give three, or one for a linear molecule, or none for an atom.
    symmetry_number : int, optional
        The number of rotations that leave the molecule looking the same: 2 for N2, and 12 for CF4.
    anharmonicity : tuple of float, optional
        The constants of Chari's correction: Z in J/(mol K), then theta_x and theta_U in K.
    constants : {'codata', 'chari1960'}, optional
        The physical constants. Chari's own reproduce his tables of CF4.
    errors : {None, 'raise', 'nan'}, optional
        By default a bad state raises `StateError`, and in an array it is NaN with one `StateWarning`. 'raise' always
        raises, and 'nan' gives NaN without a warning.

    Returns
    -------
    IdealGas
        cv, cp and the absolute entropy s, in J/(kg K).

    Examples
    --------
    >>> from thermo_kernels import ideal_gas
    >>> nitrogen = ideal_gas.from_spectrum(
    ...     [300.0, 1000.0], molar_mass=0.0280134, wavenumbers=[2330], moments_of_inertia=[1.407e-46], symmetry_number=2
    ... )
    >>> nitrogen.cp.round()
    array([1039., 1164.])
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
