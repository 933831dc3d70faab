"""Comparing `compat.CoolProp.PropsSI` with CoolProp's own."""

import CoolProp.CoolProp as CP
import numpy as np

from thermo_kernels.compat import CoolProp


def assert_agrees(outputs, first, a, second, b, name, rtol=1e-7):
    """As an array, and one by one."""
    expected = CP.PropsSI(outputs, first, a, second, b, name)
    assert np.isfinite(expected).all()
    np.testing.assert_allclose(CoolProp.PropsSI(outputs, first, a, second, b, name), expected, rtol=rtol)
    states = zip(*np.broadcast_arrays(a, b), strict=True)
    one_by_one = [[CoolProp.PropsSI(key, first, x, second, y, name) for key in outputs] for x, y in states]
    np.testing.assert_allclose(one_by_one, expected, rtol=rtol)
