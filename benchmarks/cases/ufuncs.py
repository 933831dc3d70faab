"""The four ufuncs on random vapour, against the least that could be done for each, which checks nothing.

Private names are imported inside the peers, which only the working tree runs: another revision may lack them.
"""

import math
from functools import partial
from typing import Any

import numba
import numpy as np

from ..regions import random_states
from ..timing import Work
from ..workloads import COUNT, HELMHOLTZ, HISTORICAL, fluid_of, per_fluid

_INPUTS = {"pressure": "Tv", "volume": "Tp", "enthalpy": "Tp", "entropy": "Tp"}


def _vapour(label: str, names: str) -> list[Any]:
    states = random_states(fluid_of(label), "vapour", COUNT)
    return [states[name] for name in names]


def _equation(label: str) -> Any:
    from thermo_kernels._api.substance import engine_of

    return engine_of(fluid_of(label)).model.equation


def _checked(label: str, work: Work, p: Any) -> Work:
    """A peer that writes pressures to `p` must write the right ones."""
    work.call()
    np.testing.assert_allclose(p, _vapour(label, "p")[0], rtol=1e-9)
    return work


def _ufunc(label: str, name: str) -> Work:
    ufunc = getattr(fluid_of(label).ufuncs, name)
    return Work(partial(ufunc, *_vapour(label, _INPUTS[name]), out=np.zeros(COUNT)), COUNT)


def _scalar_ufunc(label: str) -> Work:
    """The Martin-Hou pressure with its coefficients compiled in, and without the terms that vanish in a vapour."""
    equation = _equation(label)
    R, b, A, B, C, K = equation.R, equation.b, equation.A, equation.B, equation.C, equation.K or 0.0

    @numba.vectorize(["float64(float64, float64)"], fastmath={"contract"})
    def pressure(T: float, v: float) -> float:
        x, g = 1 / (v - b), math.exp(-K * T) if K else 1 / (T * T * T)
        f2, f3 = A[0] + B[0] * T + C[0] * g, A[1] + B[1] * T + C[1] * g
        f4, f5 = A[2] + B[2] * T + C[2] * g, A[3] + B[3] * T + C[3] * g
        return x * (R * T + x * (f2 + x * (f3 + x * (f4 + x * f5))))

    p = np.zeros(COUNT)
    return _checked(label, Work(partial(pressure, *_vapour(label, "Tv"), out=p), COUNT), p)


def _bare_formula(label: str, name: str) -> Work:
    """One evaluation of the fluid's compiled formula at a known density, in a plain loop over packs."""
    from thermo_kernels._models import contract
    from thermo_kernels._simd import WIDTH
    from thermo_kernels._simd.emission import compile_formula
    from thermo_kernels._simd.memory import address_of, call_c, load, stack, store

    @numba.njit
    def evaluate(formula: int, T: Any, rho: Any, p: Any) -> None:
        first = load(T.ctypes.data, 0, WIDTH)
        arguments, results = stack(first, 2), stack(first, 6)
        for i in range(0, T.size, WIDTH):
            arguments[0], arguments[1] = load(T.ctypes.data, i, WIDTH), load(rho.ctypes.data, i, WIDTH)
            call_c(formula, np.intp, (address_of(arguments), address_of(results), 0))
            store(p.ctypes.data, i, WIDTH, results[0])

    function = contract.pressure if name in ("pressure", "volume") else contract.point
    code = compile_formula(partial(function, _equation(label)), "whole", packed=True, is_custom=False)
    (T, v), p = _vapour(label, "Tv"), np.zeros(COUNT)
    rho = 1 / v
    return _checked(label, Work(lambda: evaluate(code.address, T, rho, p), COUNT), p)


COMPARISONS = [
    *per_fluid("ufuncs.pressure {} : scalar ufunc", partial(_ufunc, name="pressure"), _scalar_ufunc, labels=HISTORICAL),
    *(
        row
        for name in _INPUTS
        for row in per_fluid(
            f"ufuncs.{name} {{}} : bare formula",
            partial(_ufunc, name=name),
            partial(_bare_formula, name=name),
            labels=(*HISTORICAL, *HELMHOLTZ),
        )
    ),
]
