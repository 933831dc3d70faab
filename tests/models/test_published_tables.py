"""Every value that the sources printed, at the tolerance of its printed digits."""

from collections import defaultdict

import numpy as np
import pytest
from published import read

import thermo_kernels as tk

FILES = {
    "chari1960": 500,
    "dupont2004": 499,
    "milora1977": 999,
    "talcott1977-martin-hou": 1074,
    "talcott1977-other": 834,
}


def groups():
    grouped = defaultdict(list)
    for name in FILES:
        for row in read(name):
            grouped[row["fluid"], row["model"], row["in1"], row["in2"], row["prop"]].append(row)
    return [pytest.param(*key, rows, id="-".join(key)) for key, rows in grouped.items()]


def test_no_row_is_missing():
    assert {name: len(read(name)) for name in FILES} == FILES


@pytest.mark.parametrize(("name", "model", "first", "second", "prop", "rows"), groups())
def test_printed_values(name, model, first, second, prop, rows):
    fluid = tk.fluid(name, model)
    a, b, printed, tolerance = (np.array([float(row[key]) for row in rows]) for key in ("val1", "val2", "value", "tol"))
    as_array = fluid.props(prop, **{first: a, second: b}, errors="raise")
    one_by_one = [fluid.props(prop, **{first: x, second: y}) for x, y in zip(a, b, strict=True)]
    for computed in (as_array, one_by_one):
        missed = ~(abs(computed - printed) <= tolerance)
        assert not missed.any(), [(rows[i], computed[i]) for i in np.flatnonzero(missed)[:3]]
