"""The kernels of a recipe that is flashed directly. Every pair has just two stages: GUESS checks the inputs, and
BOUNDARY finishes the state, whether it is wet or not.
"""

from __future__ import annotations

import numpy as np

from ..._kernels.boundary_calls import Slopes, call_stage
from ..._kernels.entries import entry
from ..._kernels.flash_records import Task
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.property_index import H_, S_, U_
from ..._kernels.solution import Guess, Solution
from ..._mixtures.chain import FEED, run_chain
from ..._mixtures.driver import set_inputs
from ..._mixtures.records import MixtureRecord, new_work, plan_at
from ..._mixtures.results import finish
from ..._simd import Flag, Real, inline, like
from ..._simd.memory import repeated
from ..._simd.rows import lane
from ..._simd.structs import Address, Pointer, Record, Ref, viewer
from ..._solvers.chain import plan_slot

ENERGY_FIELDS = 1 << H_ | 1 << S_
"""The bits of `Task.wanted_fields` for which the flash needs the mixture's ideal gas."""


class RecipeRecord(Record):
    """The `own_record` of this boundary."""

    mixture: Ref[MixtureRecord]
    z: Pointer[float]
    molar_mass: float
    plans: Pointer[Address]
    """The `MixturePlan` of each input pair, at `plan_slot`."""
    flash_pack: Address


_recipe_at = viewer(RecipeRecord)


@inline
def _on_own_zeros(f: FluidRecord, name: int, value: Real) -> Real:
    """An input without the offset of the fluid's reference state."""
    return value - (f.equation.s_offset if name == S_ else f.equation.h_offset if name in (H_, U_) else 0.0)


@entry
def flash_pack(f: FluidRecord, task: Task, held_value: Real, target: Real, guess: Guess, active: Flag) -> Solution:
    """The stage BOUNDARY for packs."""
    recipe, work = _recipe_at(f.boundary.own_record), new_work(target)
    m, plan = recipe.mixture, plan_at(recipe.plans[plan_slot(task.held, task.sought)])
    for i in range(m.size):
        work.z[i] = like(target, recipe.z[i])
    work.molar_mass, work.p_max = like(target, recipe.molar_mass), like(target, f.range.p_max)
    work.T_min, work.T_max = like(target, f.range.T_min), like(target, f.range.T_max)
    first, second = _on_own_zeros(f, task.held, held_value), _on_own_zeros(f, task.sought, target)
    if plan.held != task.held:  # a mixture's flash takes some pairs the other way round
        first, second = second, first
    set_inputs(plan, work, first, second, like(target, 0.0))
    run_chain(m, plan, work, active & (work.code == FEED))
    found = finish(m, work, task.wanted_fields & ENERGY_FIELDS != 0, active)
    h, s = found.h + f.equation.h_offset, found.s + f.equation.s_offset
    return Solution(found.T, found.p, found.v, h, s, found.Q, found.code)


@entry
def flash_float(f: FluidRecord, task: Task, held_value: Real, target: Real, guess: Guess, active: Flag) -> Solution:
    """The stage BOUNDARY for one state. The direct flash exists only for packs, so the state fills a whole one."""
    first, second, address = repeated(held_value), repeated(target), _recipe_at(f.boundary.own_record).flash_pack
    T, p, v, h, s, Q, code = call_stage(address, f, task, first, second, Guess(first, first), like(first, True))
    return Solution(lane(T, 0), lane(p, 0), lane(v, 0), lane(h, 0), lane(s, 0), lane(Q, 0), lane(code, 0))


@entry
def wet_slopes(f: FluidRecord, T: Real, p: Real, Q: Real) -> Slopes:
    """The direct flash has no derivatives in two phases, so these are NaN."""
    nan = like(T, np.nan)
    return Slopes(nan, nan, nan, nan, nan, nan, nan, nan, nan, nan, nan, nan)
