"""A shorter way to the initial guess at (T,p) in thin gas, which is the commonest call and most of a superheat table.

The table has equal cells of T. Each holds a quadratic in T for eight numbers, a `ThinGasRow`: 1/p at the top of the
cell's thin gas, and the coefficients of rho/x as a polynomial in `straightened(x)`, where x is p over that top.
"""

import numpy as np

from ..._kernels.flash_records import GuessTable, Task
from ..._kernels.fluid_record import FluidRecord
from ..._simd import Flag, Real, any_of, clip, floor, horner, inline, sqrt
from ..._simd.rows import each_lane
from ..._simd.single_rows import interpolator
from ..chain import ThinGasRow, isotherm_cache_at

CELLS = 512
"""They start at T_lowest. One more at each end holds no gas, and takes the temperatures outside."""
_quadratics = interpolator(3, len(ThinGasRow._fields))


@inline
def straightened(x: Real) -> Real:
    """The variable in which the density is smooth. An isotherm steepens like a square root towards its spinodal."""
    return sqrt(1.0 - 0.8 * x)


@inline
def _row_at(table: GuessTable, T_lowest: float, T: Real) -> ThinGasRow:
    position = clip((T - T_lowest) * table.thin_cells_per_kelvin + 1.0, 0.0, CELLS + 1.0)
    return ThinGasRow(*_quadratics(table.thin_gas, each_lane(position, np.int32), position - floor(position)))


@inline
def thin_gas_density(f: FluidRecord, task: Task, T: Real, p: Real) -> tuple[Real, Flag]:
    """The guess, and whether it applies. If it does, T is in range, and so is p unless it is too low."""
    cache = isotherm_cache_at(task.isotherm_cache, T)
    if any_of(T != cache.thin_gas_T):
        cache.thin_gas_T, cache.thin_gas = T, _row_at(task.plan.guesses, f.range.T_lowest, T)
    inverse_p_top, c0, c1, c2, c3, c4, c5, c6 = cache.thin_gas
    x = p * inverse_p_top
    return x * horner(straightened(x), (c0, c1, c2, c3, c4, c5, c6)), x < 1.0
