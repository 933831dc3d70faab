"""A program written against a release keeps working: names, arguments, flags, values and CSV layout."""

import csv
import io
import json

import numpy as np
import pytest

import thermo_kernels as tk
from tools import record_release


def recorded(release, name):
    return json.loads((release / name).read_text(encoding="utf-8"))


def assert_accepts_the_same_calls(old, new, name):
    def positional(parameters):
        return [parameter for parameter in parameters if parameter[1].startswith("POSITIONAL")]

    assert positional(new)[: len(positional(old))] == positional(old), name
    defaults = {key: default for key, kind, default in new if kind == "KEYWORD_ONLY"}
    for key, kind, default in old:
        if kind == "KEYWORD_ONLY":  # a required argument may become optional, but a default stays
            assert key in defaults and default in ("", defaults[key]), name
    added = [parameter for parameter in new if parameter not in old and not parameter[1].startswith("VAR")]
    assert all(default for _, _, default in added), name


def test_names_and_arguments(release):
    now = record_release.interface()["names"]
    for name, old in recorded(release, "interface.json")["names"].items():
        new = now[name]
        if isinstance(old, list):
            assert_accepts_the_same_calls(old, new, name)
        elif "values" in old:
            assert old["values"].items() <= new["values"].items(), name
        else:
            assert (old["fields"], set(old["bases"]) - set(new["bases"])) == (new["fields"], set()), name
            for member, parameters in old["members"].items():
                assert_accepts_the_same_calls(parameters or [], new["members"][member] or [], f"{name}.{member}")


def test_flags_aliases_and_default_models(release):
    old, new = recorded(release, "interface.json"), record_release.interface()
    for alias, name_and_model in old["aliases"].items():
        assert record_release.name_and_model(alias) == name_and_model
    for command, flags in old["flags"].items():
        assert set(flags) <= set(new["flags"][command])


@pytest.mark.parametrize("pair", ["Tp", "Tv", "Ts", "TQ", "pQ", "ph", "ps", "pv", "hs", "uv"])
def test_values_of_every_model(release, pair):
    for key, values in np.load(release / "values.npz").items():
        fluid, old = tk.fluid(*key.rsplit(" ", 1)), dict(zip(record_release.PROPERTIES, values, strict=True))
        wet, valid = old["phase"] == tk.Phase.TWO_PHASE, old["status"] == 0
        applies = wet if "Q" in pair else valid & ~wet if pair == "Tp" else valid
        if pair in ("Tv", "uv", "hs"):  # these fix a liquid's pressure poorly, or not at all
            applies = applies & (old["phase"] != tk.Phase.LIQUID)
        new = fluid.props(record_release.PROPERTIES, **{name: old[name][applies] for name in pair})
        for name, value in zip(old, new, strict=True):
            scale = {"h": 1e5, "u": 1e5, "s": 1e3}.get(name, 0.0)
            tolerance = 1e-11 if pair in ("Tp", "TQ") else 1e-6 if name in ("p", "Z") else 1e-9
            np.testing.assert_allclose(value, old[name][applies], tolerance, tolerance * scale, err_msg=f"{key} {name}")


def number_or_text(cell):
    try:
        return pytest.approx(float(cell), rel=1e-9, abs=1e-9)
    except ValueError:
        return cell


def test_csv_output(recorded_command):
    command, output = recorded_command
    old = list(csv.reader(io.StringIO(output)))
    new = list(csv.reader(io.StringIO(record_release.run(command))))
    assert new[0] == old[0]
    if command.startswith("fluids"):  # fluids, aliases and ranges may grow
        assert {tuple(row[:2]) for row in old} <= {tuple(row[:2]) for row in new}
        return
    for old_row, new_row in zip(old, new, strict=True):
        assert [getattr(x, "expected", x) for x in map(number_or_text, new_row)] == list(map(number_or_text, old_row))
