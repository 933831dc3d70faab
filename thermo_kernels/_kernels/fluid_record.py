"""The record through which kernels see a fluid, and its parts. `_layout.fluid_layout` fills it in.

A fluid has one such record for kernels on floats and one for kernels on packs. All units are mass-based SI.
"""

from __future__ import annotations

from .._simd.structs import Address, Pointer, Record, viewer


class Curves(Record):
    """Eight piecewise polynomials of one variable on [low, high], which `curves.lookup` evaluates."""

    low: float
    high: float
    bins_per_unit: float
    first_piece: Address
    """For each of many equal bins of the variable, the first piece that touches it."""
    pieces: Pointer[Piece]
    coefficients: Address
    """Zero if there are no such curves."""


class Piece(Record):
    upper_edge: float
    centre: float
    inverse_half_width: float


class EquationRecord(Record):
    """The fluid's compiled formulas, which are named after the functions of `_models.contract`, and its datum.

    A formula's address is zero until a call needs it.
    """

    h_offset: float
    s_offset: float
    """What the reference state adds to the equation's own h and s."""
    point: Address
    density_step: Address
    isotherm: Address
    step_on_isotherm: Address
    isotherm_size: int
    """For grids, `density_step` in two parts: what depends on T alone, and the rest. So many values join them."""
    response: Address
    transport: Address
    surface_tension: Address
    ideal_heat_capacity: Address
    fundamental_derivative: Address


class CriticalPoint(Record):
    T: float
    p: float
    rho: float


class ColdGasLimit(Record):
    """Below T_min, an extrapolated range holds gas up to ln p = a + b/T + c ln T. In any other, a is minus infinity."""

    a: float
    b: float
    c: float


class Range(Record):
    """Which states the model covers."""

    T_min: float
    """The bottom of the dome, usually the triple point."""
    T_max: float
    p_min: float
    """It is negative only for an imposed liquid, which may be under tension."""
    p_max: float
    rho_max: float
    T_lowest: float
    """Between this and T_min there may be gas below `cold_gas`, and liquid water above `ice_line`."""
    cold_gas: ColdGasLimit
    ice_line: Curves
    """The melting pressure of ice, and the liquid's density there, against T."""
    melting_line: Curves
    """The pressure above which the fluid is solid, or its equation unstable, against T."""
    T_melting_max: float
    p_melting_min: float
    """The melting line lies below p_max only up to that temperature, and never below this pressure."""


class Anomalies(Record):
    """The temperatures below which an isotherm or an isobar is not monotonic, so that two states may share a pair."""

    T_density_maximum: float
    """Below this, the liquid may contract as it warms, as water does. For most fluids it is zero."""
    T_rising_energy: float
    """Below this, the gas's h or u may rise with its density before it falls, as oxygen's does."""
    T_loop: float
    """Below this, an isotherm may have a van der Waals loop."""


class PhaseBounds(Record):
    """A table over equal cells of T, which `valid_range.bounds_at` reads."""

    T_lowest: float
    cells_per_kelvin: float
    last_cell: float
    rows: Address


class SaturationRecord(Record):
    """The saturation curves, which `_fitting.saturation_curves` describes, and where they end."""

    T_dome: float
    p_dome: float
    w_dome: float
    """Up to this point both saturated phases are known. w is the coordinate of `by_p`."""
    T_sat: float
    p_sat: float
    """The end of the saturation line. Above T_dome, a gas-only model knows only p and the liquid's volume."""
    p_sat_min: float
    by_T: Curves
    by_p: Curves
    by_p_slopes: Curves


class BoundaryRecord(Record):
    """The entries of the fluid's kind of boundary, as `boundary_calls` declares them."""

    phase_of: Address
    wet_slopes: Address
    liquid_slopes: Address
    own_record: Address
    """Whatever else that kind of boundary needs."""


class Estimates(Record):
    """Constants for rough initial guesses: the saturated liquid at T_min, and the ideal gas's cp_base + cp_slope T."""

    v_cold: float
    h_cold: float
    s_cold: float
    cp_base: float
    cp_slope: float


class Solvers(Record):
    """The solvers that have been linked for this fluid."""

    plans: Pointer[Address]
    """The `Plan` of each input pair, at `chain.plan_slot`."""
    flash: Address
    derive: Address
    """These two entries, for callers that cannot name them or should not have to compile them."""
    next_range: Address
    """The record that gets refused states: the extrapolated range, or a blend's direct flash. Or zero."""
    lowest_retried: float
    also_retried: float
    """It gets the codes from T_TOO_LOW down to the first of these, and the second."""


class FluidRecord(Record):
    """Kernels call it `f`."""

    R: float
    J: float
    """The gas constant and the factor of p v, as in `_models.contract.Equation`. Nearly every kernel needs them."""
    equation: EquationRecord
    critical: CriticalPoint
    range: Range
    anomalies: Anomalies
    phase_bounds: PhaseBounds
    saturation: SaturationRecord
    boundary: BoundaryRecord
    estimates: Estimates
    solvers: Solvers


curves_at, fluid_at = viewer(Curves), viewer(FluidRecord)
