"""The vector arithmetic under the kernels."""

import functools
import os
import platform
import re
import subprocess
import sys
from pathlib import Path

import mpmath as mp
import numba
import numpy as np
import pytest
from numba.core.compiler_lock import global_compiler_lock

import thermo_kernels as tk
from thermo_kernels._boundaries.blend.kernels.surface import surface_at
from thermo_kernels._kernels.entries import signature_of
from thermo_kernels._models import contract
from thermo_kernels._simd import WIDTH, exp, inverse, log, toolchain
from thermo_kernels._simd.compilation import kernel_module
from thermo_kernels._simd.emission import formula_module
from thermo_kernels._simd.instructions import HAS_AVX512
from thermo_kernels._simd.lanes import lanes
from thermo_kernels._simd.memory import load, store
from thermo_kernels._solvers.guess.lookup import guess_from_table
from thermo_kernels._solvers.methods.newton import judge, newton, newton_step

only_x86 = pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="reads x86 assembly")

SPECIAL = [
    0.0,
    -0.0,
    1.0,
    -1.0,
    np.inf,
    -np.inf,
    np.nan,
    5e-324,
    1e-310,
    1.79e308,
    -1e300,
    709.78,
    709.79,
    -745.1,
    -745.2,
]


def compiled(function):
    @numba.njit(error_model="numpy")
    def both(x):
        packed, single = np.empty_like(x), np.empty_like(x)
        for i in range(0, x.size, WIDTH):
            store(packed.ctypes.data, i, x.size - i, function(load(x.ctypes.data, i, x.size - i)))
        for i in range(x.size):
            single[i] = function(x[i])
        return packed, single

    return both


def spread(low, high):
    return np.random.default_rng(6).uniform(low, high, 3000)


@pytest.mark.parametrize(
    ("function", "exact", "x"),
    [
        (exp, mp.exp, np.r_[spread(-745, 709), spread(-1, 1), 10 ** spread(-20, 0)]),
        (
            log,
            mp.log,
            np.r_[10 ** spread(-323, 308), spread(0.5, 2), 1 + 10 ** spread(-15, 0), 1 - 10 ** spread(-15, 0)],
        ),
        (inverse, lambda x: 1 / x, np.r_[10 ** spread(-300, 300), spread(-2, 2)]),
    ],
    ids=["exp", "log", "inverse"],
)
def test_within_two_ulp_of_mpmath(function, exact, x):
    with mp.workdps(40):
        truth = [exact(mp.mpf(value)) for value in x]
        for computed in compiled(function)(x):
            assert (
                max(abs(y - t) / np.spacing(abs(float(t))) for y, t in zip(computed.tolist(), truth, strict=True)) <= 2
            )


@pytest.mark.parametrize(("function", "reference"), [(exp, np.exp), (log, np.log)], ids=["exp", "log"])
def test_special_values(function, reference):
    with np.errstate(all="ignore"):
        expected = reference(SPECIAL)
    for computed in compiled(function)(np.array(SPECIAL)):
        np.testing.assert_allclose(computed, expected, rtol=1e-15)


@global_compiler_lock
def kernel_assembly(*kernels):
    functions = [kernel.__wrapped__ for kernel in kernels]
    modules = [kernel_module(function, signature_of(function, lanes), "kernel") for function in functions]
    return "".join(map(toolchain.machine().emit_assembly, modules))


@global_compiler_lock
def solver_assembly():
    """Of the commonest solver, and of an equation."""
    equation = functools.partial(contract.point, tk.fluid("R134a")._engine.model.equation)
    return kernel_assembly(newton) + toolchain.machine().emit_assembly(formula_module(equation, "whole", True, "f"))


def all_assembly():
    return solver_assembly() + kernel_assembly(guess_from_table, newton_step, judge, surface_at)


def packed_and_single(assembly):
    return (len(re.findall(rf"(?:add|sub|mul|div)\w*{kind}\s", assembly)) for kind in ("pd", "sd"))


@only_x86
def test_packs_compile_to_vector_instructions():
    packed, single = packed_and_single(solver_assembly())
    assert packed > 20 * single


@only_x86
def test_the_stages_around_the_solver_are_packed_too():
    """They also work out the limits of the range, once for all lanes."""
    packed, single = packed_and_single(kernel_assembly(guess_from_table, newton_step, judge))
    assert packed > 5 * single


def as_processor(name, features, cache, *arguments):
    settings = {"NUMBA_CPU_NAME": name, "NUMBA_CPU_FEATURES": features, "NUMBA_CACHE_DIR": str(cache)}
    result = subprocess.run([sys.executable, *arguments], env=os.environ | settings, capture_output=True, text=True)
    return result.stdout + result.stderr


@pytest.mark.parametrize(("name", "features"), [("generic", ""), ("haswell", "+avx,+avx2,+fma")])
def test_lesser_processors_reproduce_the_published_tables(name, features, tmp_path):
    if features and not HAS_AVX512:
        pytest.skip("this is the processor's own code path, or one that it cannot run")
    files = [Path(__file__).parents[1] / "models" / "test_published_tables.py", __file__]
    output = as_processor(
        name, features, tmp_path, "-m", "pytest", *files, "-k", "R13B1-talcott1977-T-p or ulp or special"
    )
    assert "15 passed" in output, output


EVERY_STAGE = """
import thermo_kernels as tk
from thermo_kernels._base.quantities import PAIRS

for fluid in tk.fluid("R22"), tk.fluid("R134a", extrapolate=True), tk.fluid("R407C"):
    for packed in False, True:
        fluid._engine.linked(packed).link_everything()
    hot, wet = fluid.state(T=420.0, p=1e6), fluid.state(p=1e6, Q=0.4)
    for pair in PAIRS:
        state = wet if "Q" in pair else hot
        inputs = {name: getattr(state, name) for name in pair}
        assert abs(fluid.props("T", **inputs) / state.T - 1) < 1e-9, pair
        T, _ = fluid.props(("T", "cp"), **{name: [value] for name, value in inputs.items()})
        assert abs(T[0] / state.T - 1) < 1e-9, pair
print("all stages ran")
"""


def test_every_stage_runs_on_a_processor_with_no_features(tmp_path):
    assert as_processor("generic", "", tmp_path, "-c", EVERY_STAGE).strip() == "all stages ran"


LIBRARY_CALLS = '''
import ctypes
from llvmlite import binding as llvm
from thermo_kernels._simd import toolchain

module = llvm.parse_assembly("""
declare double @cbrt(double)
define double @f(double %x, i64 %size) {
  %room = alloca [4096 x i8]
  call void @llvm.memset.p0.i64(ptr %room, i8 0, i64 %size, i1 true)
  %a = call double @llvm.floor.f64(double %x)
  %b = call double @llvm.fma.f64(double %a, double %a, double %a)
  %c = call double @llvm.pow.f64(double %b, double %a)
  %d = frem double %c, 1000.0
  %e = call double @cbrt(double %d)
  ret double %e
}""")
code = toolchain.load_apart(toolchain.object_code(module), "f")
print(ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_double, ctypes.c_int64)(code.address)(3.5, 4096))
'''


def test_any_library_call_that_llvm_emits_can_be_loaded(tmp_path):
    assert float(as_processor("generic", "", tmp_path, "-c", LIBRARY_CALLS)) == pytest.approx(728 ** (1 / 3))


@only_x86
def test_the_avx512_code_path_compiles_on_any_x86_processor(tmp_path):
    script = f"import runpy; print(runpy.run_path({__file__!r})['all_assembly']())"
    assembly = as_processor("skylake-avx512", "+avx,+avx2,+fma,+avx512f,+avx512dq,+avx512vl", tmp_path, "-c", script)
    assert assembly.count("zmm") > 10 * assembly.count("ymm")
    assert all(instruction in assembly for instruction in ("vscalefpd", "vgetmantpd", "vrcp14pd"))
