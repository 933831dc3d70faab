"""The records through which kernels see a fluid and a call. There is one set for floats, and one for packs."""

from .._simd.records import Record, maker, viewer


class Curves(Record):
    """Eight piecewise polynomials on [low, high]. The integers are addresses; see `curves.lookup`."""

    low: float
    high: float
    bins_per_unit: float
    first_piece: int
    pieces: int
    coefficients: int


class Bounds(Record):
    """Addresses of tables over equal cells of T. What passes their test needs no look at the exact curves."""

    cells_per_kelvin: float
    last_cell: float
    rho_gas: int
    """Up to this density the fluid is certainly a gas."""
    rho_liquid: int
    p_liquid: int
    """From this pressure on it is certainly a liquid, and from this density on a point of the equation is one,"""
    p_fluid: int
    """and up to this pressure it is certainly not frozen."""


class FluidRecord(Record):
    R: float
    J: float
    h_offset: float
    s_offset: float
    T_critical: float
    p_critical: float
    rho_critical: float
    T_max: float
    p_max: float
    rho_max: float
    T_min: float
    """The bottom of the dome. Down to T_lowest there may be liquid above `floor`, and gas below the frost line."""
    T_lowest: float
    floor: Curves
    frost_constant: float
    frost_by_inverse_T: float
    frost_by_log_T: float
    T_ceiling: float
    p_ceiling: float
    ceiling: Curves
    """The melting line. It is below p_max only up to T_ceiling, and never below p_ceiling."""
    T_anomaly: float
    """Below this temperature the liquid may contract as it warms."""
    T_bulge: float
    """Below this one, the h or u of the gas may rise with its density before it falls, as oxygen's does."""
    T_loop: float
    """Below this temperature an isotherm may have a loop."""
    bounds: Bounds

    T_dome: float
    p_dome: float
    w_dome: float
    """The dome is complete up to these; up to T_sat and p_sat only its pressure and its liquid's volume exist."""
    T_sat: float
    p_sat: float
    p_sat_min: float
    by_T: Curves
    by_p: Curves
    by_p_slopes: Curves
    boundary: int
    """The address of whatever else the kind of boundary needs."""

    # For first guesses: the saturated liquid at T_min, and the ideal gas's cp = cp_base + cp_slope T.
    v_cold: float
    h_cold: float
    s_cold: float
    cp_base: float
    cp_slope: float

    # The addresses of the equation's formulas, as `equation` calls them.
    point: int
    isotherm: int
    isotherm_point: int
    isotherm_size: int
    response: int
    transport: int
    surface_tension: int
    ideal_heat_capacity: int
    fundamental_derivative: int
    # The addresses of the boundary's kernels, as `boundary` calls them.
    phase_of: int
    wet_slopes: int
    liquid_slopes: int

    flash: int
    derive: int
    """The addresses of these two entries, for those who need not compile them, or cannot name them."""
    plans: int
    """The address of a table with the address of the `Plan` for each pair."""
    wider: int
    """The address of the same fluid's record with an extrapolated range, if that was asked for."""


class Axis(Record):
    """Cells that start narrow at `centre`, and double in width with each doubling of 1 + |x - centre| * scale."""

    logarithmic: int
    centre: float
    scale: float
    below: float
    """How many cells lie below the centre, of"""
    count: float


class QualityLines(Record):
    """What `_boundaries.quality_lines` knows of one property along the lines of constant Q."""

    pieces: Curves
    """Against the dome's coordinate: the number of its polynomial piece, and where the next one up the dome begins."""
    bends: int
    """By piece, side and node of Q: how much a line may curve down, and how much up."""
    starts: int
    """By band of Q and level: the coordinate from which to search."""
    lowest: float
    levels_per_unit: float


class Plan(Record):
    """How one pair is flashed."""

    stages: int
    """The address of a table with the address of each stage's kernel, or zero."""
    across: Axis
    up: Axis
    cells: int
    slots: int
    ridge: int
    thin_gas: int
    thin_cells_per_kelvin: float
    """The chart of first guesses; see `_solvers.charts`."""
    edges: int
    """The range's edges over the same `across`; see `_solvers.edges`."""
    lines: QualityLines
    isobars: int
    """For (h,s), the address of `_boundaries.wet_isentrope`'s table."""


class Task(Record):
    """A flash under way. `first` is the input that is held while the solvers seek the `second`."""

    first: int
    second: int
    stage: int
    plan: int
    memo: int
    """The address of what depends on T alone; see `_solvers.stages`."""


class Request(Record):
    """What a caller gives and wants."""

    fluid: int
    first: int
    second: int
    reciprocal: int
    """1 or 2 if that input is rho in place of v."""
    count: int
    outputs: int
    """The address of `count` numbers: indices of properties, or derivatives as `_solvers.derived` numbers them."""
    groups: int
    """A bit for each group of properties that must be derived."""
    essential: int
    """The field of a solution without which some output is NaN, although the state's status is OK."""
    clear_flags: int
    """The address of NumPy's function for that. Kernels compute with NaN, which an enclosing ufunc would report."""


curves_at, fluid_at, plan_at, request_at = map(viewer, (Curves, FluidRecord, Plan, Request))
new_task = maker(Task)
