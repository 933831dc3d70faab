"""`compat.CoolProp` against the real one: its constants, behaviour and refusals."""

import copy
import math
import pickle
import re
import warnings

import CoolProp.CoolProp as CP
import numpy as np
import pytest

from thermo_kernels._loading.reference_states import Shift
from thermo_kernels.compat import CoolProp, _real
from thermo_kernels.compat._flash.coolprop_fluid import CoolPropFluid
from thermo_kernels.compat._flash.substance import checked_keys
from thermo_kernels.compat._names import single

pytestmark = pytest.mark.usefixtures("on_its_own")

P_SAT = CP.PropsSI("P", "T", 300, "Q", 0, "R134a")


def both(name, backend="HEOS"):
    return CoolProp.AbstractState(backend, name), CP.AbstractState(backend, name)


@pytest.mark.parametrize("kind", ["parameters", "input_pairs", "phases", "configuration_keys"])
def test_constants_have_coolprops_numbers(kind):
    for name, value in getattr(CP, kind).__members__.items():
        assert getattr(CoolProp, name) == getattr(CoolProp.CoolProp, name) == int(value)
        assert pickle.loads(pickle.dumps(getattr(CoolProp, name))) is getattr(getattr(CoolProp, kind), name)


def test_every_two_keys_give_coolprops_pair():
    keys = [key for key in CP.parameters if CP.iT <= key <= CP.iUmass]
    for first in keys:
        for second in keys:
            ours, theirs = (library.generate_update_pair(first, 1.0, second, 2.0) for library in (CoolProp, CP))
            if not theirs[0] and ours[0]:  # CoolProp has these pairs, but does not generate them
                assert ours[0].name.startswith(("QS", "QmassS", "HmassQ", "HmolarQ"))
            else:
                assert ours == theirs


@pytest.mark.parametrize(
    "arguments",
    [
        ("H", "T", 300, "P", 1e5, "N2[1.0]"),
        ("H", "T", np.float32(300), "P", np.array(1e5), "Water"),
        ("H", "T", [300], "P", 1e5, "Water"),
        ("H", "T", [], "P", 1e5, "Water"),
        (["H"], "T", 300, "P", 1e5, "Water"),
        (["H", "S"], "T", 300, "P", 1e5, "Water"),
        (["H"], "T", (300, 310), "P", 1e5, "Water"),
        (["Hmolar", "Q", "Phase", "V", "Tcrit", "d(H)/d(P)|T"], "T", [300, 400, 700], "P", [1e5], "Water"),
        ("H", "T", [300, -1], "P", 1e5, "Water"),
        (["A", "O", "T"], "P", 1e5, "Q", [0, 0.5], "Water"),
        ("D", "T", 300, "P", [P_SAT, 1e5], "R134a"),
        ("D", "T|liquid", 300, "P", [P_SAT, 5e5, 1e6], "R134a"),
        ("T", "T", -5, "P", 1e5, "Water"),
        ("Tcrit", "T", [300, 310], "P", 1e5, "Water"),
        ("Tcrit", "", 0, "", 0, "Water"),
        ("Water", "ptriple"),
        ("acentric", "R134a"),
        ("GWP100", "R134a"),
        (["T", "H", "Q"], "P", 1e6, "Q", [0, 0.3, 1], "R410A.mix"),
        ("P", "T", 280, "Q", 0.3, "R32[0.7]&R125[0.3]"),
    ],
    ids=str,
)
def test_props_si_has_coolprops_values_types_and_shapes(arguments):
    ours, theirs = CoolProp.PropsSI(*arguments), CP.PropsSI(*arguments)
    assert type(ours) is type(theirs)
    np.testing.assert_allclose(ours, theirs, rtol=1e-7, strict=True)


@pytest.mark.parametrize(
    "arguments",
    [
        ("H", "T", -1, "P", 1e5, "Water"),
        ("H", "T", math.nan, "P", 1e5, "Water"),
        ("H", "T", [-1, -1], "P", 1e5, "Water"),
        ("H", "T", [300, 300], "P", [1e5] * 3, "Water"),
        ("H", "T", np.full((2, 2), 300), "P", 1e5, "Water"),
        ("H", "T", 300, "P", P_SAT, "R134a"),
        ("H", "T", 300, "Q", 1.5, "R134a"),
        ("V", "T", 300, "Q", 0.5, "R134a"),
        ("A", "T", 300, "Q", 0.5, "R134a"),
        ("I", "T", 300, "P", 1e5, "R134a"),
        ("V", "T", 300, "P", 1e5, "INCOMP::Acetone"),
        ("nothing", "T", 300, "P", 1e5, "Water"),
        ("H", "T|plasma", 300, "P", 1e5, "Water"),
        ("H", "T", 300, "P", 1e5, "nothing"),
        ("H", "T", 300, "P", 1e5, "R32&R125"),
        ("H", "T", 300, "P", 1e5, "R32[0.5]&R125"),
        ("H", "Water"),
        ("H", "T", 300, "Water"),
    ],
    ids=str,
)
def test_props_si_raises_what_coolprop_does(arguments):
    with pytest.raises((ValueError, TypeError)) as theirs:
        CP.PropsSI(*arguments)
    for _ in range(3):  # a repeated call takes another path
        with pytest.raises(theirs.type):
            CoolProp.PropsSI(*arguments)


@pytest.mark.parametrize(
    "call",
    [
        "hmass",
        ("update", 999, 1, 1),
        ("update", CP.PT_INPUTS, "a", 300),
        ("update", CP.PT_INPUTS, np.array([1e5, 2e5]), 300),
        ("update", CP.PT_INPUTS, -1, 300),
        ("keyed_output", 999),
        ("trivial_keyed_output", CP.iHmass),
        ("set_volu_fractions", [1.0]),
        ("first_saturation_deriv", CP.iP, CP.iT),
    ],
    ids=str,
)
def test_a_state_raises_what_coolprops_does(call):
    method, *arguments = [call] if isinstance(call, str) else call
    ours, theirs = both("R134a")
    with pytest.raises((ValueError, TypeError)) as expected:
        getattr(theirs, method)(*arguments)
    for _ in range(3):
        with pytest.raises(expected.type):
            getattr(ours, method)(*arguments)


def test_a_failed_update_leaves_no_stale_state():
    state = CoolProp.AbstractState("HEOS", "Water")
    for bad in (-1, "a", [1e5]):
        for _ in range(3):
            state.update(CP.PT_INPUTS, 1e5, 300)
        with pytest.raises((ValueError, TypeError)):
            state.update(CP.PT_INPUTS, bad, 300)
        with pytest.raises(ValueError, match="no state"):
            state.hmass()


@pytest.mark.parametrize("name", ["NH3", "R600a", "air", "R410A", "R407C.mix"])
def test_names_fractions_and_limits(name):
    ours, theirs = both(name)
    assert (ours.fluid_names(), ours.backend_name()) == (theirs.fluid_names(), theirs.backend_name())
    assert ".mix" in name or ours.name() == theirs.name()
    methods = "get_mole_fractions get_mass_fractions molar_mass Tmin Tmax Ttriple pmax T phase"
    for method in methods.split() + ["T_critical", "p_critical", "p_triple"] * (".mix" not in name):
        assert getattr(ours, method)() == pytest.approx(getattr(theirs, method)(), rel=1e-8), method


def test_the_texts_of_every_fluid_under_every_alias():
    from thermo_kernels._api.names import find
    from thermo_kernels.compat._names import coolprop_name

    assert sorted(CoolProp.FluidsList()) == sorted(CP.FluidsList())
    for name in CP.FluidsList():
        assert {coolprop_name(find(alias, None).name) for alias in (name, *CP.get_aliases(name))} == {name}
        assert (CoolProp.get_aliases(name), CoolProp.get_REFPROPname(name)) == (
            CP.get_aliases(name),
            CP.get_REFPROPname(name),
        )
        for key in ("CAS", "aliases", "pure", "formula"):
            assert CoolProp.get_fluid_param_string(name, key) == CP.get_fluid_param_string(name, key)


def test_the_constants_of_a_sample_of_fluids():
    raised = {("R161", "pmax"), ("R236EA", "Tmax")}  # CoolProp's lie below the critical point
    for name in CP.FluidsList()[::6]:
        for key in ("Tcrit", "pcrit", "rhocrit", "M", "Tmin", "Tmax", "pmin", "pmax", "Ttriple", "ptriple", "acentric"):
            assert (name, key) in raised or CoolProp.PropsSI(key, name) == pytest.approx(
                CP.PropsSI(key, name), rel=3e-6
            )


@pytest.mark.parametrize("name", ["R134a", "Propane", "R410A", "Air"])
def test_the_stated_ends_of_the_dome_are_states(name):
    p = [CoolProp.PropsSI(key, name) for key in ("ptriple", "pcrit")]
    expected = pytest.approx([CP.PropsSI(key, name) for key in ("Ttriple", "Tcrit")], rel=1e-8)
    assert CoolProp.PropsSI("T", "P", p, "Q", 0, name).tolist() == expected
    assert [CoolProp.PropsSI("T", "P", one, "Q", 0, name) for one in p] == expected


def test_phases_by_name():
    for T, second, value in (
        (300, "P", 1e5),
        (400, "P", 1e5),
        (700, "P", 1e5),
        (700, "P", 3e7),
        (600, "P", 3e7),
        (300, "Q", 1),
    ):
        assert CoolProp.PhaseSI("T", T, second, value, "Water") == CP.PhaseSI("T", T, second, value, "Water")
    assert CoolProp.PhaseSI("T", -1, "P", 1e5, "Water").startswith("unknown: ")


@pytest.mark.parametrize("setter", ["set_mole_fractions", "set_mass_fractions"])
def test_a_mixture_of_ones_own(setter):
    states = both("R32&R125")
    for state in states:
        with pytest.raises(ValueError, match="Mole fractions must be set"):
            state.update(CP.PT_INPUTS, 1e5, 300)
    for fractions in ([0.7, 0.3], [0.5, 0.5]) if "mole" in setter else ([0.5, 0.5],):
        for state in states:
            getattr(state, setter)(fractions)
            state.update(CP.PQ_INPUTS, 1e6, 0.4)
        ours, theirs = ([s.T(), s.Q(), s.hmass(), s.smolar(), *s.get_mole_fractions()] for s in states)
        assert ours == pytest.approx(theirs, rel=1e-7)


@pytest.mark.parametrize(
    ("name", "phase", "pair", "a", "b"),
    [
        *(
            ("R134a", phase, CP.PT_INPUTS, P_SAT * x, 300)
            for phase in ("gas", "liquid")
            for x in (1, 0.8, 1.3, 1 + 1e-8)
        ),
        ("R134a", "gas", CP.DmassT_INPUTS, 40, 300),
        ("R134a", "liquid", CP.DmolarT_INPUTS, 11740, 300),
        ("R134a", "gas", CP.HmassP_INPUTS, 3e5, 1e6),
        ("R134a", "gas", CP.PT_INPUTS, 5e6, 400),
        ("R134a", "liquid", CP.DmassT_INPUTS, 500, 400),
        ("Water", "liquid", CP.PT_INPUTS, 1e5, 400),
        ("Water", "liquid", CP.PT_INPUTS, -1e6, 300),
        ("R454B.mix", "gas", CP.PT_INPUTS, 1e6, 280),
        ("R454B.mix", "liquid", CP.PT_INPUTS, 1e6, 284),
    ],
)
def test_an_imposed_phase(name, phase, pair, a, b):
    states = both(name)
    for state in states:
        state.specify_phase(getattr(CP, f"iphase_{phase}"))
        for _ in range(3):
            state.update(pair, a, b)
    ours, theirs = ([s.T(), s.p(), s.Q(), s.rhomass(), s.hmass(), s.smass(), s.cvmass(), s.phase()] for s in states)
    assert ours == pytest.approx(theirs, rel=1e-6 if ".mix" in name else 1e-7)


def test_a_stable_or_saturated_state_with_its_phase_imposed_traces_no_spinodal():
    substance = CoolPropFluid(single("R134a"), (Shift(1.0, 1.0),))  # on a datum of its own, so that nothing is shared
    keys = checked_keys("P", "T")
    for phase, p in (CP.iphase_gas, 1e5), (CP.iphase_liquid, 1e6), (CP.iphase_gas, P_SAT), (CP.iphase_liquid, P_SAT):
        for values in substance.shortcut(keys, phase)(p, 300.0), substance.solve(keys, p, 300.0, phase):
            assert (values[2] > 0.01) == (phase == CP.iphase_gas)
    assert not [name for name in vars(substance.fluid) if name.endswith("_branch")]


def test_a_refusal_gives_its_cause_after_coolprops_words_and_can_be_pickled():
    with pytest.raises(ValueError) as caught:
        CoolProp.PropsSI("H", "T", 260, "P", 1e5, "Water")
    for error in pickle.loads(pickle.dumps(caught.value)), caught.value:
        assert re.match(r"For now, we don't support T \[260 K\] below Tmelt\(p\)\. Water.*260 K", str(error))


def test_a_gas_beyond_its_spinodal_is_refused():
    with pytest.raises(ValueError, match="even a metastable one"):
        CoolProp.PropsSI("H", "T|gas", 300, "P", 3e6, "R134a")


def test_a_density_with_an_imposed_phase_gives_the_equation_even_where_that_is_unstable():
    arguments = ["P", "H", "C", "d(P)/d(D)|T"], "T|gas", 300, "D", [200, 500, 1200], "R134a"
    np.testing.assert_allclose(CoolProp.PropsSI(*arguments), CP.PropsSI(*arguments), rtol=1e-8)


@pytest.mark.parametrize("Q", [0, 1])
def test_derivatives_at_the_ends_of_the_dome(Q):
    found = []
    for state in both("R134a"):
        state.update(CP.QT_INPUTS, Q, 280)
        keys = CP.iDmass, CP.iP, CP.iHmass
        slopes = [state.first_saturation_deriv(key, CP.iT) for key in keys]
        found.append([state.first_two_phase_deriv(*keys), state.first_partial_deriv(*keys), *slopes])
    assert found[0] == pytest.approx(found[1], rel=1e-7)


@pytest.mark.parametrize("backend", ["BICUBIC&HEOS", "TTSE&HEOS", "SVDSBTL&HEOS"])
def test_tables_get_the_exact_equation(backend):
    state = CoolProp.AbstractState(backend, "R134a")
    state.update_with_guesses(CP.PT_INPUTS, 7e5, 300, CoolProp.PyGuessesStructure())
    assert state.rhomass() == pytest.approx(CP.PropsSI("D", "P", 7e5, "T", 300, "R134a"), rel=1e-12)


@pytest.mark.parametrize("name", ["R134a", "R32&R125"])
@pytest.mark.parametrize("backend", ["HEOS", "BICUBIC&HEOS", "TTSE&HEOS", "SVDSBTL&HEOS"])
def test_a_reported_back_end_stays_with_this_library(backend, name):
    reported = CoolProp.AbstractState(backend, name).backend_name()
    assert CoolProp.AbstractState(reported, name).backend_name() == reported
    assert CoolProp.PropsSI("Tcrit", f"{reported}::R134a") == pytest.approx(CP.PropsSI("Tcrit", "R134a"))
    assert backend != "HEOS" or reported == CP.AbstractState(backend, name).backend_name()


@pytest.mark.parametrize(("T", "p"), [(600, 1e5), ([600, 650], 1e5), (160, 10)])
def test_extrapolation_warns_once_at_the_callers_line(T, p, monkeypatch):
    monkeypatch.setattr(_real, "_said", set())
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        CoolProp.PropsSI("H", "T", 450, "P", p, "R134a")
        assert not caught
        found = [CoolProp.PropsSI("H", "T", T, "P", p, "R134a") for _ in range(3)]
    assert [warning.filename for warning in caught] == [__file__]
    np.testing.assert_allclose(found[-1], CP.PropsSI("H", "T", T, "P|gas", p, "R134a"), rtol=1e-9)


def test_a_reference_state_reaches_later_calls_only():
    earlier = CoolProp.AbstractState("HEOS", "R134a")
    try:
        CoolProp.set_reference_state("R134a", "ASHRAE")
        assert CoolProp.PropsSI("H", "T", 233.15, "Q", 0, "R134a") == pytest.approx(0, abs=1e-6)
        earlier.update(CP.QT_INPUTS, 0, 233.15)
    finally:
        CoolProp.set_reference_state("R134a", "DEF")
    expected = pytest.approx(CP.PropsSI("H", "T", 233.15, "Q", 0, "R134a"), rel=1e-9)
    assert earlier.hmass() == CoolProp.PropsSI("H", "T", 233.15, "Q", 0, "R134a") == expected


def test_the_phase_envelope_lies_on_coolprops_dew_and_bubble_lines():
    ours, theirs = both("R454B.mix")
    ours.build_phase_envelope("")
    data = ours.get_phase_envelope_data()
    assert max(data.p) == pytest.approx(ours.p_critical(), rel=0.01)
    for i in (40, 70, 130, 160):
        theirs.update(CP.PQ_INPUTS, data.p[i], data.Q[i])
        other = theirs.saturated_liquid_keyed_output if data.Q[i] else theirs.saturated_vapor_keyed_output
        new_phase = theirs.mole_fractions_liquid() if data.Q[i] else theirs.mole_fractions_vapor()
        expected = [theirs.T(), theirs.rhomolar(), theirs.hmolar(), other(CP.iDmolar), other(CP.iHmolar), new_phase[0]]
        columns = data.T, data.rhomolar_vap, data.hmolar_vap, data.rhomolar_liq, data.hmolar_liq, data.x[0]
        assert [column[i] for column in columns] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("name", ["Water", "CO2", "Nitrogen"])
def test_the_melting_line_is_a_state_close_to_coolprops(name):
    ours, theirs = both(name)
    for p in 1e6, 1e8, ours.pmax():
        T = ours.melting_line(CP.iT, CP.iP, p)
        assert T == pytest.approx(theirs.melting_line(CP.iT, CP.iP, p), rel=5e-3)
        ours.update(CP.PT_INPUTS, p, T)


class Labelled(CoolProp.AbstractState):
    def __init__(self, backend, fluids):  # as in TESPy, the base's is not called
        self._fluid = fluids

    def T(self):
        return super().T() - 273.15


class OfWater(CoolProp.AbstractState):
    def __init__(self, p):
        super().__init__("HEOS", "Water")
        self.update(CP.PQ_INPUTS, p, 0)


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
@pytest.mark.parametrize(("backend", "name"), [("HEOS", "Water"), ("INCOMP", "MEG"), ("IF97", "Water")])
@pytest.mark.filterwarnings("ignore:thermo_kernels passes")
def test_a_subclass_is_duplicated_with_its_state(backend, name, duplicate, monkeypatch):
    monkeypatch.setattr(_real, "_loaded", [])
    ours, theirs = Labelled(backend, name), CP.AbstractState(backend, name)
    for state in ours, theirs:
        if name == "MEG":
            state.set_mass_fractions([0.3])
        state.update(CoolProp.PT_INPUTS, 1e5, 300)
    twin = duplicate(ours)
    ours.update(CoolProp.PT_INPUTS, 1e5, 320)
    assert (type(twin), twin._fluid) == (Labelled, name)
    assert (twin.T(), twin.hmass(), twin.cpmass()) == pytest.approx((26.85, theirs.hmass(), theirs.cpmass()), rel=1e-9)
    assert duplicate(OfWater(1e5)).T() == pytest.approx(CP.PropsSI("T", "P", 1e5, "Q", 0, "Water"), rel=1e-9)
