"""Tables in Python: their cells, their refusals, and how they read."""

import functools
import pickle
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from fluid_lists import every_fluid
from hypothesis import given
from hypothesis import strategies as st
from printed import panels

import thermo_kernels as tk
from thermo_kernels._api import tables
from thermo_kernels._api.tables import digits
from thermo_kernels._base.units import unit_of


@pytest.fixture(autouse=True)
def _page_width(monkeypatch):
    monkeypatch.setenv("COLUMNS", "120")


@every_fluid
def test_default_tables_suit_every_fluid(fluid):
    for system in ("si", "ip"):
        units = functools.partial(unit_of, system=system)
        superheat = tables.superheat_table(fluid, None, None, None, units)
        assert 20 <= len(superheat) <= 250
        assert np.array_equal(np.isnan(superheat["h"]), superheat["T"] < superheat["T_sat"])
        assert np.isfinite(tables.saturation_table(fluid, None, None, None, units)["h_fg"]).sum() >= 12
        assert len(tables.isentrope_table(fluid, None, None, None, None, units)) >= 15
    assert max(map(len, str(superheat).splitlines())) <= 120


def test_pressures_stand_side_by_side_under_their_saturated_vapour():
    T, p = np.arange(200.0, 401, 20), [1e5, 5e5, 1e6, 1e6, 2e6, 5e6]
    pages = panels(str(tk.fluid("R134a").superheat_table(T=T, p=p)))
    assert [float(head[2]) for heading, _ in pages for head in heading[0][1:]] == p
    assert [[row[0][0] for row in rows[:2]] for _, rows in pages] == [["sat", "260"], ["sat", "320"]]
    for heading, rows in pages:
        for i, (pressure, boiling) in enumerate(zip(heading[0][1:], heading[1][1:], strict=True), 1):
            pressure = float(pressure[2])
            T_sat = PropsSI("T", "P", pressure, "Q", 1, "R134a") if pressure < 4e6 else None
            assert (float(boiling[2]) if boiling else None) == pytest.approx(T_sat, abs=1e-3)
            for row in rows:
                other = ("Q", 1) if row[0] == ["sat"] else ("T", float(row[0][0]))
                if not (T_sat if other[0] == "Q" else other[1] > (T_sat or 374.2)):
                    assert row[i] == []
                    continue
                rho, h, s = (PropsSI(key, "P", pressure, *other, "R134a") for key in "DHS")
                assert list(map(float, row[i])) == pytest.approx([1 / rho, h, s], rel=5e-5)


@given(st.lists(st.floats(1e-14, 1e14) | st.floats(-1e3, -1e-3) | st.just(0.0), min_size=1, max_size=8))
def test_every_cell_keeps_five_digits_and_the_points_line_up(values):
    cells = digits.aligned(digits.from_zero(np.array(values)))
    assert list(map(float, cells)) == pytest.approx(values, rel=5.01e-5, abs=0)
    assert len({len(cell.lstrip("-0123456789")) for cell in cells}) == 1


def test_zero_reads_as_zero():
    table = tk.fluid("R134a", reference="ASHRAE").saturation_table(T=[233.15, 250])
    _, _, _, _, h, _, _, s, _ = str(table).splitlines()[-2].split()
    assert re.fullmatch(r"0\.?0* 0\.?0*", f"{h} {s}")


def test_html_holds_the_cells_of_the_text(tmp_path):
    table = tk.fluid("R22").superheat_table(T=[280, 300, 350], p=[1e5, 1e6])
    shown = ElementTree.fromstring(table._repr_html_().replace("<br>", "<br/>"))
    rows = [[cell.text.strip() for cell in row if cell.text] for row in shown.iterfind("table/tbody/tr")]
    assert rows == [[cell for block in row for cell in block] for row in panels(str(table))[0][1]]
    assert table.to_html(tmp_path / "t.html") == (tmp_path / "t.html").read_text(encoding="utf-8")
    assert table._repr_html_() in table.to_html()


def test_a_name_cannot_become_markup(tmp_path, request):
    text = (request.path.parents[1] / "loading" / "fluid_files" / "r12_si.toml").read_text()
    (tmp_path / "f.toml").write_text(re.sub(r"(?m)^name = .*", 'name = "<i>R&D"', text))
    html = tk.load_fluid(tmp_path / "f.toml").superheat_table().to_html()
    assert ("&lt;i&gt;R&amp;D" in html, "<i>" in html) == (True, False)


@pytest.mark.parametrize(("temperatures", "pressures"), [(2000, 2), (20, 2000)])
def test_a_long_table_is_cut_short_for_display(temperatures, pressures):
    table = tk.fluid("R22").superheat_table(T=np.linspace(300, 400, temperatures), p=np.linspace(1e4, 1e5, pressures))
    assert len(repr(table).splitlines()) <= 40
    assert f"of {len(table)} rows" in table._repr_html_()
    assert len(table._repr_html_()) < 200_000


def test_a_table_pickles_whole():
    table = tk.fluid("R22").superheat_table()
    assert str(pickle.loads(pickle.dumps(table))) == str(table)


def test_chosen_properties():
    r134a = tk.fluid("R134a")
    table = r134a.superheat_table(T=[250, 350], p=1e6, props=("cp", "T", "phase"))
    assert table.columns == ("p", "T_sat", "T", "cp", "phase")
    np.testing.assert_allclose(table["cp"], [np.nan, PropsSI("C", "T", 350, "P", 1e6, "R134a")], rtol=1e-9)
    assert table["phase"].tolist() == ["", "gas"]
    table = r134a.saturation_table(p=1e6, props="rho")
    assert table.columns == ("p", "T", "rho_f", "rho_g")
    np.testing.assert_allclose([*table["rho_f"], *table["rho_g"]], PropsSI("D", "P", 1e6, "Q", [0, 1], "R134a"), 1e-9)


@pytest.mark.parametrize(
    ("method", "grid", "status"),
    [
        ("superheat_table", {"T": [20, 40], "p": 1e5}, "T_TOO_LOW"),
        ("superheat_table", {"T": [250, 260], "p": 2e6}, "NO_SOLUTION"),
        ("superheat_table", {"T": 300, "p": -1}, "INVALID_INPUT"),
        ("superheat_table", {"T": np.nan}, "MISSING_INPUT"),
        ("saturation_table", {"T": [380, 390]}, "NO_SATURATION"),
        ("saturation_table", {"p": [np.nan, 5e6]}, "NO_SATURATION"),
        ("saturation_table", {"T": 20}, "T_TOO_LOW"),
        ("saturation_table", {"T": np.nan}, "MISSING_INPUT"),
    ],
)
def test_a_table_with_no_valid_cell_is_an_error(method, grid, status):
    with pytest.raises(tk.StateError, match="no valid cell") as raised:
        getattr(tk.fluid("R134a"), method)(**grid)
    assert raised.value.status == tk.Status[status]
    assert "instead of Q" not in str(raised.value)


def test_an_empty_axis_is_an_error():
    with pytest.raises(ValueError, match="at least one"):
        tk.fluid("R134a").superheat_table(T=[])


@pytest.mark.parametrize(("name", "T"), [("R134a", 380), ("ammonia", 405.3), ("ammonia", 700)])
def test_rows_beyond_the_dome_are_blank_with_one_warning(name, T):
    with pytest.warns(tk.StateWarning, match="1 of 3 rows .* only up to") as warned:
        table = tk.fluid(name).saturation_table(T=[300, np.nan, T])
    assert (len(warned), "Q" in str(warned[0].message)) == (1, False)
    assert np.isnan(table["h_g"]).tolist() == [False, True, True]


def test_a_superheat_table_warns_of_blanks_that_are_not_liquid():
    with pytest.warns(tk.StateWarning, match="T_max"):
        tk.fluid("ammonia").superheat_table(T=[300, 900], p=1e5)
