"""A built-in fluid's model and tables come from the cache with the bits that computing them gives."""

import dataclasses
import pickle

import numpy as np
import pytest
from numba.core import config

from thermo_kernels._api.names import find, path_of
from thermo_kernels._layout.stored_tables import stored
from thermo_kernels._loading.files import fluid_file

PATH = path_of(find("R134a", "helmholtz"))


@pytest.fixture(autouse=True)
def _empty_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(config, "CACHE_DIR", str(tmp_path / "cache"))


def test_a_model_is_parsed_once_and_again_when_its_file_changes(tmp_path, monkeypatch):
    parsed = fluid_file.read_model(fluid_file.read_text(PATH), PATH)
    fluid_file.read_built_in_model(PATH)
    monkeypatch.setattr(fluid_file, "read_model", lambda *_: "parsed again")
    model = fluid_file.read_built_in_model(PATH)
    assert (model.info, model.equation, model.viscosity) == (parsed.info, parsed.equation, parsed.viscosity)
    assert pickle.dumps(model.boundary.by_p.coefficients) == pickle.dumps(parsed.boundary.by_p.coefficients)
    monkeypatch.setattr(fluid_file, "read_text", lambda path: "other text")
    assert fluid_file.read_built_in_model(PATH) == "parsed again"


def test_a_table_is_computed_once_for_each_equation_and_range():
    model, rng = fluid_file.read_built_in_model(PATH), np.random.default_rng(0)
    other = dataclasses.replace(model, equation=dataclasses.replace(model.equation, R=80.0))
    cases = (model, (1.0,)), (model, (1.0,)), (model, (2.0,)), (other, (1.0,))
    first, *later = (stored("table", *case, lambda: rng.random(5)).tobytes() for case in cases)
    assert [table == first for table in later] == [True, False, False]
