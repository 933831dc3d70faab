"""The isentrope of a thermally perfect mixture."""

from typing import Any

import numpy as np

from .._kernels.elementwise import limits_code, parameter_count, store_results
from .._kernels.equation_calls import point_at
from .._kernels.fluid_record import fluid_at
from .._kernels.solution import INVALID_INPUT, T_TOO_HIGH, T_TOO_LOW
from .._kernels.tolerances import P_MIN, SOLVED
from .._simd import WIDTH, Real, any_of, clip, exp, inline, like, log, sqrt, where
from .._simd.memory import load

_DILUTE = 1e-18  # kg/m3; any equation is its ideal gas here
HEADER = 4
"""The parameters are R, T_min, T_max and argon's share of R; then each other gas's mass fraction and fluid address."""


@inline
def _caloric(parameters: Any, T: Real) -> tuple[Real, Real, Real]:
    """cp, h, and s + R log p, each up to a constant."""
    R, cv = parameters[0], 1.5 * parameters[3]
    cp, h, s = like(T, cv + R), (cv + parameters[3]) * T, (cv + R) * log(T)
    for i in range(HEADER, parameter_count(parameters), 2):
        point = point_at(fluid_at(int(parameters[i + 1])).equation, T, like(T, _DILUTE))
        cp, h, s = cp + parameters[i] * point.cv, h + parameters[i] * point.h, s + parameters[i] * point.s
    return cp, h, s


def isentrope(parameters: Any, inputs: Any, out: Any, size: int) -> None:
    """From T0, p0 and x = log(p0/p): T, rho, dh, cp, gamma, a, and the x at which T reaches its lower limit."""
    R, T_min, T_max = parameters[0], parameters[1], parameters[2]
    s_min = _caloric(parameters, like(load(inputs[0], 0, 1), T_min))[2]
    for start in range(0, size, WIDTH):
        count = min(size - start, WIDTH)
        T0, p0, x = load(inputs[0], start, count), load(inputs[1], start, count), load(inputs[2], start, count)
        code = limits_code(like(x, 0.0), T0, T_min, T_max, T_TOO_LOW, T_TOO_HIGH)
        code = limits_code(code, p0, P_MIN, np.inf, INVALID_INPUT, INVALID_INPUT)
        cp, h0, s0 = _caloric(parameters, T0)
        x_max = (s0 - s_min) * (1.0 / R)
        code = limits_code(code, x, 0.0, x_max + SOLVED, INVALID_INPUT, T_TOO_LOW)
        T, h, s, active = T0, h0, s0, (code == 0.0) & (x > 0.0)
        for _ in range(50):  # Newton's method in log T, in which s is nearly straight
            step = (s0 - R * x - s) / cp
            T = where(active, clip(T * exp(step), 0.9 * T_min, T0), T)
            cp, h, s = _caloric(parameters, T)
            active = active & (abs(step) > 1e-8)
            if not any_of(active):
                break
        gamma = cp / (cp - R)
        # The two copies of the sum above may round differently, and the gas must start exactly at rest.
        values = T, p0 * exp(-x) / (R * T), where(x > 0.0, h0 - h, 0.0), cp, gamma, sqrt(gamma * R * T), x_max
        store_results(out, start, count, values, code)
