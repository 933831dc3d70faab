"""The report's appendices on pure substances: saturated CO2 (D), and four gases near room temperature (E)."""

from typing import Any

from .._kernels.elementwise import limits_code, store_results
from .._kernels.solution import INVALID_INPUT, P_TOO_HIGH, T_TOO_HIGH, T_TOO_LOW
from .._kernels.tolerances import P_MIN
from .._simd import WIDTH, horner, like
from .._simd.memory import load
from ._correlations import ATM, T_MAX, vapor_pressure

SATURATED_T_MIN = 233.2  # polynomials of degree 15 are worthless beyond their table
GAS_T_MIN, GAS_T_MAX, GAS_P_MAX = 293.15, 303.2, 35.0

# In powers of T - 273.2 K; lb/ft3 and centipoise. The scan leaves a few digits and exponents, and the first viscosity
# constant, to be inferred from the printed table.
# fmt: off
_RHO_LIQUID = (
    5.77510570e1, -3.84432272e-1, -4.57510457e-3, 1.83812626e-5, 1.49400710e-5, -2.22067930e-7, -7.12541564e-8,
    -5.80351736e-10, 1.33561163e-10, 2.99616855e-12, -9.20260648e-14, -3.75691860e-15, -1.07926418e-17,
    1.17320995e-18, 1.88060734e-20, 8.97437992e-23,
)
_RHO_VAPOR = (
    6.01394902, 1.89746449e-1, 3.25872957e-3, 4.79946523e-5, 5.04650092e-7, 3.34686382e-8, 4.02306651e-9,
    1.78662970e-10, -1.36449077e-12, -4.27330448e-13, -1.30046818e-14, 9.92111143e-17, 1.44514663e-17,
    3.51537047e-19, 3.76720706e-21, 1.56213201e-23,
)
# fmt: on
_MU_LIQUID = (0.1068245, -1.49202875e-3, 3.97141789e-5, 8.61206427e-7, 8.36870199e-9)
_RHO_STANDARD = 0.114485  # CO2 gas at 70 degF and 1 atm
_LB_PER_FT3 = 16.018463373960138

# A0, a, B0, b, c in atm, L, mol and K, then g/mol
BEATTIE_BRIDGEMAN = {
    "CO2": (5.0065, 0.07132, 0.10476, 0.07235, 6.6e5, 44.01),
    "O2": (1.4911, 0.02562, 0.04624, 0.004208, 4.8e4, 32.0),
    "N2": (1.3445, 0.02617, 0.05046, -0.00691, 4.2e4, 28.02),
    "air": (1.3012, 0.01931, 0.04611, -0.01101, 4.34e4, 29.0),
}
_R = 0.08205


def saturated(parameters: Any, inputs: Any, out: Any, size: int) -> None:
    for start in range(0, size, WIDTH):
        count = min(size - start, WIDTH)
        T = load(inputs[0], start, count)
        code = limits_code(like(T, 0.0), T, SATURATED_T_MIN, T_MAX, T_TOO_LOW, T_TOO_HIGH)
        liquid, vapor = horner(T - T_MAX, _RHO_LIQUID), horner(T - T_MAX, _RHO_VAPOR)
        values = (
            ATM * vapor_pressure(T),
            liquid * _LB_PER_FT3,
            vapor * _LB_PER_FT3,
            1e-3 * horner(T - T_MAX, _MU_LIQUID),
        )
        store_results(out, start, count, (*values, liquid / _RHO_STANDARD, vapor / _RHO_STANDARD), code)


def beattie_bridgeman(parameters: Any, inputs: Any, out: Any, size: int) -> None:
    """P v^2 = R T (1 - c/(v T^3)) (v + B0 (1 - b/v)) - A0 (1 - a/v), as a quartic in the molar density."""
    A0, a, B0, b, c = parameters[0], parameters[1], parameters[2], parameters[3], parameters[4]
    molar_mass = parameters[5]
    for start in range(0, size, WIDTH):
        count = min(size - start, WIDTH)
        T, p = load(inputs[0], start, count), load(inputs[1], start, count)
        code = limits_code(like(T, 0.0), T, GAS_T_MIN, GAS_T_MAX, T_TOO_LOW, T_TOO_HIGH)
        code = limits_code(code, p, P_MIN, ATM * GAS_P_MAX, INVALID_INPUT, P_TOO_HIGH)
        RT, e = _R * T, c / (T * T * T)
        second, third, fourth = B0 - e - A0 / RT, A0 * a / RT - B0 * (b + e), B0 * b * e
        rho = ideal = p / (ATM * RT)
        for _ in range(6):  # Z stays above 0.77, where five Newton steps reach rounding
            excess = rho * horner(rho, (1.0, second, third, fourth)) - ideal
            rho = rho - excess / horner(rho, (1.0, 2.0 * second, 3.0 * third, 4.0 * fourth))
        store_results(out, start, count, (rho * molar_mass, ideal / rho), code)
