"""Fluids by chemical name and CAS number."""

import re
import tomllib
from collections import Counter

import CoolProp.CoolProp as CP
import pytest

import thermo_kernels as tk
from thermo_kernels._api.names import DATA, cas_number, find, synonyms_of

PURE = sorted({info.name for info in tk.fluids() if info.model == "helmholtz"} | {"R13B1"})
ATOMIC_MASS = {"C": 12.011, "H": 1.008, "O": 15.999, "F": 18.998, "Cl": 35.453, "Br": 79.904, "I": 126.904}
ATOMIC_MASS |= {"Kr": 83.798, "Ne": 20.180}
HALOGENS = {"fluoro": "F", "chloro": "Cl", "bromo": "Br", "iodo": "I"}
MULTIPLES = {"": 1, "di": 2, "tri": 3, "tetra": 4, "penta": 5, "hexa": 6, "hepta": 7, "octa": 8}
CARBONS = {"meth": 1, "eth": 2, "prop": 3, "but": 4}


@pytest.mark.parametrize(
    ("spelling", "name"),
    [
        ("steam", "Water"),
        ("R1233zd", "R1233zd(E)"),
        ("R-1224yd", "R1224YDZ"),
        ("Difluoromethane", "R32"),
        ("1,1,1,2-Tetrafluoroethane", "R134a"),
        ("HFO-1234yf", "R1234yf"),
        ("sulphur hexafluoride", "SulfurHexafluoride"),
        ("7664-41-7", "ammonia"),
        ("75-63-8", "R13B1"),
    ],
)
def test_a_synonym_gives_the_same_fluid_and_is_no_alias(spelling, name):
    assert tk.fluid(spelling) is tk.fluid(name)
    assert spelling.casefold() not in [alias.casefold() for alias in tk.fluid(name).aliases]


def test_every_pure_fluid_has_an_entry_and_every_synonym_finds_its_own_fluid():
    assert sorted(tomllib.loads((DATA / "synonyms.toml").read_text(encoding="utf-8"))) == sorted(
        [*PURE, "R507A", "R509A"]
    )
    for name in PURE:
        assert {find(synonym, None).name for synonym in synonyms_of(name)} == {name}


def test_cas_numbers_are_coolprops_and_their_check_digits_hold():
    for name in PURE:
        assert name == "R13B1" or cas_number(name) == CP.get_fluid_param_string(name, "CAS")
        *digits, check = map(int, re.findall(r"\d", cas_number(name)))
        assert sum(place * digit for place, digit in enumerate(reversed(digits), 1)) % 10 == check
    assert (cas_number("steam"), cas_number("R508B")) == ("7732-18-5", None)


def atoms_in(synonym):
    """Of a formula, or of a halogenated alkane or alkene by its systematic name; None for any other name."""
    atoms, element = Counter(), "|".join(sorted(ATOMIC_MASS, key=len, reverse=True))
    if re.fullmatch(rf"(?:(?:{element})\d*)+", synonym):
        for symbol, count in re.findall(rf"({element})(\d*)", synonym):
            atoms[symbol] += int(count or 1)
        return atoms
    group = rf"({'|'.join(MULTIPLES)})({'|'.join(HALOGENS)})"
    letters = re.sub(r"^(cis|trans|\([EZ]\))|[\d,-]", "", synonym)
    if not (match := re.fullmatch(rf"(?:{group})+({'|'.join(CARBONS)})(ane|ene|ylene)", letters)):
        return None
    for multiple, halogen in re.findall(group, letters):
        atoms[HALOGENS[halogen]] += MULTIPLES[multiple]
    carbons = CARBONS[match[3]]
    return atoms + Counter(C=carbons, H=2 * carbons + 2 * (match[4] == "ane") - atoms.total())


def test_formulas_and_systematic_names_add_up_to_the_molar_mass():
    parsed = [(name, atoms) for name in PURE for synonym in synonyms_of(name) if (atoms := atoms_in(synonym))]
    assert len(parsed) > 70
    for name, atoms in parsed:
        grams = sum(ATOMIC_MASS[symbol] * count for symbol, count in atoms.items())
        assert grams == pytest.approx(1000 * find(name, None).molar_mass, rel=3e-4), name


@pytest.mark.parametrize(
    ("spelling", "hints"),
    [
        ("R1336mzz", ["R1336mzz(E)", "R1336mzz(Z)"]),
        ("1,3,3,3-tetrafluoropropene", ["R1234ze(E)", "R1234ze(Z)"]),
        ("pentafluoropropane", ["R245ca", "R245fa"]),
        ("xylene", ["m-Xylene", "o-Xylene", "p-Xylene"]),
        ("tetrafluoroethane", ["R134a"]),
        ("R1233zd(Z)", ["R1233zd"]),
        ("R134", ["R134a"]),
        ("difluormethane", ["'difluoromethane' (R32)"]),
        ("75-10-6", ["that CAS number"]),
    ],
)
def test_an_ambiguous_or_unknown_name_is_refused_with_the_candidates(spelling, hints):
    with pytest.raises(tk.UnknownFluidError) as caught:
        tk.fluid(spelling)
    advice = str(caught.value).partition("'. ")[2]
    assert all(hint in advice for hint in hints), advice
