"""Flashes at a given quality: (T,Q) and (p,Q)."""

from __future__ import annotations

from typing import Any

from .._simd import Real, any_of, like, where
from .domain import checked, input_code
from .dome_solver import solve_dome
from .eos import point_at
from .layout import NO_SATURATION, P_TOO_HIGH, Q_, ROUNDING, T_, T_TOO_LOW, TWO_PHASE, Solution
from .linking import entry
from .saturation import dome_at_p, dome_at_T, mixture


@entry
def flash_saturated(f: Any, first: int, a: Real, Q: Real) -> Solution:
    """Between the top of the dome and the critical point, only T, p and the liquid's volume come back as numbers."""
    fault = input_code(f, first, a, Q_, Q)
    if first == T_:
        critical = abs(a - f.T_critical) <= ROUNDING * a
        beyond = a > f.T_sat * (1.0 + ROUNDING)
        state = mixture(dome_at_T(f, a), Q)
        gliding = (Q > 0.0) & (Q < 1.0) & (fault == 0.0) & ~beyond
        if f.is_blend and any_of(gliding):
            inside = mixture(solve_dome(f, T_, a, Q_, Q, gliding), Q)
            state = where(gliding, inside, state)
            beyond = beyond | (gliding & ~(abs(inside.T - a) <= 1e-9 * a))
        code = where(beyond, NO_SATURATION, where(state.p > f.p_max * (1.0 + ROUNDING), P_TOO_HIGH, TWO_PHASE))
    else:
        # A correlation may miss the stated critical pressure by its rounding.
        critical = (a >= min(f.p_sat, f.p_critical) * (1.0 - ROUNDING)) & (
            a <= max(f.p_sat, f.p_critical) * (1.0 + 1e-9)
        )
        beyond = (a > f.p_sat * (1.0 + ROUNDING)) & ~(critical & (f.T_sat == f.T_critical))
        state = mixture(dome_at_p(f, a), Q)
        too_cold = (a < f.p_sat_min * (1.0 - ROUNDING)) | (state.T < f.T_min * (1.0 - ROUNDING))
        code = where(beyond, NO_SATURATION, where(too_cold, T_TOO_LOW, TWO_PHASE))
    state = Solution(state.T, state.p, state.v, state.h, state.s, Q, code)
    if f.closes and any_of(critical):  # the source defines both phases there as the state (Tc, vc)
        T, v = like(a, f.T_critical), like(a, 1.0 / f.rho_critical)
        point = point_at(f, T, 1.0 / v)
        h = point.h + f.work_factor * (f.p_critical - point.p) * v
        state = where(critical, Solution(T, like(a, f.p_critical), v, h, point.s, Q, like(a, TWO_PHASE)), state)
    return checked(state, fault)
