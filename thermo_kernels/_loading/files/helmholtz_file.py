"""Reading the file of a multiparameter Helmholtz equation, and the curves that were fitted for it in advance.

`tools.fit_saturation` writes those curves into an .npz file beside the TOML file.
"""

import hashlib
import zipfile
from pathlib import Path

import numpy as np

from ..._boundaries.pure.boundary import PureBoundary
from ..._fitting.piecewise import Piecewise, polyline
from ..._models.helmholtz import Helmholtz
from ..._models.terms import Gao, Gaussian, LogTau, NonAnalytic, PlanckEinstein, Power, Term
from ..model import Model, read_info
from .section import Section


def _rows(parent: Section, name: str, keys: str, **defaults: float) -> list[dict[str, float]]:
    """Read every table of this name, and turn its parallel lists into one dictionary for each term."""
    rows = []
    for section in parent.sections(name):
        size = len(section.numbers("n"))
        columns = {key: section.numbers(key, size=size) for key in keys.split()}
        columns |= {key: section.numbers(key, [value] * size, size=size) for key, value in defaults.items()}
        rows += [{key: column[i] for key, column in columns.items()} for i in range(size)]
    return rows


def _residual_terms(residual: Section) -> tuple[Term, ...]:
    gaussian_keys = "n d t eta epsilon beta gamma"
    return (
        *(
            Power(**row | {"g": row["g"] * (row["l"] != 0)})
            for row in _rows(residual, "power", "n d t l", g=1, gt=0, m=0)
        ),
        *(
            Gaussian(*(row[key] for key in gaussian_keys.split()))
            for row in _rows(residual, "gaussian", gaussian_keys, b=0)
        ),
        *(Gao(**row) for row in _rows(residual, "gao", gaussian_keys, b=0)),
        *(NonAnalytic(**row) for row in _rows(residual, "non_analytic", "n a b beta A B C D")),
    )


def _ideal_terms(ideal: Section) -> tuple[Term, ...]:
    terms: list[Term] = [
        Power(ideal.number("a1"), 0, 0),
        Power(ideal.number("a2"), 0, 1),
        LogTau(ideal.number("log_tau")),
        LogTau(ideal.number("tau_log_tau", 0.0), 1),
        *(Power(d=0, **row) for row in _rows(ideal, "power", "n t")),
        *(PlanckEinstein(**row) for row in _rows(ideal, "planck_einstein", "n theta")),
        *(PlanckEinstein(**row) for row in _rows(ideal, "planck_einstein_plus", "n theta", c=1)),
    ]
    return tuple(term for term in terms if term.n)


def read_equation(file: Section) -> Helmholtz:
    eos, molar_mass = file.section("eos"), file.positive("molar_mass_g_mol") / 1000
    eos.text("form")
    return Helmholtz(
        R=eos.positive("R_J_mol_K") / molar_mass,
        T_reducing=eos.positive("T_reducing_K"),
        rho_reducing=eos.positive("rho_reducing_mol_m3") * molar_mass,
        ideal=_ideal_terms(file.section("ideal")),
        residual=_residual_terms(file.section("residual")),
    )


def lowest_saturation(file: Section) -> float:
    """The temperature at which the dome starts. It is T_min unless the file says otherwise."""
    limits = file.section("range")
    return limits.positive("T_saturation_min_K", limits.positive("T_min_K"))


def fingerprint(text: str) -> str:
    """A hash of the file from its [range] on. It shows whether the fitted curves were made from these numbers."""
    return hashlib.sha256("".join(text[text.find("[range]") :].split()).encode()).hexdigest()


def curves_path(path: Path) -> Path:
    return path.with_suffix(".npz")


def read_helmholtz_model(file: Section, text: str, path: Path) -> Model:
    equation = read_equation(file)
    try:
        with np.load(curves_path(path)) as archive:
            fitted = dict(archive)
    except (OSError, ValueError, EOFError, zipfile.BadZipFile):
        raise file.error("eos.form", f"is 'helmholtz', which needs fitted curves in {curves_path(path).name}") from None
    if fitted["fingerprint"] != fingerprint(text):
        raise file.error("eos", f"has changed since {curves_path(path).name} was fitted")
    T_critical, p_critical, rho_critical, rho_max = map(float, fitted["limits"])
    info, caveats = read_info(file, T_critical, p_critical), file.texts("caveats")
    # Only the fit uses these tables. They are read here so that their keys are checked, and count as known.
    for melting in (*file.sections("melting"), *file.sections("melting_floor")):
        melting.numbers("T_K"), melting.numbers("p_Pa")
    for pressures in file.sections("saturation"):
        for key in ("T_critical_K", "rho_critical_mol_m3", "bent_above", "T_reducing_K", "p_reducing_Pa"):
            pressures.positive(key)
        for key in ("bubble_n", "bubble_t", "dew_n", "dew_t"):
            pressures.numbers(key)
    by_T, by_p = (Piecewise(fitted[f"{name}_edges"], fitted[name]) for name in ("by_T", "by_p"))
    boundary = PureBoundary(by_T, by_p, T_min=lowest_saturation(file), T_dome=T_critical, T_sat=T_critical)
    file.refuse_unknown_keys()
    melting_line, ice_line = fitted["ceiling"], fitted.get("floor")  # their keys in stored files
    return Model(
        info,
        caveats,
        equation,
        boundary,
        rho_critical,
        rho_max,
        melting_line=polyline(*melting_line) if melting_line.size else None,
        ice_line=polyline(*ice_line) if ice_line is not None else None,
        can_extrapolate=True,
    )
