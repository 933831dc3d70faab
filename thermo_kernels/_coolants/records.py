"""The record through which kernels see a coolant. `model` fills it in."""

from .._simd.structs import Pointer, Record, viewer


class Series(Record):
    """A power series in z, with the constant term first."""

    coefficients: Pointer[float]
    count: int


class Correlation(Record):
    """series + pole_factor / y + log_factor ln(1/y + 1/y^2), with y = T + T_shift; or the exponential of that."""

    series: Series
    pole_factor: float
    log_factor: float
    T_shift: float
    is_logarithm: int


class RangeEnd(Record):
    """h and s at zero pressure at one end of the range, and their slopes by p, in which both are linear."""

    h: float
    h_by_p: float
    s: float
    s_by_p: float


class CoolantRecord(Record):
    T_centre: float
    per_T_centre: float
    per_T_half_span: float
    T_min: float
    """The higher of the fit's lowest temperature and the freezing point."""
    T_max: float
    T_freeze: float
    """NaN if it is not known."""
    T_min_p_sat: float
    p_max: float
    coldest: RangeEnd
    hottest: RangeEnd
    rho: Series
    rho_by_T: Series
    rho_by_T2: Series
    cp: Series
    h: Series
    s: Series
    s_per_log_T: float
    """At zero pressure, the enthalpy is the series `h`, and the entropy is `s` + this ln(T/T_centre)."""
    mu: Correlation
    k: Correlation
    p_sat: Correlation


coolant_at = viewer(CoolantRecord)
