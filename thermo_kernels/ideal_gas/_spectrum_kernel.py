"""A rigid rotor with harmonic vibrations, and Chari's one-term anharmonic correction."""

from typing import Any

import numpy as np

from .._kernels.elementwise import limits_code, parameter_count, store_results
from .._kernels.solution import INVALID_INPUT, T_TOO_HIGH, T_TOO_LOW
from .._kernels.tolerances import P_MIN
from .._simd import WIDTH, Real, exp, inline, like, log
from .._simd.memory import load

T_MIN, T_MAX = 1.0, 1e5


@inline
def _oscillator(x: Real) -> tuple[Real, Real, Real]:
    """cv/R, u/(R T) and -log(1 - exp(-x)) of one mode at x = theta/T."""
    e = exp(-x)
    energy = x * e / (1.0 - e)
    return energy * x / (1.0 - e), energy, -log(1.0 - e)


def properties(parameters: Any, inputs: Any, out: Any, size: int) -> None:
    """cv, cp and s. After the nine named parameters come each mode's temperature and degeneracy."""
    R_cv, R_s, Z_cv, Z_s, theta_x = parameters[0], parameters[1], parameters[2], parameters[3], parameters[4]
    theta_U, rigid_cv, s_constant, p_standard = parameters[5], parameters[6], parameters[7], parameters[8]
    for start in range(0, size, WIDTH):
        count = min(size - start, WIDTH)
        T, p = load(inputs[0], start, count), load(inputs[1], start, count)
        code = limits_code(like(T, 0.0), T, T_MIN, T_MAX, T_TOO_LOW, T_TOO_HIGH)
        code = limits_code(code, p, P_MIN, np.inf, INVALID_INPUT, INVALID_INPUT)
        cv, s = like(T, rigid_cv), s_constant + (rigid_cv + 1.0) * log(T) - log(p / p_standard)
        for i in range(9, parameter_count(parameters), 2):
            heat, energy, partition = _oscillator(parameters[i] / T)
            cv, s = cv + parameters[i + 1] * heat, s + parameters[i + 1] * (energy + partition)
        cv, s = R_cv * cv, R_s * s
        if Z_s:
            a, n, _ = _oscillator(theta_x / T)
            over_U = T / theta_U
            cv, s = cv + Z_cv * a * (3.0 * a * over_U - (1.0 + 2.0 * over_U) * n), s + Z_s * a * n * over_U
        store_results(out, start, count, (cv, cv + R_cv, s), code)
