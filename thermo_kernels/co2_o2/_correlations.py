"""The mixture model of Glass, Gilliam and Fowler (1976), in its own units: K, atm and Btu/lbmol."""

import math

from .._simd import Real, exp, horner, inline, inverse, log, maximum, sqrt

ATM = 101325.0
BTU_PER_LBMOL = 2.326  # J/mol
T_MIN, T_MAX, P_MAX = 218.15, 273.2, 60.0  # the span of the data behind the fit
T_MAX_TRACE = 283.6  # the Kr and Xe data in pure CO2 reach further

_LN10 = math.log(10)
# log10 = a + b/T + c log10 T + e T, as (a, b, c, e): the vapour pressure of CO2, and Henry's constant of O2 at P = 0
_VAPOR_PRESSURE = (24.61930, -1353.202, -8.142537, 0.006259156)
_HENRY_O2 = (28.97388844292291, -557.8868642887729, -10.80849820337748, 6.997919533272977e-3)
_HENRY_A, _HENRY_B = 5.894059811222597e-2, -5.776542100509821e-3

_T0 = 233.2  # enthalpies are zero for the saturated liquid here
_MOLAR_MASS_CO2 = 44.01
_O2_CP = (12.62430003423920, -1.525069140168638e-3, 5.261760941027045e-6)
_O2_H = (-1302.95452 - sum(c * _T0**n / n for n, c in enumerate(_O2_CP, 1)), _O2_CP[0], _O2_CP[1] / 2, _O2_CP[2] / 3)
R_SOLUTION = 1.314 * 1.986 / 0.7302  # Btu/(lbmol K), as in the report's eq. 18
R_SOLUTION_TABULATED = 1.986 / 1.8  # its program divides by 1.8 where it should multiply


@inline
def _four_terms(c: tuple[float, ...], T: Real) -> Real:
    """The natural logarithm of a quantity given in the log10 form above."""
    return _LN10 * (c[0] + c[1] * inverse(T) + c[3] * T) + c[2] * log(T)


@inline
def _four_terms_slope(c: tuple[float, ...], T: Real) -> Real:
    return horner(inverse(T), (_LN10 * c[3], c[2], -_LN10 * c[1]))


@inline
def vapor_pressure(T: Real) -> Real:
    return exp(_four_terms(_VAPOR_PRESSURE, T))


@inline
def liquid_fraction(T: Real, P: Real, Ps: Real) -> Real:
    """x from P = (a + c x) x + (1 + b x) Pe (eq. 7). It is negative below Ps."""
    a, b, c = 513.6303370623966, -1.791124477315243, -363.1411222175902
    Pe = Ps * exp(-0.3753900546621806 * (P - Ps) * (1.0 + 7.059022969361788e-5 * P) * inverse(T))
    L = a + b * Pe
    return 2.0 * (P - Pe) * inverse(L + sqrt(maximum(L * L + 4.0 * c * (P - Pe), 0.0)))


@inline
def henry_O2(T: Real, P: Real) -> Real:
    return exp(_four_terms(_HENRY_O2, T) + P * (_HENRY_A + _HENRY_B * P) * inverse(T))


@inline
def henry_Kr(T: Real) -> Real:
    return exp(66.43677404376719 - 9.389310262469535 * log(T) - 2340.344748279833 * inverse(T))


@inline
def henry_Xe(T: Real) -> Real:
    return exp(9.680429875375295 - 0.4242850336971706 * log(T) - 799.7966693737438 * inverse(T))


@inline
def vapor_enthalpy(T: Real, y: Real) -> Real:
    """Saturated CO2 vapour plus ideal O2."""
    CO2 = horner(T - _T0, (137.8, 9.055289032368385e-2, -1.668983901599419e-3, -1.690458108705162e-5))
    return (1.0 - y) * _MOLAR_MASS_CO2 * CO2 + y * horner(T, _O2_H)


@inline
def liquid_enthalpy(T: Real, Ps: Real, x: Real, R_solution: float) -> Real:
    """Saturated CO2 liquid plus dissolved O2, whose heat of solution follows from Henry's constant along P = Ps."""
    CO2 = horner(T - _T0, (0.0, 8.195887646005974e-1, -2.442941221527661e-4, 6.424585633646451e-5))
    Ps_T = Ps * _four_terms_slope(_VAPOR_PRESSURE, T)
    volume = _HENRY_A + _HENRY_B * Ps
    T2_slope = T * T * _four_terms_slope(_HENRY_O2, T) + (volume + _HENRY_B * Ps) * Ps_T * T - volume * Ps
    O2 = horner(T, _O2_H) + R_SOLUTION * volume * T * Ps_T - R_solution * T2_slope
    return (1.0 - x) * _MOLAR_MASS_CO2 * CO2 + x * O2
