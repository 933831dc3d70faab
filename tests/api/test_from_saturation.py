"""States from a pressure and a superheat or a subcooling. The right values are CoolProp's."""

import dask.array as da
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from CoolProp.CoolProp import PropsSI

import thermo_kernels as tk
from thermo_kernels import Phase, Status

R134A = tk.fluid("R134a")


def enthalpy(p, superheat, fluid="R134a"):
    return PropsSI("H", "P", p, "T", PropsSI("T", "P", p, "Q", 1, fluid) + superheat, fluid)


@pytest.mark.parametrize(("name", "Q", "sign"), [("superheat", 1, 1), ("subcooling", 0, -1)])
@pytest.mark.parametrize(("ours", "theirs"), [("R134a", "R134a"), ("R407C", "R407C.mix")])
def test_it_counts_from_the_dew_point_or_the_bubble_point(ours, theirs, name, Q, sign):
    fluid, T = tk.fluid(ours), PropsSI("T", "P", 5e5, "Q", Q, theirs) + sign * 7
    for distance in (7.0, 7.0, 7.0, 7, np.float32(7), [7.0]):  # a repeated call takes a shortcut
        assert fluid.props("T", p=5e5, **{name: distance}) == pytest.approx(T, abs=1e-3)
        assert getattr(fluid.state(p=5e5, **{name: distance}), name) == pytest.approx(7)


@pytest.mark.parametrize("fluid", ["R134a", "R407C", "ammonia"])
@pytest.mark.parametrize(("name", "Q", "phase"), [("superheat", 1, Phase.GAS), ("subcooling", 0, Phase.LIQUID)])
def test_zero_is_saturated_and_a_tiny_one_has_the_right_phase(fluid, name, Q, phase):
    fluid, distances = tk.fluid(fluid), [0.0, 1e-300, 1e-13, 1e-10, 1e-7]
    p = np.geomspace(1e5, 3e6, 20)
    states = fluid.state(p=p[:, None], **{name: distances})
    assert (states.phase == [Phase.TWO_PHASE, *[phase] * 4]).all() and (states.Q[:, 0] == Q).all()
    np.testing.assert_allclose(states.h, np.tile(fluid.props("h", p=p, Q=Q)[:, None], 5), atol=0.1)
    assert [fluid.props("phase", p=5e5, **{name: x}) for x in distances] == [Phase.TWO_PHASE, *[phase] * 4]


@pytest.mark.parametrize(
    ("p", "name", "distance", "status", "words"),
    [
        (3e5, "superheat", -1.0, Status.INVALID_INPUT, "zero or positive"),
        (3e5, "subcooling", np.inf, Status.INVALID_INPUT, "finite"),
        (-1e6, "superheat", 1.0, Status.INVALID_INPUT, "positive"),
        (5e6, "superheat", 5.0, Status.NO_SATURATION, "critical pressure"),
        (5e6, "subcooling", 0.0, Status.NO_SATURATION, "critical pressure"),
        (10.0, "superheat", 5.0, Status.T_TOO_LOW, "no dew point"),
        (3e5, "superheat", 200.0, Status.T_TOO_HIGH, "extrapolate=True"),
        (3e5, "subcooling", 400.0, Status.T_TOO_LOW, "absolute zero"),
    ],
)
def test_a_refusal_has_its_cause(p, name, distance, status, words):
    inputs = {"p": p, name: distance}
    for call in (R134A.state, lambda **inputs: R134A.props("h", **inputs)):
        with pytest.raises(tk.StateError, match=f"{name} = .*{words}") as caught:
            call(**inputs)
        assert caught.value.status == status
    h, cp, *codes = R134A.props(("h", "cp", "phase", "status"), **inputs, errors="nan")
    assert np.isnan([h, cp]).all() and codes == [Phase.UNKNOWN, status]
    with pytest.warns(tk.StateWarning, match=rf"1 of 3 .* at \[1\].*{words}"):
        states = R134A.state(p=[3e5, p, 3e5], **{name: [5, distance, np.nan]})
    assert states.status.tolist() == [Status.OK, status, Status.MISSING_INPUT]
    assert np.isnan([states.p[1:], states.h[1:]]).all()


@pytest.mark.parametrize("others", [{}, {"T": 300}, {"p": 1e5, "subcooling": 1}, {"p": 1e5, "h": 4e5}])
def test_it_goes_with_p_alone(others):
    with pytest.raises(TypeError, match="goes with p"):
        R134A.state(superheat=5, **others)


def test_none_is_no_input():
    assert R134A.props("h", p=3e5, superheat=5, subcooling=None) == pytest.approx(enthalpy(3e5, 5))


def test_an_output_may_be_an_input():
    p, superheat = np.array([2e5, 3e5]), np.array([5.0, 0.0])
    h, _ = R134A.props(("h", "T"), p=p, superheat=superheat, out=(p, superheat))
    assert h is p
    assert h == pytest.approx([enthalpy(2e5, 5), PropsSI("H", "P", 3e5, "Q", 1, "R134a")])


def test_containers_and_units():
    expected, quantity = pytest.approx([enthalpy(3e5, 5), enthalpy(3e5, 10)]), pint.get_application_registry().Quantity
    series = R134A.props("h", p=3e5, superheat=pd.Series([5, 10], ["a", "b"]))
    assert (series.tolist(), series.index.tolist()) == (expected, ["a", "b"])
    labelled = R134A.props("h", p=3e5, superheat=xr.DataArray([9.0, 18.0], dims="run", attrs={"units": "degF"}))
    assert (labelled.values, labelled.dims) == (expected, ("run",))
    assert R134A.props("h", p=3e5, superheat=da.from_array(np.array([5.0, 10.0]), 1)).compute() == expected
    assert R134A.props("h", p=quantity(3, "bar"), superheat=quantity([9, 18], "delta_degF")) == expected
    masked = R134A.props("h", p=3e5, superheat=np.ma.masked_less([5.0, -1.0, 10.0], 0))
    assert (masked.compressed(), masked.mask.tolist()) == (expected, [False, True, False])


def test_the_dew_point_and_the_bubble_point_need_only_p():
    expected = [PropsSI("T", "P", 5e5, "Q", Q, "R407C.mix") for Q in (1, 0)]
    blend = tk.fluid("R407C")
    assert blend.props(("T_dew", "T_bubble"), p=5e5) == pytest.approx(expected, abs=1e-3)
    assert blend.props("T_bubble", p=pd.Series([5e5]))[0] == pytest.approx(expected[1], abs=1e-3)
    with pytest.raises(TypeError):
        blend.props(("T_dew", "h"), p=5e5)
