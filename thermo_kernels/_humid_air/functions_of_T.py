"""The parts of the model that depend on T alone, on NumPy arrays. Their constants were read in transcriptions."""

import math
from typing import Any

import numpy as np

from .._fitting import saturation_curves as dome
from .._fitting.piecewise import Array
from .._loading.model import Model
from .._models.contract import point
from .._models.helmholtz import sum_of_terms
from .._models.jet import Jet, variables
from .._models.terms import Power
from .constants import P_TRIPLE, T_TRIPLE

_LIQUID_STEPS = 5  # of Newton's method, from the saturated liquid to 10 MPa above it


def temperature_jet(T: Array) -> Jet:
    return variables(T, 1.0, (0, 2))[0]


def with_slopes(y: Jet) -> tuple[Array, Array, Array]:
    """y, T dy/dT and T^2 d2y/dT2."""
    return y.value, -y[0, 1], y[0, 2] + y[0, 1]


def pure_virials(fluid: Model, T: Jet) -> tuple[Jet, Jet]:
    """B and C of a pure fluid, from the terms of its equation that are of first and second order in the density."""
    equation: Any = fluid.equation
    tau, v = equation.T_reducing / T, fluid.info.molar_mass / equation.rho_reducing
    terms = [term for term in equation.residual if isinstance(term, Power)]

    def total(chosen: list[Power]) -> Jet:
        return sum((term.in_tau(tau) for term in chosen), Jet(T.orders, {}))

    linear = [term for term in terms if term.d == 1]
    quadratic = total([term for term in terms if term.d == 2]) - total([term for term in linear if term.l == 1])
    return total(linear) * v, quadratic * (2 * v * v)


def cross_virials(T: Jet) -> tuple[Jet, Jet, Jet]:
    """B_aw of Harvey and Huang (2007), and C_aaw and C_aww of Hyland and Wexler (1983)."""
    theta, y = T / 100, 1 / T
    B_aw = 66.5687 * theta**-0.237 - 238.834 * theta**-1.048 - 176.755 * theta**-3.183
    C_aaw = 482.737 + 105678.0 * y - 65639400.0 * y**2 + 2.94442e10 * y**3 - 3.19317e12 * y**4
    C_aww = -(-10.72887 + 3478.04 * y - 383383.0 * y**2 + 33406000.0 * y**3).exp()
    return B_aw * 1e-6, C_aaw * 1e-12, C_aww * 1e-6


def ideal_gas(fluid: Model, T: Array) -> tuple[Array, Array, Array]:
    """h, s at a fixed volume, and cp of a fluid's ideal gas, each over R. The zeros of h and s are arbitrary."""
    equation: Any = fluid.equation
    alpha = sum_of_terms(equation.ideal, *equation.reduced(*variables(T, 1.0, (0, 2))))
    return T * (1 + alpha[0, 1]), alpha[0, 1] - alpha.value, 1 + alpha[0, 1] - alpha[0, 2]


def vapor_pressure(T: Array) -> Array:
    """Over liquid water, by region 4 of IAPWS-IF97."""
    t = T - 0.23855557567849 / (T - 650.17534844798)
    A = t * t + 1167.0521452767 * t - 724213.16703206
    B = -17.073846940092 * t * t + 12020.82470247 * t - 3232555.0322333
    C = 14.91510861353 * t * t - 4823.2657361591 * t + 405113.40542057
    return 1e6 * (2 * C / (np.sqrt(B * B - 4 * A * C) - B)) ** 4


def sublimation_pressure(T: Array) -> Array:
    """Over ice, by IAPWS R14-08 (2011)."""
    terms = (-21.2144006, 0.00333333333), (27.3203819, 1.20666667), (-6.1059813, 1.70333333)
    return P_TRIPLE * np.exp(sum(a * (T / T_TRIPLE) ** (b - 1) for a, b in terms))


def air_solubility(T: Array) -> Array:
    """The inverse of Henry's constant of air in liquid water, 1/Pa, from those of IAPWS G7-04 for N2, O2 and Ar."""
    gases = (0.7812, -9.67578, 4.72162, 11.70585), (0.2095, -9.44833, 4.43822, 11.42005)
    gases_and_argon, t = (*gases, (0.0093, -8.40954, 4.29587, 10.52779)), T / 647.096
    total = sum(
        share / np.exp((A + B * (1 - t) ** 0.355) / t + C * t**-0.41 * np.exp(1 - t))
        for share, A, B, C in gases_and_argon
    )
    return total / vapor_pressure(T) / 1.01325  # the last looks like a stray change of units, but the report has it


def ice(T: Array, p: Array) -> tuple[Array, Array, Array]:
    """v and h per kilogram, and the isothermal compressibility, of ice Ih by IAPWS R10-06 (2009)."""
    g0 = [-632020.233335886, 0.655022213658955, -1.89369929326131e-8, 3.39746123271053e-15, -5.56464869058991e-22]
    r2 = [-72.597457432922 - 78.100842711287j, -5.57107698030123e-5 + 4.64578634580806e-5j]
    r2 += [2.34801409215913e-11 - 2.85651142904972e-11j]
    r1, t1 = 44.7050716285388 + 65.6876847463481j, 0.0368017112855051 + 0.0510878114959572j
    t2, t, P = 0.337315741065416 + 0.335449415919309j, T / T_TRIPLE, (p - 101325.0) / P_TRIPLE

    def F(k: complex) -> Array:
        return (k - t) * np.log(k - t) + (k + t) * np.log(k + t) - 2 * k * np.log(k) - t * t / k

    def F_less_slope(k: complex) -> Array:
        """F - t dF/dt."""
        return F(k) - t * (np.log(k + t) - np.log(k - t) - 2 * t / k)

    def by_p(series: list[Any], order: int) -> Any:
        terms = (c * math.perm(i, order) * P ** (i - order) for i, c in enumerate(series) if i >= order)
        return sum(terms) / P_TRIPLE**order

    v, v_by_p = (by_p(g0, order) + T_TRIPLE * (by_p(r2, order) * F(t2)).real for order in (1, 2))
    return v, by_p(g0, 0) + T_TRIPLE * (r1 * F_less_slope(t1) + by_p(r2, 0) * F_less_slope(t2)).real, -v_by_p / v


def liquid(water: Model, T: Array, p: Array) -> tuple[Array, Array, Array]:
    """The same of liquid water by IAPWS-95. Here v is the saturated liquid's, as the report has it."""
    v = water.saturated(T)[dome.V_F]
    rho = 1 / v
    for _ in range(_LIQUID_STEPS):
        here = point(water.equation, T, rho)
        rho = rho + (p - here.p) / here.p_rho
    return v, here.h, 1 / (rho * here.p_rho)
