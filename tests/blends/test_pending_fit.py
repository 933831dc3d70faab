"""A new recipe answers a few states of one phase before it is fitted, and answers them alike afterwards."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import CoolProp.CoolProp as CP
import numpy as np
import pytest

import thermo_kernels as tk
from thermo_kernels._api import catalog
from thermo_kernels._base import recent
from thermo_kernels._loading.blends import blend_model
from thermo_kernels._runtime import linked_fluid
from thermo_kernels._simd import cache

RECIPE = {"R32": 0.689, "R1234yf": 0.311}


class FitStartedError(Exception):
    pass


def forget_fluids():
    for cached in recent._caches:
        cached.cache_clear()


@pytest.fixture(autouse=True)
def no_stored_fit(monkeypatch):
    """Hides the fits that are on disk or in memory, but not the compiled kernels."""
    read = cache.read
    monkeypatch.setattr(cache, "read", lambda name, version: None if "blend_" in name else read(name, version))
    monkeypatch.setattr(catalog, "_in_use", type(catalog._in_use)())
    forget_fluids()
    yield
    forget_fluids()


@pytest.fixture
def fit_is_noticed(monkeypatch):
    def stop(*arguments):
        raise FitStartedError

    monkeypatch.setattr(blend_model, "_fit", stop)


@pytest.mark.usefixtures("fit_is_noticed")
def test_a_sweep_over_compositions_fits_and_compiles_nothing(monkeypatch):
    monkeypatch.delattr(linked_fluid, "compile_formula")
    for x in 0.21, 0.52, 0.83:
        fluid, name = tk.blend({"R32": x, "R1234yf": 1 - x}, "mole"), f"R32[{x}]&R1234yf[{1 - x}]"
        assert fluid.molar_mass == pytest.approx(CP.PropsSI("M", name), rel=1e-12)
        assert [*fluid.components] == [*RECIPE] and "Bell" in fluid.source and "IIR" in fluid.datum
        for T, p in (320.0, 5e5), (260.0, 3e6):
            state = fluid.state(T=T, p=p)
            expected = [CP.PropsSI(key, "T", T, "P", p, name) for key in ("D", "C", "Z")]
            assert [state.rho, state.cp, state.Z] == pytest.approx(expected, rel=1e-5)
        assert pickle.loads(pickle.dumps(fluid)) is fluid


@pytest.mark.usefixtures("fit_is_noticed")
@pytest.mark.parametrize(
    "use",
    [
        lambda fluid: fluid.state(p=1e6, Q=0.5),
        lambda fluid: fluid.state(p=1e6, h=[3e5, 6e5]),
        lambda fluid: fluid.state(T=np.full(20_000, 320.0), p=1e5),
        lambda fluid: [fluid.props("h", T=320.0, p=1e5) for _ in range(1000)],
        lambda fluid: fluid.state(T=320.0, p=1e5).T_dew,
        lambda fluid: fluid.state(T=300.0, p=6e7),
        lambda fluid: fluid.state(T=352.0, p=5.6e6),
        lambda fluid: fluid.T_min,
        lambda fluid: fluid.handle,
    ],
    ids=["Q", "wet", "large", "many", "dew", "high p", "near critical", "limit", "handle"],
)
def test_what_needs_the_fit_makes_it(use):
    fluid = tk.blend(RECIPE)
    with pytest.raises(FitStartedError):
        use(fluid)


def test_states_are_alike_before_and_after_the_one_fit_that_threads_share(monkeypatch):
    fits, fit = [], blend_model._fit
    monkeypatch.setattr(blend_model, "_fit", lambda *arguments: fits.append(1) or fit(*arguments))
    fluid, names = tk.blend(RECIPE), ("rho", "h", "s", "cp", "a", "drho/dp|h", "phase", "status")
    T, p = np.array([320.0, 230.0, 420.0, 420.0, np.nan, -1.0]), np.array([1e5, 2e7, 4e6, 1e7, 1e5, 1e5])
    before, early = fluid.props(names, T=T, p=p, errors="nan"), fluid.state(p=1e5, h=6e5)
    in_place = T[:2].copy()
    fluid.props("cp", T=in_place, p=p[:2], out=in_place)
    assert not fits
    with ThreadPoolExecutor(3) as pool:
        datums = list(pool.map(lambda _: fluid.props("h", T=273.15, Q=0.0), range(3)))
    assert len(fits) == 1 and datums == pytest.approx([2e5] * 3)
    np.testing.assert_allclose(before, fluid.props(names, T=T, p=p, errors="nan"), rtol=1e-10)
    np.testing.assert_array_equal(in_place, before[3][:2])
    assert early.superheat == pytest.approx(fluid.props("superheat", p=1e5, h=6e5), rel=1e-10)
    assert tk.blend(RECIPE) is fluid and fluid == tk.blend(RECIPE, reference="IIR")


@pytest.mark.usefixtures("fit_is_noticed")
def test_a_datum_that_is_in_doubt_waits_for_the_fit():
    """With so much nitrogen, the fit may start above 0 degC."""
    fluid = tk.blend({"CO2": 0.96, "N2": 0.04}, "mole")
    assert fluid.molar_mass == pytest.approx(0.96 * 0.0440098 + 0.04 * 0.02801348)
    with pytest.raises(FitStartedError):
        fluid.props("h", T=350.0, p=1e5)
    with pytest.raises(FitStartedError):
        tk.blend({"CO2": 0.96, "N2": 0.04}, "mole", reference="NBP")
