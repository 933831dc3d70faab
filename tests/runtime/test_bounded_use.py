"""A program that makes and drops fluids without end uses a bounded amount of memory and of disk."""

import gc
import os
import weakref
from pathlib import Path

import numpy as np
import pytest

import thermo_kernels as tk
from thermo_kernels._api.substance import engine_of
from thermo_kernels._base.recent import MOST_NEW_FLUIDS
from thermo_kernels._simd import cache

R12 = (Path(tk.__file__).parent / "data" / "talcott1977" / "R12.toml").read_text(encoding="utf-8")


@pytest.fixture
def load_new_files(tmp_path):
    def load(count):
        for i in range(count):
            (path := tmp_path / f"{i}.toml").write_text(R12, encoding="utf-8")
            yield tk.load_fluid(path)

    return load


def test_a_dropped_recipe_is_freed_however_it_was_used(load_new_files):
    fluid = tk.fluid("R32:0.43,R125:0.57", extrapolate=True)
    for T in (350.0, 350.0, [350.0], [350.0]):
        fluid.props("h", T=T, p=1e6)
    with pytest.raises(tk.StateError, match="datum"):
        fluid.state(p=1e6, h=1e9)
    if np.lib.NumpyVersion(np.__version__) >= "2.2.0":
        fluid.ufuncs.volume(350.0, 1e6)
    held = [weakref.ref(engine_of(fluid).model), weakref.ref(engine_of(fluid).linked(True).memory)]
    del fluid
    list(load_new_files(MOST_NEW_FLUIDS))
    gc.collect()
    assert [reference() for reference in held] == [None, None]


def test_a_ufunc_outlives_its_fluid(load_new_files):
    volume = next(load_new_files(1)).ufuncs.volume
    list(load_new_files(MOST_NEW_FLUIDS + 1))
    gc.collect()
    assert volume(350.0, 1e6) == tk.fluid("R12").ufuncs.volume(350.0, 1e6)


def test_fluids_that_keep_coming_back_are_kept(load_new_files):
    count = 2 * MOST_NEW_FLUIDS + 3
    list(load_new_files(count))
    assert all(one is other for one, other in zip(list(load_new_files(count)), load_new_files(count), strict=True))


def test_the_disk_keeps_only_the_custom_files_that_were_used_last(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "folders", lambda: iter([tmp_path]))
    monkeypatch.setattr(cache, "CUSTOM_BYTES", 3500)
    cache.write(cache.file_name("solver", is_custom=False), b"", bytes(5000))
    for i in range(6):
        cache.write(name := cache.file_name(str(i), is_custom=True), b"", bytes(1000))
        os.utime(tmp_path / name, (i, i))
        assert cache.read(cache.file_name("0", is_custom=True), b"") == bytes(1000)
    assert {path.stem for path in tmp_path.rglob("*.nbc")} == {"solver", "0", "4", "5"}
