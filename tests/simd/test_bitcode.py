"""The bitcode that the wheel carries: it is used where it fits, and ignored everywhere else."""

import os
import pickle
import platform
import shutil
import subprocess
import sys

import llvmlite
import numba
import pytest
from CoolProp.CoolProp import PropsSI
from llvmlite import binding as llvm

from thermo_kernels._simd import bitcode, cache
from thermo_kernels._simd.instructions import INSTRUCTION_SET
from tools import build_wheel

pytestmark = pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="the wheel is built on x86")

# Saturation needs only a few kernels, and some of them call others by name.
CALL = "import thermo_kernels as tk; p = tk.fluid('argon').props('p', T=[100.0], Q=0.5)[0]\n"
LIST_KERNELS = "import pickle, sys; pickle.dump(tk._kernels.entries.linked_so_far, sys.stdout.buffer)"
COUNT_COMPILED = "print(p, tk._simd.lowering.lower.cache_info().misses)"
EXPECTED = pytest.approx(PropsSI("P", "T", 100, "Q", 0.5, "argon"), rel=1e-9)


def output_of(code, folder, **variables):
    command, environment = [sys.executable, "-c", code], os.environ | variables
    return subprocess.run(command, cwd=folder, env=environment, check=True, stdout=subprocess.PIPE).stdout


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """A copy of the package, with bitcode for the kernels of CALL."""
    folder = tmp_path_factory.mktemp("project")
    build_wheel.copy_project(folder)
    build_wheel.add_bitcode(folder, pickle.loads(output_of(CALL + LIST_KERNELS, build_wheel.ROOT)))
    return folder


def first_call(project, empty, **variables):
    """The result from an empty cache, and how many functions Numba had to compile for it."""
    p, compiled = output_of(CALL + COUNT_COMPILED, project, NUMBA_CACHE_DIR=str(empty), **variables).split()
    return float(p), int(compiled)


@pytest.fixture
def file(project, tmp_path, monkeypatch):
    """One kernel's file, in a copy of the bitcode that this process reads."""
    folder = shutil.copytree(project / "thermo_kernels" / bitcode.FOLDER.name, tmp_path / "bitcode")
    monkeypatch.setattr(bitcode, "FOLDER", folder)
    path = min((folder / INSTRUCTION_SET).iterdir())
    assert not bitcode.read(path.stem).get_function(path.stem).is_declaration
    return path


@pytest.mark.parametrize("instruction_set", bitcode.PROCESSORS)
def test_numba_compiles_nothing_where_bitcode_fits(instruction_set, project, tmp_path):
    name, features = bitcode.PROCESSORS[instruction_set]
    if not set(features.split(",")) <= {"", *llvm.get_host_cpu_features().flatten().split(",")}:
        pytest.skip("this processor cannot run that code")
    assert first_call(project, tmp_path, NUMBA_CPU_NAME=name, NUMBA_CPU_FEATURES=features) == (EXPECTED, 0)


def test_kernels_from_bitcode_and_from_source_call_each_other(project, tmp_path):
    copy = shutil.copytree(project, tmp_path / "copy")
    for path in sorted(copy.glob(f"*/*/{INSTRUCTION_SET}/*.bc"))[::2]:
        path.write_bytes(path.read_bytes()[:1000])
    p, compiled = first_call(copy, tmp_path / "cache")
    assert p == EXPECTED
    assert compiled > 0


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[:-4],
        lambda content: content[:500] + bytes([content[500] ^ 1]) + content[501:],
    ],
    ids=["empty", "cut short", "one bit"],
)
def test_a_damaged_file_is_ignored(damage, file):
    file.write_bytes(damage(file.read_bytes()))
    assert bitcode.read(file.stem) is None


def test_another_kernels_file_is_ignored(file):
    shutil.copy(max(file.parent.iterdir()), file)
    assert bitcode.read(file.stem) is None


@pytest.mark.parametrize("library", [numba, llvmlite], ids=["numba", "llvmlite"])
def test_it_is_ignored_with_another_compiler(library, file, monkeypatch):
    monkeypatch.setattr(library, "__version__", "0.1.0")
    assert bitcode.read(file.stem) is None


def test_it_is_ignored_on_another_architecture(file, monkeypatch):
    monkeypatch.setattr(llvm, "get_process_triple", lambda: "s390x-unknown-linux-gnu")
    assert bitcode.read(file.stem) is None


def test_it_is_ignored_with_another_instruction_set(file, monkeypatch):
    other = min(bitcode.PROCESSORS.keys() - {INSTRUCTION_SET})
    shutil.copy(file, bitcode.FOLDER / other)
    monkeypatch.setattr(bitcode, "INSTRUCTION_SET", other)
    assert bitcode.read(file.stem) is None


def test_it_is_ignored_once_a_source_is_edited(file, project, tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "PACKAGE", shutil.copytree(project / "thermo_kernels", tmp_path / "edited"))
    monkeypatch.setattr(cache, "source_digest", cache.source_digest.__wrapped__)
    assert bitcode.read(file.stem) is not None
    with (cache.PACKAGE / "_kernels" / "tolerances.py").open("a") as source:
        source.write("ROUNDING = 0.0\n")
    assert bitcode.read(file.stem) is None


def test_portable_bitcode_names_no_x86_instruction(project):
    def names_x86(instruction_set):
        files = project.glob(f"*/*/{instruction_set}/*.bc")
        return any(b"llvm.x86." in path.read_bytes() for path in files)

    assert (names_x86("portable"), names_x86("avx2")) == (False, True)
