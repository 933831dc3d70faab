"""The records of a call: what the caller wants (`Request`), how its pair is solved (`Plan`), and the work (`Task`)."""

from .._simd.structs import Address, Pointer, Record, Ref, maker, viewer
from .fluid_record import Curves, EquationRecord, FluidRecord


class Axis(Record):
    """The cells along one input of a guess table. `_solvers.guess.axes` turns a value into a cell.

    They are narrowest at `centre`, and double in width with each doubling of 1 + |x - centre| * scale.
    """

    logarithmic: int
    """Whether x is the logarithm of the input."""
    centre: float
    scale: float
    cells_below_centre: float
    cell_count: float


class GuessTable(Record):
    """The initial guesses of one pair. See `_solvers.guess.cells` for what a cell holds."""

    across: Axis
    """Of the held input."""
    up: Axis
    """Of the sought input."""
    stored_at: Address
    """For each cell, its place in `coefficients`; zero until it has been fitted."""
    coefficients: Address
    vapor_pressure: Address
    """For (T,p): a cubic for each column. `up` is measured from it, so that no cell straddles the jump in density."""
    thin_gas: Address
    thin_cells_per_kelvin: float
    """For (T,p): the table of `_solvers.guess.thin_gas`."""


class QualityLines(Record):
    """What `_boundaries.dome.quality_lines` knows of one property along the lines of constant Q."""

    pieces: Curves
    """Against the dome's coordinate: the number of its polynomial piece, where the next one up the dome begins, and
    the six of `Boundary.line_curves`."""
    bends: Address
    """By piece, side and node of Q: how much a line may curve down, and how much up."""
    starts: Address
    stops: Address
    """By band of Q and level of the property: the coordinates between which to search."""
    lowest: float
    levels_per_unit: float


NOT_LINKED = -1
"""In place of a stage's kernel until a state first needs that stage, since many are never needed."""


class Plan(Record):
    """How one input pair of one fluid is flashed. A pair uses only some of the tables."""

    stages: Pointer[Address]
    """The kernel of each stage, in the order of `STAGES`; zero for one that this pair lacks, or `NOT_LINKED`."""
    guesses: GuessTable
    range_edges: Address
    """The edges of the range over `guesses.across`; see `_solvers.methods.range_check`."""
    isotherm_extremes: Address
    """For (T,h), (T,u) and (T,s): the table of `_layout.isotherm_extremes`."""
    quality_lines: QualityLines
    wet_isobars: Address
    """For (h,s): the table of `_boundaries.dome.wet_isentrope`."""


BOUNDARY_MEMORY = 11


class Stream(Record):
    """Where the next tile's packs lie in one of the caller's arrays."""

    start: Address
    pack_stride: int


class Task(Record):
    """A flash under way. The solvers move along a line on which one input is held, and seek the other on it."""

    held: int
    sought: int
    """The two inputs, as numbers of `property_index`."""
    stage: int
    """The stage that is running. One kernel may serve several."""
    missing_stage: int
    """A stage that was needed but is `NOT_LINKED`; else zero. The driver then returns, for Python to link it."""
    plan: Ref[Plan]
    equation: Ref[EquationRecord]
    """The formulas for FIRST_STEP. They may leave out h or s if no output needs them."""
    streams: Pointer[Stream]
    stream_count: int
    """What FIRST_STEP fetches from memory while it computes, so that the next tile need not wait for it."""
    boundary_memory: Address
    """If all packs of a tile hold the same values: BOUNDARY_MEMORY packs of room for the boundary. The first is NaN."""
    thin_packs: int
    """A bit for each pack of (T,p) that GUESS found in its table of thin gas. FIRST_STEP need not test their phase."""
    wanted_fields: int
    """A bit for each of T, p, v, h and s that FIRST_STEP must write."""


class Request(Record):
    """What a caller gives and wants."""

    fluid: Ref[FluidRecord]
    equation: Ref[EquationRecord]
    """See `Task.equation`."""
    held: int
    sought: int
    held_is_density: int
    sought_is_density: int
    """Whether the caller gives rho for that input. Kernels work with v."""
    output_count: int
    outputs: Pointer[int]
    """Each is a number of `property_index`, or a derivative as `_solvers.properties.derivatives` numbers them."""
    groups: int
    """A bit for each group of properties that must be derived from the solved state."""
    wanted_fields: int
    """See `Task.wanted_fields`."""
    wants_only_results: int
    """Whether every output is a field of a solution that is not an input, and not Q."""
    needed_field: int
    """The field of a solution that the outputs need. Near the critical point, a gas-only model has only some."""
    clear_float_flags: Address
    """NumPy's function for that. Kernels compute with NaN, which an enclosing ufunc would otherwise report."""


plan_at, request_at = viewer(Plan), viewer(Request)
new_task = maker(Task)
