"""The benchmarks time the states that they say they do. Nothing is timed here."""

import numpy as np
import pytest

import thermo_kernels as tk
from benchmarks.cases import all_comparisons
from benchmarks.regions import pair_inputs
from benchmarks.sharing import FOLDER_VARIABLE, shared


def test_rows_have_distinct_names():
    names = [row.name for row in all_comparisons()]
    assert len(set(names)) == len(names) > 0


@pytest.mark.parametrize(
    ("region", "phase"),
    [("vapour", "GAS"), ("liquid", "LIQUID"), ("two-phase", "TWO_PHASE"), ("supercritical", "SUPERCRITICAL")],
)
@pytest.mark.parametrize("name", ["CO2", "R22", "helium"])
def test_states_lie_in_their_region(name, region, phase):
    fluid = tk.fluid(name)
    phases = fluid.props("phase", **pair_inputs(fluid, ("p", "h"), region, 500))
    assert phases.tolist() == [tk.Phase[phase]] * 500


@pytest.mark.parametrize(
    ("way", "status"),
    [
        ("too hot", "T_TOO_HIGH"),
        ("too cold", "T_TOO_LOW"),
        ("too compressed", "P_TOO_HIGH"),
        ("solid", "SOLID"),
        ("NaN", "MISSING_INPUT"),
    ],
)
def test_states_leave_the_range_in_their_own_way(way, status):
    fluid = tk.fluid("CO2")
    for pair in ("T", "p"), ("p", "h"):
        statuses = fluid.props("status", **pair_inputs(fluid, pair, way, 500), errors="nan")
        assert not np.any(statuses == tk.Status.OK)
        # Below the triple point's temperature a liquid is solid as well.
        assert np.isin(statuses, [tk.Status[status], *[tk.Status.SOLID] * (way == "too cold")]).all()


def test_a_second_process_reads_the_inputs_that_the_first_drew(tmp_path, monkeypatch):
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path))

    def draw(count):
        return np.random.default_rng().random(count).tolist()

    first, second = shared(draw), shared(draw)
    assert first(3) == second(3) != second(4)[:3]
