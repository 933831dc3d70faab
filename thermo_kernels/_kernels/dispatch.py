"""From a pair of inputs to its flash."""

from typing import Any

from .._simd import Real, inline, where
from .flash_given_T import flash_isothermal, flash_Tp
from .flash_saturated import flash_saturated
from .flash_unknown_T import flash_caloric, flash_isobaric
from .layout import H_, NO_SOLUTION, P_, Q_, RHO_, S_, T_, V_, Solution
from .rescue import rescue

PAIRS = (
    ("T", "p"),
    ("T", "v"),
    ("T", "s"),
    ("T", "Q"),
    ("p", "Q"),
    ("p", "h"),
    ("p", "s"),
    ("p", "v"),
    ("h", "s"),
    ("u", "v"),
)


def entry_for(first: int, second: int) -> Any:
    """The entry that `flash` calls for this pair."""
    if second == Q_:
        return flash_saturated
    if first == T_:
        return flash_Tp if second == P_ else flash_isothermal
    return flash_isobaric if first == P_ else flash_caloric


def may_need_rescue(first: int, second: int) -> bool:
    return first != T_ and second != Q_


@inline
def _with_inputs(state: Solution, first: int, a: Real, second: int, b: Real) -> Solution:
    """The inputs come back exactly as given, not as the solver reproduced them."""
    T, p, v, h, s, Q, code = state
    a, b = where(code < 0.0, T, a), where(code < 0.0, T, b)
    T, p, h = a if first == T_ else T, a if first == P_ else p, a if first == H_ else h
    p, v, h, s = b if second == P_ else p, b if second == V_ else v, b if second == H_ else h, b if second == S_ else s
    return Solution(T, p, v, h, s, Q, code)


@inline
def flash(f: Any, first: int, a: Real, second: int, b: Real) -> Solution:
    """The fast path. Lanes left at NO_SOLUTION need `flash_slowly`, if the pair `may_need_rescue`."""
    if first == T_ and second == P_:
        return flash_Tp(f, a, b)
    if second == RHO_:
        second, b = V_, 1.0 / b
    if second == Q_:
        state = flash_saturated(f, first, a, b)
    elif first == T_:
        state = flash_isothermal(f, a, second, b)
    elif first == P_:
        state = flash_isobaric(f, a, second, b)
    else:
        state = flash_caloric(f, first, a, second, b)
    return _with_inputs(state, first, a, second, b)


@inline
def flash_slowly(f: Any, first: int, a: float, second: int, b: float) -> Solution:
    if second == RHO_:
        second, b = V_, 1.0 / b
    return _with_inputs(rescue(f, first, a, second, b), first, a, second, b)


@inline
def flash_fully(f: Any, first: int, a: float, second: int, b: float) -> Solution:
    state = flash(f, first, a, second, b)
    if state.code == NO_SOLUTION and first != T_:
        return flash_slowly(f, first, a, second, b)
    return state
