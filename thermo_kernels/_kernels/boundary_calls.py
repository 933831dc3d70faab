"""The second contract: what lies inside the dome, and on each side of it. Each folder of `_boundaries` fulfils it.

A kind of boundary supplies `phase_of`, `wet_slopes` and perhaps `liquid_slopes`, which are declared here. It also
supplies the stage BOUNDARY for each class of input pair, with the held input first:

    on_isotherm      (T, p), (T, v), (T, s), (T, h), (T, u)
    on_isobar        (p, h), (p, s), (p, v), (p, u)
    on_other_line    (s, h), (v, u), (v, h), (v, s)
    at_quality       (T, Q), (p, Q)
    along_quality    (v, Q), (h, Q), (s, Q)

That stage finishes or refuses every state that is not simply a point of the equation. It sends the others on to SOLVE,
with a `Bracket` of densities on an isotherm, and with a `Guess` of T and rho elsewhere.

It may itself be given a `Guess`, which on an isochore may be a wet one. Except on an isochore, a state that it finishes
must not depend on that guess, not even in its last bit, because the stage BOUNDARY_FIRST calls it with none.
"""

from __future__ import annotations

from typing import NamedTuple

from .._simd import Flag, Real
from .._simd.structs import Address
from .entries import by_address
from .flash_records import Task
from .fluid_record import FluidRecord
from .solution import Guess, Solution


class Verdict(NamedTuple):
    """What `phase_of` finds."""

    code: Real
    p: Real


class Slopes(NamedTuple):
    """The derivatives of six properties by two coordinates. Each kind of state chooses the coordinates that suit it."""

    T_1: Real
    T_2: Real
    p_1: Real
    p_2: Real
    v_1: Real
    v_2: Real
    h_1: Real
    h_2: Real
    s_1: Real
    s_2: Real
    u_1: Real
    u_2: Real


@by_address
def call_stage(  # type: ignore[empty-body]
    address: Address, f: FluidRecord, task: Task, held_value: Real, target: Real, guess: Guess, active: Flag
) -> Solution:
    """Run any stage, on the value of the held input and the target value of the sought one.

    Lanes that are not active may hold anything, and their results are not used.
    """


@by_address
def call_stage_into(  # type: ignore[empty-body]
    address: Address,
    result: Address,
    f: FluidRecord,
    task: Task,
    held_value: Real,
    target: Real,
    guess: Guess,
    active: Flag,
) -> int:
    """Like `call_stage`, but leave the solution at `result`, which saves a copy. The returned number means nothing."""


@by_address
def phase_of(  # type: ignore[empty-body]
    address: Address, f: FluidRecord, task: Task, T: Real, rho: Real, p: Real, p_rho: Real
) -> Verdict:
    """LIQUID or GAS if this point of the equation is a real state, and a refusal if not. It may correct p by rounding.

    Before the stage BOUNDARY, a point passes only if that stage would certainly have sent it on to the equation.
    """


@by_address
def wet_slopes(address: Address, f: FluidRecord, T: Real, p: Real, Q: Real) -> Slopes:  # type: ignore[empty-body]
    """The slopes of a wet state in equilibrium. The second coordinate is Q."""


@by_address
def liquid_slopes(address: Address, f: FluidRecord, T: Real, p: Real) -> Slopes:  # type: ignore[empty-body]
    """The slopes, by T and p, of a liquid that is not on the equation. Only a gas-only model has such a liquid."""
