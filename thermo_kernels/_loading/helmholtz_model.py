"""A multiparameter Helmholtz equation, with the saturation curves that were fitted for it in advance."""

import hashlib
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

from .._models import helmholtz, non_analytic
from .model import Model, new_record, read_info
from .piecewise import Piecewise, polyline
from .section import Section

TauFunction = tuple[float, float, float, float, int]
Block = tuple[float, float, float, int]
_POLYNOMIAL: Block = (0.0, 0.0, 0.0, 0)


def _rows(section: Section, keys: str, optional: str = "") -> list[dict[str, float]]:
    size = len(section.numbers("n"))
    columns = {key: section.numbers(key, size=size) for key in keys.split()}
    columns |= {key: section.numbers(key, [0.0] * size, size=size) for key in optional.split()}
    return [{key: column[i] for key, column in columns.items()} for i in range(size)]


def _separable_terms(residual: Section) -> list[tuple[float, TauFunction, Block, int]]:
    """Each term as its n, its function of tau, its exponential in delta, and its power of delta."""
    terms = []
    for section in residual.sections("power"):  # n delta^d tau^t exp(-g delta^l - gt tau^m)
        has_g = "g" in section
        for row in _rows(section, "n d t l", "g gt m"):
            g = row["g"] if has_g else 1.0
            damped = (row["gt"], row["m"], 0.0, helmholtz.DAMPED) if row["gt"] else (0.0, 0.0, 0.0, helmholtz.PLAIN)
            block = (g, 0.0, 0.0, int(row["l"])) if g and row["l"] else _POLYNOMIAL
            terms.append((row["n"], (row["t"], *damped), block, int(row["d"])))
    for key, kind in (("gaussian", helmholtz.GAUSSIAN), ("gao", helmholtz.GAO)):
        for section in residual.sections(key):
            for row in _rows(section, "n d t eta epsilon beta gamma", "b"):
                block = (0.0, row["eta"], row["epsilon"], 0) if row["eta"] else _POLYNOMIAL
                terms.append((row["n"], (row["t"], row["beta"], row["gamma"], row["b"], kind), block, int(row["d"])))
    return terms


def _fill(c: Any, field: str, rows: list[Any], file: Section) -> int:
    if len(rows) > len(c[field]):
        raise file.error("eos", f"has more than {len(c[field])} {field.replace('_', ' ')}")
    c[field][: len(rows)] = rows
    return len(rows)


def _read_residual(c: Any, file: Section) -> None:
    residual = file.section("residual")
    terms = _separable_terms(residual)
    blocks = list(dict.fromkeys([_POLYNOMIAL] + [block for _, _, block, _ in terms]))
    groups = sorted({(blocks.index(block), d) for _, _, block, d in terms})
    c.block_count = _fill(
        c, "blocks", [(*block, sum(b <= i for b, _ in groups)) for i, block in enumerate(blocks)], file
    )
    exponents = [d for _, d in groups]
    c.highest_power = max(exponents + [block[-1] for block in blocks])
    if c.highest_power > helmholtz.MAX_POWER or min(exponents + [block[-1] for block in blocks]) < 0:
        raise file.error("residual", f"has a power of delta outside 0 to {helmholtz.MAX_POWER}")
    _fill(c, "d", exponents, file)
    _fill(c, "d_float", exponents, file)

    by_function = defaultdict(list)
    for n, function, block, d in terms:
        by_function[function].append((n, groups.index((blocks.index(block), d))))
    uses, ends, started = [], [], set()
    for members in by_function.values():
        for n, group in members:
            uses.append((n, group, group in started))
            started.add(group)
        ends.append(len(uses))
    c.tau_count = _fill(c, "tau_functions", list(by_function), file)
    _fill(c, "uses", uses, file)
    _fill(c, "uses_end", ends, file)
    keys = " ".join(non_analytic.TERM.names or ())
    rows = [tuple(row.values()) for section in residual.sections("non_analytic") for row in _rows(section, keys)]
    c.non_analytic_count = _fill(c, "non_analytic", rows, file)


def _read_ideal(c: Any, file: Section) -> None:
    ideal = file.section("ideal")
    c.s0, c.h0 = -c.R * ideal.number("a1"), c.R * c.T_reducing * ideal.number("a2")
    c.log_tau, c.tau_log_tau = ideal.number("log_tau"), ideal.number("tau_log_tau", 0.0)
    powers = [(row["n"], row["t"]) for section in ideal.sections("power") for row in _rows(section, "n t")]
    c.power_count = _fill(c, "powers", powers, file)
    einstein = [
        (row["n"], row["theta"], sign)
        for key, sign in (("planck_einstein", -1.0), ("planck_einstein_plus", 1.0))
        for section in ideal.sections(key)
        for row in _rows(section, "n theta")
    ]
    c.einstein_count = _fill(c, "einstein", einstein, file)


def read_constants(file: Section) -> Any:
    c = new_record(helmholtz.CONSTANTS)
    eos, molar_mass = file.section("eos"), file.positive("molar_mass_g_mol") / 1000
    eos.text("form")
    c.R, c.J = eos.positive("R_J_mol_K") / molar_mass, 1.0
    c.T_reducing, c.rho_reducing = eos.positive("T_reducing_K"), eos.positive("rho_reducing_mol_m3") * molar_mass
    _read_residual(c, file)
    _read_ideal(c, file)
    return c


def fingerprint(text: str) -> str:
    """Ties fitted curves to the numbers of the file that they were made from: everything from its [range] on."""
    return hashlib.sha256("".join(text[text.find("[range]") :].split()).encode()).hexdigest()


def curves_path(path: Path) -> Path:
    return path.with_suffix(".npz")


def read_helmholtz_model(file: Section, text: str, path: Path) -> Model:
    c = read_constants(file)
    try:
        with np.load(curves_path(path)) as archive:
            fitted = dict(archive)
    except OSError:
        raise file.error("eos.form", f"is 'helmholtz', which needs fitted curves in {curves_path(path).name}") from None
    if fitted["fingerprint"] != fingerprint(text):
        raise file.error("eos", f"has changed since {curves_path(path).name} was fitted")
    T_critical, p_critical, rho_critical, rho_max = map(float, fitted["limits"])
    info, caveats = read_info(file, T_critical, p_critical), file.texts("caveats")
    for melting in file.sections("melting"):  # already part of the fitted ceiling
        melting.numbers("T_K"), melting.numbers("p_Pa")
    file.refuse_unknown_keys()
    return Model(
        info=info,
        caveats=caveats,
        constants=c,
        R=float(c.R),
        rho_critical=rho_critical,
        rho_max=rho_max,
        T_dome=T_critical,
        T_sat=T_critical,
        by_T=Piecewise(fitted["by_T_edges"], fitted["by_T"]),
        by_p=Piecewise(fitted["by_p_edges"], fitted["by_p"]),
        ceiling=polyline(*fitted["ceiling"]) if fitted["ceiling"].size else None,
    )
