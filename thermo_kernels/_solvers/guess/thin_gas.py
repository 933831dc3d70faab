"""A shorter way to the initial guess at (T,p) in thin gas, which is the commonest call and most of a superheat table.

The table has equal cells of T. Each holds a quadratic in T for eight numbers: 1/p at the top of the cell's thin gas,
and the coefficients of rho/x as a polynomial in `straightened(x)`, where x is p over that top. The top lies clear of
the saturation line and of every limit of the range, so whatever lies below it is a gas.
"""

from ..._kernels.flash_records import GuessTable
from ..._kernels.tolerances import P_MIN
from ..._simd import Flag, Real, clip, floor, horner, inline, rough_sqrt
from ..._simd.single_rows import interpolator, row_key
from ..._simd.structs import Pointer

CELLS = 512
"""They start at T_lowest. One more at each end holds no gas, and takes the temperatures outside."""
_quadratics = interpolator(3, 8)


@inline
def straightened(x: Real) -> Real:
    """The variable in which the density is smooth. An isotherm steepens like a square root towards its spinodal."""
    return rough_sqrt(1.0 - 0.8 * x) - 0.72  # centred, or the coefficients would cancel each other's digits


@inline
def thin_gas_key(table: GuessTable, T_lowest: float, T: Real) -> Real:
    position = clip((T - T_lowest) * table.thin_cells_per_kelvin + 1.0, 0.0, CELLS + 1.0)
    return row_key(position, position - floor(position))


@inline
def thin_gas_row(table: GuessTable, key: Pointer[Real]) -> tuple[Real, ...]:
    """The table's eight numbers at the temperature of this key."""
    return _quadratics(table.thin_gas, 0, key)


@inline
def thin_gas_density(row: tuple[Real, ...], p: Real) -> tuple[Real, Flag]:
    """The guess, and whether the state is thin gas, so that it applies."""
    inverse_p_top, c0, c1, c2, c3, c4, c5, c6 = row
    x = p * inverse_p_top
    return x * horner(straightened(x), (c0, c1, c2, c3, c4, c5, c6)), (x < 1.0) & (p >= P_MIN)
