"""Loops and branches of traced formulas, nested either way, against the same source on NumPy."""

import ctypes
import functools

import numpy as np
import pytest

from thermo_kernels._simd import WIDTH, iterate, only_where
from thermo_kernels._simd.emission import compile_formula
from thermo_kernels._simd.tracing import Graph, shared


def root(x, most=40):
    def heron(guess, count):
        better = (guess + x / guess) / 2
        return (better, count + 1), abs(better - guess) > 1e-9 * better

    return iterate(heron, [x, 0.0], most)


def loop_cut_short(x):
    return root(x, most=3)


def loop_in_branch(x):
    return only_where(x > 5, root(x))


def branch_in_loop(x):
    def step(rest, count):
        (half,) = only_where(rest > 2, [rest / 2])
        return (rest - half, count + 1), rest > 2

    return iterate(step, [x, 0.0], 40)


@pytest.mark.parametrize("formula", [loop_cut_short, loop_in_branch, branch_in_loop])
@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("highest", [1.9, 1000.0])
def test_each_lane_goes_its_own_way(formula, packed, highest):
    x = np.geomspace(highest, 1.1, WIDTH if packed else 1)
    results = np.empty((2, x.size))
    address = compile_formula(functools.partial(formula), "whole", packed, is_custom=False).address
    ctypes.CFUNCTYPE(ctypes.c_int32, *[ctypes.c_void_p] * 3)(address)(x.ctypes.data, results.ctypes.data, None)
    np.testing.assert_allclose(results, np.broadcast_arrays(*formula(x)), rtol=1e-14)


def test_the_loop_finds_square_roots():
    x = np.geomspace(0.01, 1e6, 50)
    np.testing.assert_allclose(root(x)[0], np.sqrt(x), rtol=1e-15)


def test_a_shared_loop_is_traced_once_for_each_argument():
    x = Graph().variable("argument", 0)
    first, again, other = (shared("root", [y], functools.partial(root, y))[0].node for y in (2 * x, 2 * x, 3 * x))
    assert first is again and first is not other
