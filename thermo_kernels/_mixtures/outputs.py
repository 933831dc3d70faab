"""The outputs of a mixture's call, for one solved pack."""

from __future__ import annotations

import numpy as np

from .._kernels.entries import entry
from .._kernels.equation_calls import call_formula
from .._kernels.property_index import INDEX, PHASE_, Q_, STATUS_
from .._kernels.solution import TWO_PHASE, UNKNOWN, Solution, unsolved
from .._models.contract import Response
from .._simd import Real, exp, inline, like, maximum, where
from .._simd.memory import stack
from .._simd.structs import Address, Pointer, Record, Ref
from .._solvers.properties.derivatives import SLOPE_COUNT, equation_slopes, tabulate
from .._solvers.properties.derived import (
    FIRST_DERIVED,
    PROPERTY_COUNT,
    derived_output,
    flash_property,
    put_values,
    responses,
)
from .chain import copy_work, run_chain
from .phases.evaluation import evaluate, set_composition
from .records import (
    MOST_COMPONENTS,
    PRESENT,
    MixturePlan,
    MixtureRecord,
    Work,
    arguments_of,
    new_point,
    new_work,
    plan_at,
)
from .results import finish

LIQUID_FRACTIONS, VAPOR_FRACTIONS, FUGACITIES = (PROPERTY_COUNT + i * MOST_COMPONENTS for i in range(3))
"""The numbers of the outputs that each component has start here."""
_FIELD_COUNT, _TABLE_SIZE = Q_ + 1, FUGACITIES + MOST_COMPONENTS
_CP, _CP0, _GAMMA = INDEX["cp"], INDEX["cp0"], INDEX["Gamma"]
_MU, _K, _PRANDTL = INDEX["mu"], INDEX["k"], INDEX["Pr"]
_T_DEW, _T_BUBBLE, _SUPERHEAT, _SUBCOOLING = (INDEX[name] for name in ("T_dew", "T_bubble", "superheat", "subcooling"))


class MixtureRequest(Record):
    """What a caller gives and wants. The last fields say which of the costly steps its outputs need."""

    mixture: Ref[MixtureRecord]
    plan: Ref[MixturePlan]
    first_input: int
    second_input: int
    """As numbers of `property_index`. Either may be rho."""
    by_mass: int
    output_count: int
    outputs: Pointer[int]
    clear_float_flags: Address
    needs_energies: int
    needs_response: int
    needs_curvature: int
    needs_components: int
    needs_dew_point: int
    needs_bubble_point: int
    saturation_plan: Address
    """The plan of (p,Q)."""
    transport: Address
    """The formula of viscosity and conductivity, or zero if no output needs it."""


@inline
def _saturation_T(m: MixtureRecord, plan: MixturePlan, work: Work, state: Solution, Q: float) -> Real:
    probe, active = new_work(state.T), (state.code >= 0.0) & (state.Q != Q)
    copy_work(m, work, probe, like(state.T, True))
    probe.target = Q
    run_chain(m, plan, probe, active)
    return where(state.Q == Q, state.T, where(active & (finish(m, probe, False, active).code >= 0.0), probe.T, np.nan))


@inline
def _tabulate_components(m: MixtureRecord, work: Work, state: Solution, table: Pointer[Real]) -> None:
    """The mass fractions of both phases, and the fugacities."""
    point, is_wet = new_point(state.T), state.code == TWO_PHASE
    for i in range(m.size):
        point.log_f[i] = where(is_wet, work.y[i], work.x[i])  # the vapour's fugacities suffer least from rounding
    set_composition(m, point, point.log_f, work.T)
    point.rho = where(is_wet, work.rho_y, work.rho_x)
    evaluate(m, point, work.p)
    liquid_mass = vapor_mass = like(state.T, 0.0)
    for i in range(m.size):
        liquid_mass += work.x[i] * m.components[i].molar_mass
        vapor_mass += work.y[i] * m.components[i].molar_mass
    for i in range(m.size):
        mass = where(work.z[i] > PRESENT, m.components[i].molar_mass, 0.0)
        table[LIQUID_FRACTIONS + i] = where(is_wet, work.x[i] * mass / liquid_mass, np.nan)
        table[VAPOR_FRACTIONS + i] = where(is_wet, work.y[i] * mass / vapor_mass, np.nan)
        table[FUGACITIES + i] = where(state.code >= 0.0, where(mass > 0.0, exp(point.log_f[i]), 0.0), np.nan)


@inline
def _of_one_phase(formula: Address, m: MixtureRecord, work: Work, state: Solution) -> tuple[Real, Real]:
    """Evaluate a formula of the molar density, T and the feed's composition. It has one result, or two."""
    point, result = new_point(state.T), stack(state.T, 2)
    point.delta, point.tau = 1.0 / (state.v * work.molar_mass), state.T
    for i in range(m.size):
        point.x[i] = work.z[i]
    call_formula(formula, arguments_of(point), result, 0)
    return result[0], result[1]


@entry
def compute_outputs(request: MixtureRequest, work: Work, first: Real, second: Real, results: Pointer[Real]) -> Real:
    """Write each output to its place in `results`, and return the state's code. `first` and `second` are the inputs."""
    m = request.mixture
    found = finish(m, work, request.needs_energies != 0, like(first, True))
    fields = stack(first, _FIELD_COUNT)
    fields[0], fields[1], fields[2], fields[3], fields[4], fields[5] = (
        found.T,
        found.p,
        found.v,
        found.h,
        found.s,
        found.Q,
    )
    for name, value in ((request.first_input, first), (request.second_input, second)):
        if name <= Q_:  # the inputs come back exactly as they came
            fields[name] = value
    state = Solution(fields[0], fields[1], fields[2], fields[3], fields[4], fields[5], found.code)
    state = where(found.code >= 0.0, state, unsolved(found.code))
    one_phase = (state.code >= 0.0) & ~((state.Q > 0.0) & (state.Q < 1.0))
    table, single, wet = stack(first, _TABLE_SIZE), stack(first, SLOPE_COUNT), stack(first, SLOPE_COUNT)
    if request.needs_response:
        response = Response(found.p_rho, found.p_T, found.cv, found.pv_by_rho, found.energy_by_rho)
        slopes = equation_slopes(1.0, where(one_phase, state.T, np.nan), 1.0 / state.v, state.v, response)
        put_values(table, _CP, responses(1.0, state, response, slopes, one_phase))
        table[_CP0] = where(state.code >= 0.0, found.cp0, np.nan)
        tabulate(state, slopes, np.nan, single)
        for i in range(SLOPE_COUNT):
            wet[i] = np.nan
    if request.needs_curvature:
        table[_GAMMA] = where(one_phase, _of_one_phase(m.fundamental_derivative, m, work, state)[0], np.nan)
    if request.transport:
        mu, k = _of_one_phase(request.transport, m, work, state)
        table[_MU], table[_K] = where(one_phase, mu, np.nan), where(one_phase, k, np.nan)
        table[_PRANDTL] = table[_MU] * table[_CP] / table[_K] if request.needs_response else like(mu, np.nan)
    if request.needs_components:
        _tabulate_components(m, work, state, table)
    if request.needs_dew_point:
        table[_T_DEW] = _saturation_T(m, plan_at(request.saturation_plan), work, state, 1.0)
        table[_SUPERHEAT] = state.T - table[_T_DEW]
    if request.needs_bubble_point:
        table[_T_BUBBLE] = _saturation_T(m, plan_at(request.saturation_plan), work, state, 0.0)
        table[_SUBCOOLING] = table[_T_BUBBLE] - state.T
    for j in range(request.output_count):
        name = request.outputs[j]
        if name >= FIRST_DERIVED:
            results[j] = derived_output(name, state, table, single, wet)
        elif name in (PHASE_, STATUS_):
            results[j] = where(state.code < 0.0, UNKNOWN, state.code) if name == PHASE_ else maximum(-state.code, 0.0)
        else:
            results[j] = state[name] if name <= Q_ else flash_property(m.R / work.molar_mass, state, name)
    return state.code
