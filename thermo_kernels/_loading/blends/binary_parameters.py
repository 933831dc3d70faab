"""Finding the parameters of pairs of fluids, and combining pure equations into a `Mixture` with them.

A pair's parameters are the user's if any are given, or else the published ones, or else an estimate.
"""

import functools
import itertools
import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ..._models.helmholtz import Helmholtz
from ..._models.mixture import Mixture, Reducing
from ..._models.terms import Gaussian, Power, Term
from ..model import Model

DATA = Path(__file__).parents[2] / "data" / "mixture"
Row = dict[str, Any]

PARAMETERS = ("beta_T", "gamma_T", "beta_v", "gamma_v")
"""The reducing parameters of Kunz and Wagner (2012), as a user names them."""
GivenPairs = tuple[tuple[str, str, tuple[float, ...]], ...]
"""For each pair that a user gives, the usual names of its two fluids and the values of `PARAMETERS`.

Stored pickles hold these tuples, so their layout may not change.
"""

GERG = "gerg2008"

# These stand where a published pair has the key of its source.
ESTIMATED = "an estimate after Lemmon and McLinden 2001"
_GIVEN = "the user"


class Component(NamedTuple):
    """A pure fluid of a blend, with the CAS number by which its pairs are found."""

    model: Model
    cas: str
    family: str = "mixture"
    """Whose pairs it takes: 'mixture' for those of the reference equations, or GERG."""


def _reducing_row(source: str, beta_T: float, gamma_T: float, beta_v: float, gamma_v: float) -> Row:
    """The row of a pair that has no departure function, with the keys of the published rows."""
    return {"BibTeX": source, "betaT": beta_T, "gammaT": gamma_T, "betaV": beta_v, "gammaV": gamma_v, "F": 0.0}


def estimated_pairs() -> list[Row]:
    """The rows of the pairs for which nothing is published. Only their gamma_T is estimated."""
    rows = json.loads((DATA / "estimated_pairs.json").read_text(encoding="utf-8"))
    return [row | _reducing_row(ESTIMATED, 1.0, row["gammaT"], 1.0, 1.0) for row in rows]


@functools.cache
def gerg_data() -> Row:
    return json.loads((DATA / "gerg2008.json").read_text(encoding="utf-8"))


@functools.cache
def _pairs(family: str = "mixture") -> dict[frozenset[str], Row]:
    """The row of each pair of CAS numbers. Where a pair occurs twice, the later row is the newer model, and wins."""
    if family == GERG:
        rows = [row | {"BibTeX": "Kunz-JCED-2012"} for row in gerg_data()["pairs"]]
    else:
        rows = estimated_pairs() + json.loads((DATA / "binary_pairs.json").read_text(encoding="utf-8"))
    return {frozenset((row["CAS1"], row["CAS2"])): row for row in rows}


@functools.cache
def _departure_functions(family: str) -> dict[str, Row]:
    if family == GERG:
        return {row["Name"]: row for row in gerg_data()["departure_functions"]}
    return {row["Name"]: row for row in json.loads((DATA / "departure_functions.json").read_text(encoding="utf-8"))}


def has_pair(first: str, second: str) -> bool:
    """Whether there are published or estimated parameters for the fluids with these two CAS numbers."""
    return frozenset((first, second)) in _pairs()


def published_pair(first: str, second: str) -> Row:
    """The published row for these two CAS numbers, in either order. It is empty if there is none."""
    row = _pairs().get(frozenset((first, second)), {})
    return {} if row.get("BibTeX") == ESTIMATED else row


def _departure_terms(function: Row, F: float) -> Iterator[Term]:
    """The terms of a departure function times its weight F, in the forms that `_models.terms` has."""
    columns = {key: values for key, values in function.items() if isinstance(values, list) and key != "aliases"}
    for k, values in enumerate(zip(*columns.values(), strict=True)):
        row = dict(zip(columns, map(float, values), strict=True))
        n, d, t = F * row["n"], row["d"], row["t"]
        if function["type"] == "Exponential" or k < function["Npower"]:
            yield Power(n, d, t, row.get("l", 0.0), float(row.get("l", 0) > 0))
            continue
        eta, epsilon, beta, gamma = (row[key] for key in ("eta", "epsilon", "beta", "gamma"))
        if function["type"] != "GERG-2008":
            yield Gaussian(n, d, t, eta, epsilon, beta, gamma)
        elif eta:  # completing the square takes GERG's factor exp(-beta (delta - gamma)) into the Gaussian
            centre = epsilon - beta / (2 * eta)
            yield Gaussian(n * math.exp(eta * (centre**2 - epsilon**2) + beta * gamma), d, t, eta, centre, 0.0, 0.0)
        else:
            yield Power(n * math.exp(beta * gamma), d, t, 1.0, beta)


def _rows(components: Sequence[Component], given: GivenPairs) -> Iterator[tuple[int, int, Row]]:
    """Yield each pair's two indexes and its row. The indexes are in the row's order, for beta is not symmetric."""
    cas = {component.model.info.name: component.cas for component in components}
    given_rows = {
        frozenset((cas[first], cas[second])): {"CAS1": cas[first]} | _reducing_row(_GIVEN, *values)
        for first, second, values in given
        if first in cas and second in cas
    }
    for i, j in itertools.combinations(range(len(components)), 2):
        pair = frozenset((components[i].cas, components[j].cas))
        row = given_rows.get(pair) or _pairs(components[i].family)[pair]
        yield (i, j, row) if row["CAS1"] == components[i].cas else (j, i, row)


def sources_of(components: Sequence[Component], given: GivenPairs = ()) -> str:
    """The sources of the pairs' parameters, by first author, journal and year."""
    return "; ".join(sorted({row["BibTeX"].replace("-", " ") for _, _, row in _rows(components, given)}))


def pair_caveats(components: Sequence[Component], given: GivenPairs = ()) -> list[str]:
    """Tell the user which pairs are estimated, which are given, and which published ones have no departure function."""
    names = [component.model.info.name for component in components]
    sources = {f"{names[i]}/{names[j]}": row["BibTeX"] for i, j, row in _rows(components, given) if not row["F"]}
    caveats = []
    if pairs := ", ".join(pair for pair, source in sources.items() if source == ESTIMATED):
        caveats.append(
            f"The parameters of these pairs are estimates, not fits to measurements: {pairs}. The named blends that "
            "use such estimates are within 1.5 K of their published normal bubble and dew points. Other properties "
            "and other compositions are unchecked, and may be much less accurate."
        )
    if pairs := ", ".join(pair for pair, source in sources.items() if source == _GIVEN):
        caveats.append(f"These pairs have the reducing parameters that you gave, and no departure function: {pairs}.")
    if pairs := ", ".join(pair for pair, source in sources.items() if source not in (ESTIMATED, _GIVEN)):
        caveats.append(f"These pairs have reducing parameters alone, and are less accurate: {pairs}.")
    return caveats


def mixture_of(components: Sequence[Component], given: GivenPairs = ()) -> Mixture:
    """Combine the components' equations with their pairs' reducing and departure functions."""
    models, family = [component.model for component in components], components[0].family
    equations = tuple(model.equation for model in models if isinstance(model.equation, Helmholtz))
    M = tuple(model.info.molar_mass for model in models)
    T = tuple(pure.T_reducing for pure in equations)
    v = tuple(M_i / pure.rho_reducing for M_i, pure in zip(M, equations, strict=True))
    T_pairs, v_pairs, departures = [], [], []
    for i, j, row in _rows(components, given):
        if "xi" in row:  # the form of Lemmon and Jacobsen, which is that of Kunz and Wagner with beta = 1
            T_pairs.append((i, j, (T[i] + T[j] + row["xi"]) / 2, 1.0))
            v_pairs.append((i, j, (v[i] + v[j] + row["zeta"]) / 2, 1.0))
        else:
            v_mean = (v[i] ** (1 / 3) + v[j] ** (1 / 3)) ** 3 / 8
            T_pairs.append((i, j, row["betaT"] * row["gammaT"] * math.sqrt(T[i] * T[j]), row["betaT"]))
            v_pairs.append((i, j, row["betaV"] * row["gammaV"] * v_mean, row["betaV"]))
        if row["F"]:
            departures.append((i, j, tuple(_departure_terms(_departure_functions(family)[row["function"]], row["F"]))))
    mixture = Mixture(equations, M, Reducing(T, tuple(T_pairs)), Reducing(v, tuple(v_pairs)), tuple(departures))
    return replace(mixture, R=gerg_data()["R_J_mol_K"]) if family == GERG else mixture
