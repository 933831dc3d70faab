"""The records of a mixture's flash. `_layout.mixture_layout` fills in the `MixtureRecord`."""

from __future__ import annotations

from typing import Annotated, TypeAlias

from .._simd import Real
from .._simd.structs import Address, Pointer, Record, field_pointer, maker, viewer

MOST_COMPONENTS = 21
TRACE = 1e-100
"""A fraction of zero is raised to this. No sum can feel it, and its logarithm exists."""
PRESENT = 1e-50
"""A component with a smaller fraction than this is absent."""

Vector: TypeAlias = Annotated[Pointer[Real], MOST_COMPONENTS]
"""A value for each component."""
Matrix: TypeAlias = Annotated[Pointer[Real], MOST_COMPONENTS * (MOST_COMPONENTS + 1) // 2]
"""The lower triangle of a symmetric matrix, row by row; see `linear.at`."""


class ComponentRecord(Record):
    molar_mass: float
    T_critical: float
    p_critical: float
    log_p_critical: float
    acentric: float
    T_min: float
    T_max: float
    p_max: float
    """A mixture's limits are the means of these,"""
    T_plausible: float
    """but it is never hotter than this, where the component's ideal-gas heat capacity goes astray."""
    T_far_below_triple: float
    """Below this, the component's equation cannot be trusted to have a liquid."""
    T_freezing: float
    """For water and CO2, the triple point. For the others, `T_far_below_triple`."""


class ReducingPair(Record):
    """One pair's term of a `_models.mixture.Reducing`."""

    i: int
    j: int
    Y: float
    b: float


class ReducingRecord(Record):
    pure: Pointer[float]
    pairs: Pointer[ReducingPair]


class MixtureRecord(Record):
    """Kernels call it `m`."""

    size: int
    R: float
    components: Pointer[ComponentRecord]
    T_reducing: ReducingRecord
    v_reducing: ReducingRecord
    departure_count: int
    departure_pairs: Pointer[int]
    """i and j of each departure function."""
    loop_delays: Pointer[float]
    """By how much each departure function raises the tau at which loops begin, for x_i x_j = 1."""
    water: int
    """Its number among the components, or -1."""
    has_attraction: int
    """Whether two components may attract each other so much that a liquid forms far below their vapour pressures."""
    prepare_isotherm: Address
    isotherm: Address
    isotherm_size: int
    residual_parts: Address
    ideal_parts: Address
    fundamental_derivative: Address
    """The formulas of `_models.mixture_formulas`. `isotherm` is in two parts, which so many values join."""


class PhasePoint(Record):
    """One phase at one composition, temperature and density. The density need not match the pressure yet."""

    delta: Real
    tau: Real
    x: Vector
    """These three are the arguments of the formulas."""
    log_x: Vector
    T: Real
    rho: Real
    T_reducing: Real
    v_reducing: Real
    T_loop: Real
    coldness: Real
    """T_loop / T, which is about tau. Above 1, the isotherm has a loop."""

    ar: Real
    Z: Real
    kappa: Real
    H: Real
    DH: Real
    HH: Real
    expansion: Real
    """d ln v / d ln T at constant p."""
    Z_wanted: Real
    """p / (rho R T) at the given pressure."""
    shortfall: Real
    """The relative change of the density that would bring it to the given pressure, to first order."""

    g: Real
    g_bound: Real
    g_doubt: Real
    """The Gibbs energy over R T at the given pressure: an estimate, an upper bound, and the estimate's error."""
    log_f: Vector
    """The logarithms of the fugacities, corrected to the given pressure."""
    q: Vector
    """The partial molar volumes, times rho kappa."""
    eta: Vector
    """1 - d ln f_i / d ln T at constant p and x: the partial molar enthalpy over R T, less the ideal gas's, plus 1."""
    v_slopes: Vector
    """d ln v_reducing / d x_i."""
    Phi: Matrix
    """n d ln(phi_i) / d n_j at constant T and p, where phi_i is the fugacity coefficient."""


class Work(Record):
    """A pack of states that is being flashed. Of two phases x and y, beta is the share of y in the moles.

    For one phase, x and y are both the feed z.
    """

    code: Real
    """A phase, a negated status, or the stage of `chain` that the state waits for."""
    T: Real
    p: Real
    target: Real
    """The input that is neither T nor p, per kilogram."""
    outer_target: Real
    """For the pairs of `flashes.other_pairs`: the input that the search in p must match."""
    molar_mass: Real
    T_min: Real
    T_max: Real
    p_max: Real
    beta: Real
    rho_x: Real
    rho_y: Real
    code_if_stable: Real
    """What becomes of the feed if TEST_FEED finds no other phase. At a given Q: TWO_PHASE once there is an answer."""
    Q_slope: Real
    """Of a converged split: the derivative of Q by the unknown ln T or ln p."""
    z: Vector
    x: Vector
    y: Vector
    log_K: Vector
    """ln(y/x), from which the stage SPLIT starts."""
    log_f: Vector


WORK_VECTORS = 5
WORK_NUMBERS = len(Work.__annotations__) - WORK_VECTORS
"""A `Work` holds so many `Real` values, and then so many vectors."""


class MixturePlan(Record):
    """How one input pair is flashed."""

    held: int
    sought: int
    """The two inputs, as numbers of `property_index`."""
    imposed: int
    """The phase that the caller vouches for, or NO_PHASE."""
    T_one_phase: float
    """Above this temperature the stability test is skipped. It is infinite unless the composition is fixed."""
    stages: Pointer[Address]
    """The kernel of each stage of `chain`, or zero."""
    inner: Address
    """The plan of the flash that this one repeats in its searches."""


NO_PHASE = -1

new_point, new_work = maker(PhasePoint), maker(Work)
plan_at, work_at = viewer(MixturePlan), viewer(Work)
arguments_of, values_of = field_pointer(PhasePoint, "delta"), field_pointer(Work, "code")
