"""The sources' own tables."""

import numpy as np
import pytest
from printed import frame, panels
from published import read

from thermo_kernels._base import units as _units

CELSIUS, KILO = _units.unit_of("T", "metric"), _units.Unit("", 1000)
METRIC = {"T": CELSIUS, "p": KILO, "v": _units.Unit(""), "h": KILO, "s": KILO}
CHARI = {name: _units.unit_of(name, "ip") for name in "pvhs"} | {"T": _units.Unit("", 1 / 1.8, 459.69)}


@pytest.mark.parametrize(
    ("name", "source", "label", "units", "length"),
    [
        ("ammonia", "milora1977", "Table 10", METRIC | {"v": _units.Unit("", 1e-3)}, 77 * 117),
        ("isobutane", "milora1977", "Table 12", METRIC | {"v": _units.Unit("", 1e-3)}, 55 * 78),
        ("R508B", "dupont2004", "Table 2", METRIC, 31 * 79),
        ("R14", "chari1960", "Table VI", CHARI, None),
    ],
)
def test_published_superheat_tables_hold_the_printed_cells(run, name, source, label, units, length):
    table = frame(run(f"table {name} --published --format csv"))
    assert len(table) == length if length else table["p"].nunique() == 152
    rows = [row for row in read(source) if (row["fluid"], row["where"], row["in2"]) == (name, label, "p")]
    same = 0
    for row in rows:
        T, p, printed = (
            units[key].from_SI(float(row[field]))
            for key, field in (("T", "val1"), ("p", "val2"), (row["prop"], "value"))
        )
        (cell,) = table[np.isclose(table["T"], T, atol=1e-5) & np.isclose(table["p"], p)][row["prop"]]
        assert abs(cell - printed) <= 1.5001 * float(row["tol"]) / units[row["prop"]].scale, row  # ours is rounded too
        same += np.isclose(cell, printed, rtol=1e-8, atol=0)
    assert same > 0.7 * len(rows) > 100


@pytest.mark.parametrize(
    ("arguments", "length", "first"),
    [
        ("ammonia", 78, -20),
        ("isobutane", 80, -20),
        ("R508B", 121, -110),
        ("R14", 221, -270),
        ("R14 --by p", None, 0.22),
    ],
)
def test_published_saturation_grids(run, arguments, length, first):
    table = frame(run(f"table {arguments} --published --saturation --format csv"))
    assert (len(table), table.iloc[0, 0]) == (length or len(table), first)
    assert table["h_fg"].iloc[-1] == 0 or arguments == "R508B"


def test_published_saturation_digits(run):
    table = frame(run("table R508B --published --saturation --format csv")).set_index("T")
    rows = [row for row in read("dupont2004") if row["where"] == "Table 1" and row["prop"] in "hs"]
    misses = []
    for row in rows:
        cell = table.loc[round(float(row["val1"]) - 273.15), f"{row['prop']}_{'fg'[int(row['val2'])]}"]
        misses.append(round(abs(1000 * cell - float(row["value"])) / float(row["tol"]), 6))
    assert set(misses) <= {0, 1}  # in units of the last digit, which a tie may round either way
    assert misses.count(0) >= 95


def test_published_isentropes_follow_talcotts_blocks(run):
    table = frame(run("table R11 --published --format csv"))
    assert table["s/R"].unique().tolist() == np.arange(9, 15.6, 0.5).tolist()
    assert table["v"].max() == pytest.approx(18.9928, rel=0.02)
    for row in read("talcott1977-martin-hou"):
        if (row["fluid"], row["in2"], row["prop"]) == ("R11", "s", "h"):
            block = table[table["s/R"] == round(float(row["val2"]) / 94.5332, 1)]
            assert 25822.8 * np.interp(float(row["val1"]), block["T"], block["h/RT"]) == pytest.approx(
                float(row["value"]), rel=1e-3
            )


def side_by_side(run, name):
    """The panels, and the cells of the CSV by pressure and temperature."""
    table = frame(run(f"table {name} --published --format csv")).dropna(subset="v")
    cells = {(row.p, row.T): [row.v, row.h, row.s] for row in table.itertuples()}
    return panels(run(f"table {name} --published --side-by-side --width 132")), cells


def test_duponts_pages_hold_four_pressures(run):
    pages, cells = side_by_side(run, "R508B")
    assert [len(rows[0]) - 2 for _, rows in pages] == [4] * 19 + [3]
    found = {}
    for heading, (saturated, *rows) in pages:
        assert len(rows) == 31
        assert all(cell[0] + cell[-1] == "()" for block in saturated[1:-1] for cell in block)
        for left, *blocks, right in rows:
            assert left == right
            for head, block in zip(heading[0][1:], blocks, strict=False):
                if block != ["-"] * 3:
                    found[float(head[2]), float(left[0])] = list(map(float, block))
    assert found == cells


def test_miloras_pages_hold_eleven_temperatures_and_thirteen_pressures(run):
    output, found = run("table isobutane --published --side-by-side"), {}
    for page in output.split("\n\n")[1:]:
        names, _, _, *lines = (line.partition("|") for line in page.splitlines())
        T = list(map(float, names[2].split()))
        assert (len(T), len(lines)) == (11, 39)
        for v, h, s in zip(lines[::3], lines[1::3], lines[2::3], strict=True):
            # The blanks are the liquid, at the cold end.
            for t, *cell in zip(T[::-1], *(line[2].split()[::-1] for line in (v, h, s)), strict=False):
                found[float(v[0].split()[0]), t] = list(map(float, cell))
    table = frame(run("table isobutane --published --format csv")).dropna()
    assert found == {(row.p, row.T): [row.v, row.h, row.s] for row in table.itertuples()}


def test_charis_pressures_each_have_their_own_temperatures(run):
    pages, cells = side_by_side(run, "R14")
    assert len(pages) < 152 / 2
    found = {}
    for heading, rows in pages:
        for row in rows:
            for head, block in zip(heading[0], row, strict=True):
                if head and block:
                    T, *values = map(float, block if len(block) == 4 else row[0] + block)
                    found[float(head[2]), T] = values
    assert found == cells
