"""Seeded random sequences of `AbstractState` calls, through both libraries."""

import pickle

import CoolProp.CoolProp as CP
import numpy as np
import pytest

from thermo_kernels.compat import CoolProp

PAIRS = """P T, Dmass T, Dmolar T, Hmass P, Hmolar P, P Smass, P Smolar, P Umass, Dmass P, Smass T, Hmass Smass,
Dmass Hmass, Dmolar Smolar, Dmass Umass, P Q, Q T, P Qmass""".replace("\n", " ").split(", ")
EVERYWHERE = "T p Q rhomass rhomolar hmass hmolar smass smolar umass umolar phase molar_mass gas_constant Tmax cp0molar"
ONE_PHASE = """cpmass cpmolar cvmass cvmolar speed_sound compressibility_factor isobaric_expansion_coefficient gibbsmass
isothermal_compressibility helmholtzmolar fundamental_derivative_of_gas_dynamics tau delta"""
VARIABLES = ["T", "P", "Dmass", "Hmolar", "Smass"]


def key(name):
    return getattr(CP, f"i{name}")


def random_state(rng, guide, mixture):
    """Puts `guide` in a liquid, wet, gaseous or supercritical state, and gives the phase that may be imposed."""
    T_top = 305.0 if mixture else 0.97 * guide.T_critical()  # above 2 MPa CoolProp fails on a mixture at times
    T = rng.uniform(max(0.65 * T_top, guide.Tmin() + 15), T_top)
    region = rng.choice(["liquid", "wet", "gas", "hot"])
    guide.update(CP.QT_INPUTS, int(region != "liquid"), T)
    p, phase = guide.p(), {"liquid": CP.iphase_liquid, "gas": CP.iphase_gas}.get(region)
    if region == "wet":
        guide.update(CP.PQ_INPUTS, p, rng.uniform(0.02, 0.98))
    elif region == "hot":
        guide.update(CP.PT_INPUTS, p * rng.uniform(0.5, 4), (335 if mixture else T_top) * rng.uniform(1.1, 1.2))
    else:
        guide.update(CP.PT_INPUTS, p * (rng.uniform(1.05, 3) if region == "liquid" else rng.uniform(0.1, 0.95)), T)
    return region == "wet", phase


def random_read(rng, wet, kind):
    reads = [(name,) for name in (EVERYWHERE if wet else f"{EVERYWHERE} {ONE_PHASE}").split()]
    of, by, at = (key(name) for name in rng.permutation(VARIABLES)[:3])
    if not wet:
        reads += [("first_partial_deriv", of, by, at), ("keyed_output", of)] * 3
        reads += [("viscosity",), ("conductivity",), ("Prandtl",)] * (kind != "mixture")
    elif kind != "pseudo-pure":
        reads += [("saturated_liquid_keyed_output", of), ("saturated_vapor_keyed_output", of)] * 2
        reads += [("mole_fractions_liquid",), ("mole_fractions_vapor",), ("Qmass",)]
    if wet and kind == "pure":
        by_and_at = rng.permutation(["P", "Hmass"])
        reads += [("surface_tension",), ("first_two_phase_deriv", CP.iDmass, *map(key, by_and_at))] * 2
        reads += [("first_saturation_deriv", CP.iT, CP.iP), ("cvmass",)] * 2
    return reads[rng.integers(len(reads))]


@pytest.mark.parametrize(
    ("name", "kind", "steps"),
    [
        *((name, "pure", 250) for name in ("Water", "R134a", "CO2", "Ammonia", "Nitrogen")),
        ("R410A", "pseudo-pure", 150),
        ("R454B.mix", "mixture", 60),
    ],
)
def test_random_sequences_agree(name, kind, steps):
    rng = np.random.default_rng(list(name.encode()))
    ours, theirs, guide = (library.AbstractState("HEOS", name) for library in (CoolProp, CP, CP))
    compared = 0
    for _ in range(steps):
        wet, phase = random_state(rng, guide, kind == "mixture")
        # CoolProp's other flashes of a blend are missing or unreliable.
        pairs = PAIRS if kind == "pure" else ["P T", "Hmass P", "P Smolar", "P Q"]
        first, second = rng.choice([pair for pair in pairs if (pair != "P T" if wet else "Q" not in pair)]).split()
        inputs = [x for one in (first, second) for x in (key(one), guide.keyed_output(key(one)))]
        impose = phase is not None and rng.random() < 0.3
        for state in ours, theirs:
            state.specify_phase(phase) if impose else state.unspecify_phase()
        ours.update(*CoolProp.generate_update_pair(*inputs))
        try:
            theirs.update(*CP.generate_update_pair(*inputs))
            judge = theirs
        except ValueError:  # under an imposed phase its search often fails, but the guide holds the same state
            judge = guide
        if rng.random() < 0.1:
            ours = pickle.loads(pickle.dumps(ours))
        for _ in range(5):
            method, *arguments = random_read(rng, wet, kind)
            try:
                expected = getattr(judge, method)(*arguments)
            except ValueError:
                continue
            expected = -1.0 if method == "Q" and not wet else expected  # after some pairs it says 10000
            found = getattr(ours, method)(*arguments)
            tolerance = 0.02 if (name, method) == ("Water", "surface_tension") else 1e-6  # IAPWS's, against a fit
            if kind == "mixture" and second == "Smolar":  # CoolProp's s is off by 2e-7, which moves its whole state
                tolerance = 1e-5
            assert found == pytest.approx(expected, rel=tolerance), (method, arguments, inputs, impose)
            assert type(found).__name__ == type(expected).__name__
            compared += 1
    assert compared > 4.8 * steps
