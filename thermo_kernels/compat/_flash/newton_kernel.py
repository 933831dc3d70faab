"""Newton's method on a fluid's compiled equation of state, with no regard for the equation's range.

`beyond_range` calls it.
"""

from typing import Any

from ..._kernels.elementwise import store_results
from ..._kernels.equation_calls import point_at
from ..._kernels.fluid_record import fluid_at
from ..._kernels.property_index import S_, T_, V_
from ..._kernels.solution import NO_SOLUTION
from ..._simd import WIDTH, any_of, exp, like, log, maximum, minimum, where
from ..._simd.memory import load
from ..._solvers.methods.newton import linearised

_MOST_STEPS = 100
_LAST_STEP = 1e-8  # relative; the error that is left after so short a step is only rounding
_LONGEST_STEP = 0.2  # relative; a longer step could jump over an unstable region, to a root that is no real state
_LONGEST_EXPANSION = 30.0  # in log rho; a gas may expand freely, because it only becomes more ideal


def solve_from_guess(parameters: Any, inputs: Any, out: Any, size: int) -> None:
    """Find the point of the equation that has two given properties. This is a kernel for `compute`.

    The parameters are the address of the fluid's record and the numbers of the two properties. The inputs are the two
    values, and the initial guesses of T and rho. The outputs are T, p, v, h and s. They are NaN where the iteration
    meets an unstable point or does not converge.
    """
    f, first, second = fluid_at(int(parameters[0])), int(parameters[1]), int(parameters[2])
    needs_no_search, has_entropy = first == T_ and second == V_, first == S_ or second == S_
    for start in range(0, size, WIDTH):
        count = min(size - start, WIDTH)
        a, b = load(inputs[0], start, count), load(inputs[1], start, count)
        T, rho = load(inputs[2], start, count), load(inputs[3], start, count)
        converged, active = like(T, needs_no_search), like(T, not needs_no_search)
        point = point_at(f.equation, T, rho)
        for _ in range(_MOST_STEPS):
            # Far above its range an equation's cv may be negative. That does no harm while T is held.
            active = active & (point.p_rho > 0.0) & ((point.cv > 0.0) | like(T, first == T_))
            if not any_of(active):
                break
            a_here, a_by_T, a_by_rho = linearised(f.J, first, point, T, rho, 1.0 / rho)
            b_here, b_by_T, b_by_rho = linearised(f.J, second, point, T, rho, 1.0 / rho)
            determinant = a_by_T * b_by_rho - a_by_rho * b_by_T
            dT = ((a - a_here) * b_by_rho - (b - b_here) * a_by_rho) / determinant
            drho = ((b - b_here) * a_by_T - (a - a_here) * b_by_T) / determinant

            # The entropy of a gas is linear in log rho. Its other properties are linear in rho.
            growth = _LONGEST_STEP * maximum(f.critical.rho / rho, 1.0)
            shrinkage = where(rho < f.critical.rho, _LONGEST_EXPANSION, _LONGEST_STEP)
            longest = where(drho < 0.0, shrinkage, log(1.0 + growth) if has_entropy else growth)
            damping = minimum(1.0 / maximum(abs(dT) / _LONGEST_STEP, abs(drho) / longest), 1.0)
            factor = exp(drho * damping) if has_entropy else maximum(1.0 + drho * damping, 0.1)
            T, rho = where(active, T + T * dT * damping, T), where(active, rho * factor, rho)
            point = point_at(f.equation, T, rho)

            arrived = active & (abs(dT) < _LAST_STEP) & (abs(drho) < _LAST_STEP)
            converged, active = converged | arrived, active & ~arrived
        code = where(converged & (rho > 0.0), 0.0, NO_SOLUTION)
        store_results(out, start, count, (T, point.p, 1.0 / rho, point.h, point.s), code)
