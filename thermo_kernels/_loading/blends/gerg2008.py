"""The pure fluids of GERG-2008 (Kunz and Wagner 2012), which has shorter equations and molar masses of its own."""

from dataclasses import replace

from ..._models.helmholtz import Helmholtz
from ..._models.terms import LogTau, PlanckEinstein, Power, Term
from .binary_parameters import GERG, Component, Row, gerg_data

SOURCE = "GERG-2008: Kunz and Wagner, J. Chem. Eng. Data 57, 3032 (2012), with the numbers of NIST's AGA8 code"
_EXTENDED_RANGE = {"T_min": 60.0, "T_max": 700.0, "p_max": 70e6}


def fluids_by_cas() -> dict[str, Row]:
    return {row["CAS"]: row for row in gerg_data()["fluids"]}


def _equation(row: Row, molar_mass: float) -> Helmholtz:
    ideal, residual = row["ideal"], row["residual"]
    terms: list[Term] = [Power(ideal["a1"], 0, 0), Power(ideal["a2"], 0, 1), LogTau(ideal["log_tau"])]
    for key, sign in (("planck_einstein", -1.0), ("planck_einstein_plus", 1.0)):
        terms += [PlanckEinstein(n, theta, sign) for n, theta in zip(ideal[key]["n"], ideal[key]["theta"], strict=True)]
    columns = zip(*(residual[key] for key in "ndtl"), strict=True)
    powers = tuple(Power(n, d, t, decay, float(decay > 0)) for n, d, t, decay in columns)
    rho_reducing = row["rho_reducing_mol_m3"] * molar_mass
    return Helmholtz(gerg_data()["R_J_mol_K"] / molar_mass, row["T_reducing_K"], rho_reducing, tuple(terms), powers)


def in_gerg(reference: Component) -> Component:
    """The same fluid with GERG's equation, molar mass and range. Its saturation curves remain, for initial guesses."""
    row = fluids_by_cas()[reference.cas]
    molar_mass = row["molar_mass_g_mol"] / 1000
    info = replace(reference.model.info, molar_mass=molar_mass, **_EXTENDED_RANGE)  # type: ignore[arg-type]
    return Component(replace(reference.model, info=info, equation=_equation(row, molar_mass)), reference.cas, GERG)
