"""`update_with_guesses` chooses the state that the real CoolProp does."""

import CoolProp.CoolProp as CP
import pytest

from thermo_kernels.compat import CoolProp

pytestmark = pytest.mark.usefixtures("on_its_own")


def guided(library, name, pair, a, b, **guessed):
    state, guesses = library.AbstractState("HEOS", name), library.PyGuessesStructure()
    for key, value in guessed.items():
        setattr(guesses, key, value)
    state.update_with_guesses(pair, a, b, guesses)
    return [state.T(), state.p(), state.rhomass(), state.hmass(), state.Q(), state.phase()]


@pytest.mark.parametrize(
    ("name", "key", "Q", "T", "guesses"),
    [
        ("Water", "Hmolar", 1, 470, [620, 509, 507, 300]),
        ("Water", "Hmass", 1, 400, [505, 510]),  # the second guess is nearer to the state that it does not choose
        ("Water", "Dmass", 0, 275, [274, 285]),
        ("R134a", "Hmass", 1, 340, [300, 370]),
        ("n-Pentane", "Smass", 1, 300, [200, 350]),
        ("R134a", "Smolar", 0, 300, [200]),
    ],
)
def test_a_temperature_chooses_among_saturated_states(name, key, Q, T, guesses):
    value = CP.PropsSI(key, "T", T, "Q", Q, name)
    inputs = CoolProp.generate_update_pair(getattr(CP, f"i{key}"), value, CP.iQ, Q)
    for guess in guesses:
        expected = guided(CP, name, CP.input_pairs(int(inputs[0])), *inputs[1:], T=guess)
        assert guided(CoolProp, name, *inputs, T=guess) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("rhomolar", [30, 55000])
@pytest.mark.parametrize("T", [370, 380, CP.PropsSI("T", "P", 1e5, "Q", 0, "Water")])
def test_a_density_chooses_the_liquid_or_the_gas(T, rhomolar):
    ours, theirs = (guided(library, "Water", CP.PT_INPUTS, 1e5, T, rhomolar=rhomolar) for library in (CoolProp, CP))
    assert ours == pytest.approx(theirs, rel=1e-7)


@pytest.mark.parametrize(("T", "rhomolar"), [(280, 500), (283, 17000)])
def test_a_density_chooses_a_phase_of_a_mixture(T, rhomolar):
    ours, theirs = (guided(library, "R454B.mix", CP.PT_INPUTS, 1e6, T, rhomolar=rhomolar) for library in (CoolProp, CP))
    assert ours[:-1] == pytest.approx(theirs[:-1], rel=1e-6)  # CoolProp calls every such state a gas


def test_a_guess_that_points_to_no_state_is_ignored():
    rho = guided(CoolProp, "Water", CP.PT_INPUTS, 1e7, 300, rhomolar=30)[2]
    assert rho == pytest.approx(CP.PropsSI("D", "P", 1e7, "T", 300, "Water"), rel=1e-9)
    h = CP.PropsSI("H", "T", 646, "Q", 1, "Water")
    assert guided(CoolProp, "Water", CP.HmassQ_INPUTS, h, 1, T=300)[0] == pytest.approx(646, rel=1e-9)
