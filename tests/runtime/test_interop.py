"""pandas, xarray, pint and dask."""

import sys

import dask.array as da
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from dask.distributed import Client

import thermo_kernels as tk

NH3, Quantity = tk.fluid("ammonia"), pint.UnitRegistry().Quantity
T, P = np.array([350.0, 400.0, 450.0]), np.array([1e5, 5e5, 1e6])
H, GRID = NH3.props("h", T=T, p=P), NH3.props("h", T=T[:, None], p=P)


def test_pandas_keeps_its_index():
    frame = pd.DataFrame({"T": T, "p": P}, index=list("cab"))
    h, phase = NH3.props(("h", "phase"), T=frame["T"], p=frame["p"])
    pd.testing.assert_series_equal(h, pd.Series(H, frame.index, name="h"))
    assert phase.dtype == np.int8
    wide = pd.DataFrame(np.tile(T[:, None], 3), index=list("cab"), columns=list("xyz"))
    pd.testing.assert_frame_equal(NH3.props("h", T=wide, p=P), pd.DataFrame(GRID, wide.index, wide.columns))
    assert NH3.props("h", T=pd.Series([350, None], dtype="Int64"), p=1e5).isna().tolist() == [False, True]


@pytest.mark.parametrize("call", [NH3.state, lambda **inputs: NH3.props("h", **inputs)])
def test_labels_are_never_misaligned(call):
    with pytest.raises(ValueError, match="different indexes"):
        call(T=pd.Series(T, [0, 1, 2]), p=pd.Series(P, [2, 1, 0]))
    with pytest.raises(ValueError, match="align"):
        call(T=xr.DataArray(T, {"x": [0, 1, 2]}), p=xr.DataArray(P, {"x": [2, 1, 0]}))


def test_xarray_broadcasts_by_name_and_keeps_coordinates():
    grid = xr.Dataset(coords={"T": T, "p": P})
    h, s = NH3.props(("h", "s"), T=grid["T"], p=grid["p"])
    xr.testing.assert_identical(h, xr.DataArray(GRID, grid.coords, ("T", "p"), "h", {"units": "J/kg"}))
    xr.testing.assert_equal(NH3.ufuncs.entropy(grid["T"], grid["p"]), s)
    np.testing.assert_array_equal(NH3.state(T=grid["T"], p=grid["p"]).h, GRID)


@pytest.mark.parametrize(
    "temperature",
    [
        Quantity(T - 273.15, "degC"),
        Quantity(T * 1.8, "degR"),
        [T[0], Quantity(T[1] - 273.15, "degC"), Quantity(T[2], "K")],
        xr.DataArray(Quantity(T - 273.15, "degC")),
        xr.DataArray(T - 273.15, attrs={"units": "degC"}),
        Quantity(da.from_array(T * 1.8), "degR"),
    ],
    ids=["celsius", "rankine", "list", "xarray of pint", "xarray attribute", "pint of dask"],
)
def test_units_are_converted(temperature):
    pressure = Quantity(P / 1e5, "bar")
    np.testing.assert_allclose(NH3.props("h", T=temperature, p=pressure), H, rtol=1e-13)
    np.testing.assert_allclose(NH3.state(T=temperature, p=pressure).h, H, rtol=1e-13)


def test_units_elsewhere_are_converted_or_refused():
    state = NH3.state(T=350.0, p=1e6)
    assert NH3.props(
        "T", rho=Quantity(state.rho / 1000, "g/cm**3"), u=Quantity(state.u / 1000, "kJ/kg")
    ) == pytest.approx(350)
    assert NH3.isentrope(Quantity(state.s / 1000, "kJ/kg/K"), p=Quantity([10], "bar")).T == pytest.approx([350])
    assert NH3.saturation_table(T=Quantity([0], "degC"))["T"] == pytest.approx([273.15])
    assert NH3.state(T=300, Q=Quantity(50, "percent")).Q == 0.5
    with pytest.raises(pint.DimensionalityError):
        NH3.state(T=Quantity(350, "m"), p=1e6)
    with pytest.raises(ValueError, match="not a unit of T"):
        NH3.props("h", T=xr.DataArray(T, attrs={"units": "eV"}), p=1e6)
    with pytest.raises(TypeError):
        NH3.ufuncs.enthalpy(Quantity(T, "degC"), 1e6)


def test_dask_stays_lazy():
    def explode(block):
        raise AssertionError("computed")

    lazy = da.map_blocks(explode, da.ones(3), meta=np.empty(0))
    for result in (
        *NH3.props(("h", "status"), T=lazy, p=P),
        NH3.ufuncs.volume(lazy, P),
        NH3.props("h", T=xr.DataArray(lazy), p=1e5).data,
    ):
        assert isinstance(result, da.Array)
    with pytest.raises(ValueError, match="unknown property"):
        NH3.props("x", T=lazy, p=P)


def test_on_a_cluster_of_two_processes():
    lazy_T, lazy_p, other = da.from_array(T, 2)[:, None], da.from_array(P, 1), tk.fluid("ammonia", reference="IIR")
    results = [*NH3.props(("h", "status"), T=lazy_T, p=lazy_p), NH3.ufuncs.enthalpy(lazy_T, lazy_p)]
    results += [other.ufuncs.enthalpy(lazy_T, lazy_p), other.props("h", T=lazy_T, p=P)]
    with Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None):
        h, status, by_ufunc, *shifted = da.compute(*results)
    np.testing.assert_array_equal([h, by_ufunc], [GRID, GRID])
    np.testing.assert_array_equal(shifted, [other.props("h", T=T[:, None], p=P)] * 2)
    assert status.dtype == np.int8


def test_state_as_a_dataframe_and_in_words():
    state = tk.fluid("R12").state(T=[400, 250, 900], p=1e6, errors="nan")
    frame = state.to_dataframe()
    np.testing.assert_array_equal(frame["mu"], state.mu)
    assert frame["phase"].tolist() == ["GAS", "LIQUID", "UNKNOWN"]
    assert frame["status"].tolist() == ["OK", "OK", "T_TOO_HIGH"]
    assert repr(state) == "<State of R12 (talcott1977), shape (3,): 1 GAS, 1 LIQUID, 1 T_TOO_HIGH>"
    assert "TWO_PHASE, T=300 K" in repr(NH3.state(T=300, Q=0.5))
    assert len(NH3.state(T=300, Q=0.5).to_dataframe()) == 1


def test_a_missing_extra_names_its_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match=r"pip install 'thermo-kernels\[pandas\]'"):
        NH3.saturation_table().to_dataframe()
