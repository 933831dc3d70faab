"""A refusal offers a remedy where it would work, and nowhere else."""

import numpy as np
import pytest

import thermo_kernels as tk
from thermo_kernels import cycles

AMMONIA, R32, CO2 = tk.fluid("ammonia"), tk.fluid("R32"), tk.fluid("CO2")
HELMHOLTZ, WIDER = 'model="helmholtz"', "extrapolate=True"


def complaint(call, *arguments, **options):
    with pytest.raises((tk.StateError, tk.UnsupportedPropertyError, ValueError)) as caught:
        call(*arguments, **options)
    return str(caught.value)


def refusals(fluid, inputs):
    """Of a scalar and of an array."""
    arrays = {name: [value] for name, value in inputs.items()}
    return complaint(fluid.state, **inputs), complaint(fluid.props, "h", **arrays, errors="raise")


@pytest.mark.parametrize(
    ("name", "inputs", "answers"),
    [
        ("ammonia", {"T": 300, "p": 1e8}, True),
        ("ammonia", {"T": 400, "p": 2e7}, True),
        ("ammonia", {"T": 700, "p": 1e5}, True),
        ("ammonia", {"T": 5000, "p": 1e5}, False),
        ("ammonia", {"T": 150, "p": 1e5}, False),
        ("ammonia", {"T": 410, "Q": 1}, False),
        ("ammonia", {"T": 300, "Q": 1.2}, False),
        ("R13B1", {"T": 335, "p": 5e6}, False),
        ("R32", {"T": 300, "p": 1e9}, False),
    ],
)
def test_the_reference_equation_is_suggested_where_it_answers(name, inputs, answers):
    assert [HELMHOLTZ in message for message in refusals(tk.fluid(name), inputs)] == [answers] * 2
    assert not answers or tk.fluid(name, "helmholtz").state(**inputs).status == tk.Status.OK


def test_it_is_suggested_for_a_property_or_a_range_that_it_has():
    assert HELMHOLTZ in complaint(AMMONIA.props, "a", T=280, p=2e6)
    assert HELMHOLTZ not in complaint(AMMONIA.props, "a", T=280, Q=0.5)
    assert HELMHOLTZ in complaint(AMMONIA.props, "sigma", T=280, Q=0)
    assert HELMHOLTZ not in complaint(tk.fluid("R13B1").props, "sigma", T=280, Q=0)
    assert HELMHOLTZ in complaint(tk.fluid, "ammonia", extrapolate=True)
    assert HELMHOLTZ not in complaint(tk.fluid, "R13B1", extrapolate=True)


@pytest.mark.parametrize(
    ("inputs", "answers"),
    [
        ({"T": 450, "p": 1e5}, True),
        ({"p": 1e6, "h": 7.5e5}, True),
        ({"T": 120, "p": 1}, True),
        ({"T": 700, "p": 1e5}, False),
        ({"T": 120, "p": 1e3}, False),
        ({"T": 120, "Q": 1}, False),
        ({"T": 450, "p": 1e9}, False),
    ],
)
def test_extrapolation_is_suggested_where_it_answers(inputs, answers):
    wider = tk.fluid("R32", extrapolate=True)
    assert [WIDER in message for message in refusals(R32, inputs)] == [answers] * 2
    assert (wider.state(**inputs, errors="nan").status == tk.Status.OK) == answers
    assert answers or WIDER not in complaint(wider.state, **inputs)


@pytest.mark.parametrize(
    ("name", "inputs", "hint"),
    [
        ("R32", {"T": 25, "p": 1e5}, "kelvin"),
        ("R32", {"T": -10, "Q": 1}, "kelvin"),
        ("helium", {"T": -5, "p": 1e5}, "kelvin"),
        ("CO2", {"p": 40, "Q": 1}, "pascal"),
        ("CO2", {"p": 4000, "Q": 1}, "pascal"),
        ("CO2", {"T": 280, "p": -2e4}, "gauge"),
        ("CO2", {"p": 1e6, "h": 430}, "J/kg, not kJ/kg"),
        ("CO2", {"T": 280, "Q": 50}, "percentage"),
        ("R32", {"T": 130, "p": 1e5}, None),
        ("R32", {"T": 700, "p": 1e5}, None),
        ("R32", {"T": 300, "p": 1e9}, None),
        ("R32", {"T": 85, "Q": 1}, None),  # no saturation at 85 degC either
        ("helium", {"T": 1.5, "p": 1e5}, None),
        ("CO2", {"T": 200, "p": 1e6}, None),
        ("CO2", {"p": 1e5, "Q": 1}, None),
        ("CO2", {"p": 1e6, "h": 2e4}, None),
        ("CO2", {"T": 280, "Q": 1.2}, None),
    ],
)
def test_units_are_blamed_where_the_value_looks_like_another_unit(name, inputs, hint):
    for message in refusals(tk.fluid(name), inputs):
        assert ("units" in message) == bool(hint)
        assert not hint or hint in message


def test_a_doubt_about_units_does_not_hide_an_option_that_answers():
    h = tk.fluid("CO2", extrapolate=True).props("h", T=200, p=1000)
    message = complaint(CO2.state, p=1000, h=h)
    assert "pascal" in message
    assert WIDER in message


def test_q_is_not_mentioned_to_someone_who_gave_none():
    table = complaint(CO2.saturation_table, T=[310, 320])
    cycle = complaint(cycles.vapor_compression, CO2, T_evap=260, T_cond=308)
    assert "no valid cell" in table
    assert "p_high" in cycle
    assert "Q" not in table + cycle + complaint(cycles.rankine, CO2, p_high=2e7, T_high=700, T_cond=308)
    assert "p_high" not in complaint(cycles.vapor_compression, CO2, T_evap=200, T_cond=290)
    assert "Q = 0" in complaint(CO2.state, T=308, Q=0)


@pytest.mark.parametrize(
    ("name", "inputs", "advice", "not_this"),
    [
        ("R32", {"T": 300, "p": 1e9}, "lower pressure", "warmer"),
        ("CO2", {"p": 1e5, "Q": 1}, "higher pressure", "warmer"),
        ("CO2", {"T": 220, "p": 1e8}, "warmer state", "gas"),
        ("R508B", {"T": 286.5, "Q": 0}, "saturation ends", "one phase"),
    ],
)
def test_the_advice_fits_the_limit(name, inputs, advice, not_this):
    message = complaint(tk.fluid(name).state, **inputs)
    assert advice in message
    assert not_this not in message


@pytest.mark.parametrize(
    ("fluid", "name", "inputs", "reason"),
    [
        (R32, "beta", {"T": 300, "Q": 0.5}, "inside the two-phase dome"),
        (R32, "dh/dT|p", {"T": 300, "Q": 0.5}, "cannot change apart"),
        (R32, "dp/dT|Q", {"T": 300, "p": 1e5}, "where two phases meet"),
        (R32, "dh/dT|Q", {"T": R32.T_critical, "Q": 0.5}, "critical point"),
        (R32, "superheat", {"T": 400, "p": 1e7}, "saturation spans"),
        (AMMONIA, "Gamma", {"T": 280, "p": 2e6}, "gas only"),
        (AMMONIA, "dp/dT|v", {"T": 280, "p": 2e6}, "incompressible"),
        (AMMONIA, "beta", {"T": 401, "Q": 0}, "only up to 397"),
    ],
)
def test_an_undefined_property_says_why_on_every_call(fluid, name, inputs, reason):
    assert all(reason in complaint(fluid.props, name, **inputs) for _ in range(3))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda x: tk.humid_air.state(T=x(293.15), p=x(1e5), W=x(0.02)), "saturated air has"),
        (lambda x: tk.coolant("MEG", x(0.3)).state(T=x(20), p=x(1e5)), "kelvin"),
        (lambda x: tk.coolant("MEG", x(30)), "not a percentage"),
        (lambda x: tk.blend({"R32": x(40), "R125": x(60)}), "not percentages"),
    ],
)
@pytest.mark.parametrize("number", [float, np.float64])
def test_a_refusal_is_worded_for_numpy_numbers_too(call, words, number):
    with pytest.raises(ValueError, match=words):
        call(number)
