"""A coolant at one concentration. Its fits in T and the fraction collapse to power series in one variable.

That variable is z = (T - T_centre) / T_half_span, which runs from -1 to 1 over the range. The kernels read the series
at run time, so a new concentration compiles nothing.
"""

import math
from typing import Any

import numpy as np
from numpy.polynomial import polynomial

from .._fitting.piecewise import TO_POWERS, Array
from .._simd.structs import Memory
from .catalog import coolant_info, coolant_rows
from .records import CoolantRecord, Correlation, Series

T_DATUM, P_DATUM = 293.15, 101325.0
"""h and s are zero here, at every concentration."""
P_MAX = 1e7
"""The fits know no pressure. Above this, the pressure's share of dh/dT would grow large for some of them."""


def _substituted(series: Array, offset: float, scale: float) -> Array:
    """Turn a power series in y into one in z, where y = offset + scale z."""
    result = series[-1:]
    for coefficient in series[-2::-1]:
        result = np.convolve(result, [offset, scale])
        result[0] += coefficient
    return result


def _slope(series: Array) -> Array:
    return series[1:] * np.arange(1, len(series)) if len(series) > 1 else np.zeros(1)


def _integral(series: Array) -> Array:
    return np.r_[0.0, series / np.arange(1, len(series) + 1)]


def _lay_out_series(target: Series, series: Array, memory: Memory) -> None:
    target.coefficients, target.count = memory.keep(np.array(series, float)), len(series)


class CoolantModel:
    """`fraction` is in the coolant's own basis, and None if it takes none."""

    def __init__(self, code: str, fraction: float | None) -> None:
        self.info, self.fraction, self._row = coolant_info(code), fraction, coolant_rows()[code]
        self._T_centre, self._T_half_span = (
            (self.info.T_max + self.info.T_min) / 2,
            (self.info.T_max - self.info.T_min) / 2,
        )
        self.T_freeze = math.nan
        if fit := self._row["T_freeze"]:
            (value,) = self._in_T(fit).tolist()
            self.T_freeze = math.exp(value) if fit["form"] == "exppolynomial" else value
        self.T_min = float(np.fmax(self.info.T_min, self.T_freeze))
        self.T_min_p_sat = max(self._row["T_min_p_sat"], self.T_min) if self.has("p_sat") else math.inf
        """The vapour pressure is known from this temperature on."""
        self.caveats: tuple[str, ...] = tuple(self._row["caveats"])

    def has(self, correlation: str) -> bool:
        """Whether it has a fit of "mu", "k" or "p_sat"."""
        return self._row[correlation] is not None

    def _in_T(self, fit: dict[str, Any]) -> Array:
        """Sum the columns of a fit, which go with the powers of the fraction. The rows go with T."""
        x = 0.0 if self.fraction is None else self.fraction - self._row["fraction_centre"]
        return polynomial.polyval(x, np.array(fit["coefficients"], float, ndmin=2).T)

    def _series(self, fit: dict[str, Any]) -> Array:
        """A polynomial or Chebyshev fit as a power series in z."""
        series = self._in_T(fit)
        if fit["form"] != "chebyshev":
            return _substituted(series, self._T_centre - self._row["T_centre"], self._T_half_span)
        (low, high), powers = fit["T_range"], TO_POWERS[: len(series), : len(series)] @ series
        return _substituted(
            powers, (2 * self._T_centre - low - high) / (high - low), 2 * self._T_half_span / (high - low)
        )

    def _lay_out_correlation(self, target: Correlation, name: str, memory: Memory) -> None:
        fit, series = self._row[name], np.array([math.nan])
        target.is_logarithm = bool(fit) and fit["form"] != "polynomial"
        if fit and fit["form"] == "exponential":
            target.pole_factor, target.T_shift, constant = np.ravel(fit["coefficients"])
            series = np.array([-constant])
        elif fit and fit["form"] == "logexponential":
            target.T_shift, target.log_factor, constant = np.ravel(fit["coefficients"])
            series = np.array([constant])
        elif fit:
            series = self._series(fit)
        _lay_out_series(target.series, series, memory)

    def lay_out(self, memory: Memory) -> int:
        """Make the record that the kernels read, and give its address."""
        centre, half_span = self._T_centre, self._T_half_span
        record, address = memory.new(
            CoolantRecord,
            T_centre=centre,
            per_T_centre=1 / centre,
            per_T_half_span=1 / half_span,
            T_min=self.T_min,
            T_max=self.info.T_max,
            T_freeze=self.T_freeze,
            T_min_p_sat=self.T_min_p_sat,
            p_max=P_MAX,
        )
        rho, cp = self._series(self._row["rho"]), self._series(self._row["cp"])
        rho_by_T = _slope(rho) / half_span
        # cp / T = quotient / half_span + remainder / T, because T = half_span (z + centre / half_span).
        quotient, remainder = map(np.asarray, polynomial.polydiv(cp, [centre / half_span, 1.0]))
        h, s, record.s_per_log_T = half_span * _integral(cp), _integral(quotient), remainder[0]

        def at(T: float) -> tuple[Any, Any, Any]:
            """z, v and dv/dT."""
            v = 1 / polynomial.polyval(z := (T - centre) / half_span, rho)
            return z, v, -polynomial.polyval(z, rho_by_T) * v * v

        z, v, v_by_T = at(T_DATUM)
        h[0] -= polynomial.polyval(z, h) + P_DATUM * (v - T_DATUM * v_by_T)
        s[0] -= polynomial.polyval(z, s) + remainder[0] * math.log(T_DATUM / centre) - P_DATUM * v_by_T
        for end, T in ((record.coldest, self.T_min), (record.hottest, self.info.T_max)):
            z, v, v_by_T = at(T)
            end.h, end.h_by_p = polynomial.polyval(z, h), v - T * v_by_T
            end.s, end.s_by_p = polynomial.polyval(z, s) + remainder[0] * math.log(T / centre), -v_by_T
        named = {"rho": rho, "rho_by_T": rho_by_T, "rho_by_T2": _slope(rho_by_T) / half_span, "cp": cp, "h": h, "s": s}
        for name, series in named.items():
            _lay_out_series(getattr(record, name), series, memory)
        for name in ("mu", "k", "p_sat"):
            self._lay_out_correlation(getattr(record, name), name, memory)
        return address
