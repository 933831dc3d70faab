"""The second contract: what lies inside the dome, and on each side of it. Each module of `_boundaries` fulfils it.

A kind of boundary supplies the three entries that are declared here, and the stage SETTLE for each class of pair:

    on_isotherm      (T, p), (T, v), (T, s), (T, h), (T, u)
    on_isobar        (p, h), (p, s), (p, v), (p, u)
    on_other_line    (s, h), (v, u), (v, h), (v, s)
    at_quality       (T, Q), (p, Q)
    along_quality    (v, Q), (h, Q), (s, Q)

That stage finishes every state that is not simply a point of the equation, or refuses it. The others it sends on to
SOLVE, with two hints: on an isotherm the densities between which the state must lie, and else a guess of T and rho.
It may itself be given such a guess as its hints, and on an isochore also minus 1 - Q and p for a state that is probably
wet; else they are NaN. Except on an isochore, a state that it finishes must not depend on hints, even by rounding.
"""

from __future__ import annotations

from typing import NamedTuple

from .._simd import Flag, Real
from .codes import Solution
from .linking import by_address
from .records import FluidRecord, Task


class Verdict(NamedTuple):
    code: Real
    p: Real


class Slopes(NamedTuple):
    """The derivatives of six properties by two coordinates, whichever suit."""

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
    address: int, f: FluidRecord, task: Task, a: Real, b: Real, hint: Real, other_hint: Real, active: Flag
) -> Solution:
    """Any stage. Lanes that are not active may hold anything, and their results are not used."""


@by_address
def call_stage_into(  # type: ignore[empty-body]
    address: int, result: int, f: FluidRecord, task: Task, a: Real, b: Real, hint: Real, other_hint: Real, active: Flag
) -> int:
    """The same, leaving the solution at the address `result`. The number that comes back means nothing."""


@by_address
def phase_of(  # type: ignore[empty-body]
    address: int, f: FluidRecord, task: Task, T: Real, rho: Real, p: Real, p_rho: Real
) -> Verdict:
    """LIQUID or GAS if this point of the equation is a real state; else a fault. It may correct the rounding of p.

    Before the stage SETTLE a point passes only if that stage would certainly have sent it on.
    """


@by_address
def wet_slopes(address: int, f: FluidRecord, T: Real, p: Real, Q: Real) -> Slopes:  # type: ignore[empty-body]
    """Of the equilibrium mixture; the second coordinate is Q."""


@by_address
def liquid_slopes(address: int, f: FluidRecord, T: Real, p: Real) -> Slopes:  # type: ignore[empty-body]
    """Of a liquid that is not on the equation, by T and p. A boundary with no such liquid leaves this out."""
