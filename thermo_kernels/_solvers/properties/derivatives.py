"""Any first partial derivative, as a quotient of two Jacobians (Shaw 1935; Thorade and Saadat 2013).

With the slopes of every variable by two coordinates, (dx/dy) at constant z is J(x, z) / J(y, z).
"""

import numpy as np

from ..._base.quantities import VARIABLES
from ..._kernels.boundary_calls import Slopes, wet_slopes
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.property_index import G_, Q_, RHO_, U_, V_
from ..._kernels.solution import TWO_PHASE, Solution
from ..._models.contract import Response
from ..._simd import Real, any_of, inline, like, where
from ..._simd.structs import Pointer

DERIVATIVES = 1 << 12
"""The outputs of a request are derivatives from this number on."""
SLOPE_COUNT = 2 * len(VARIABLES)


def derivative_number(of: int, by: int, at: int) -> int:
    """The number by which a request names a derivative, given the indices of its three variables."""
    return DERIVATIVES | of << 8 | by << 4 | at


@inline
def equation_slopes(J: float, T: Real, rho: Real, v: Real, r: Response) -> Slopes:
    """The slopes of a point of the equation by ln T and ln rho. Where T is NaN, every derivative comes out as NaN."""
    zero, p_by_T = 0.0 * T, T * r.p_T
    h_by_T, h_by_rho = T * r.cv + J * v * p_by_T, J * (r.energy_by_rho + r.pv_by_rho)
    u_by_T, u_by_rho = h_by_T - v * p_by_T, J * r.energy_by_rho + (J - 1.0) * r.pv_by_rho
    s_by_T, s_by_rho = r.cv + zero, -J * r.p_T * v
    p_by_rho = where(r.p_rho < 0.0, 0.0, rho * r.p_rho)  # at the critical point, rounding may tip the isotherm over
    return Slopes(T, zero, p_by_T, p_by_rho, zero, -v, h_by_T, h_by_rho, s_by_T, s_by_rho, u_by_T, u_by_rho)


@inline
def tabulate(state: Solution, slopes: Slopes, Q_2: float, table: Pointer[Real]) -> None:
    """Write the two slopes of each of VARIABLES into the table. `Q_2` is the slope of Q by the second coordinate."""
    for i in range(10):
        table[i] = slopes[i]
    T, rho_by_v = state.T, -1.0 / (state.v * state.v)
    table[2 * Q_], table[2 * Q_ + 1] = like(T, 0.0 * Q_2), like(T, Q_2)
    table[2 * U_], table[2 * U_ + 1] = slopes.u_1, slopes.u_2
    table[2 * RHO_], table[2 * RHO_ + 1] = rho_by_v * slopes.v_1, rho_by_v * slopes.v_2
    table[2 * G_] = slopes.h_1 - T * slopes.s_1 - state.s * slopes.T_1
    table[2 * G_ + 1] = slopes.h_2 - T * slopes.s_2 - state.s * slopes.T_2


@inline
def tabulate_wet(f: FluidRecord, state: Solution, table: Pointer[Real]) -> None:
    """Fill the table for a wet state, whose second coordinate is Q."""
    slopes = wet_slopes(f.boundary.wet_slopes, f, state.T, state.p, state.Q)
    tabulate(state, slopes, 1.0, table)
    # Without a glide both phases have one Gibbs energy, and the difference is rounding alone.
    table[2 * G_ + 1] = where(slopes.T_2 == 0.0, 0.0, table[2 * G_ + 1])


@inline
def _jacobian(table: Pointer[Real], x: int, y: int) -> Real:
    value = table[2 * x] * table[2 * y + 1] - table[2 * x + 1] * table[2 * y]
    # A fused product leaves its rounding error where the two terms should cancel.
    return 0.0 * value if x == y or (x in (V_, RHO_) and y in (V_, RHO_)) else value


@inline
def _quotient(table: Pointer[Real], of: int, by: int, at: int) -> Real:
    value = _jacobian(table, of, at) / _jacobian(table, by, at)
    return where(abs(value) < np.inf, value + 0.0, np.nan)


@inline
def derivative(number: int, state: Solution, single: Pointer[Real], wet: Pointer[Real]) -> Real:
    """Compute a derivative from the table of one phase or from that of a wet state, lane by lane.

    At Q = 0 or 1 it is the single phase's, unless Q is one of its three variables.
    """
    of, by, at = number >> 8 & 15, number >> 4 & 15, number & 15
    value = _quotient(single, of, by, at)
    mixed = state.code == TWO_PHASE if Q_ in (of, by, at) else (state.Q > 0.0) & (state.Q < 1.0)
    return where(mixed, _quotient(wet, of, by, at), value) if any_of(mixed) else value
