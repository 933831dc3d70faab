"""Following a line of constant Q up the dome, to the first state that has a given property.

Near the critical point such a line may pass one value three times, so close together that no scan would resolve them.
So each step goes to the root of a parabola that bounds the line: it has the line's value and slope, and its greatest
curvature. Such a step cannot pass a root, and close to one it is Newton's step. `quality_line_tables` makes the tables.

The coordinate x is the w of the saturation curves, or the x of a true mixture's surface. It falls up the dome.
"""

from collections.abc import Callable

import numpy as np

from ..._kernels.curves import lookup
from ..._kernels.flash_records import Task
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.property_index import V_
from ..._kernels.solution import NO_SOLUTION, Solution, unsolved
from ..._kernels.tolerances import SOLVED
from ..._simd import Flag, Real, any_of, clip, floor, inline, like, log, maximum, minimum, sqrt, where
from ..._simd.rows import gather
from .saturation import ACCEPTED_MISS, tolerance

BANDS = 64
"""Node j lies at Q = (j / BANDS)^2. Band j holds the Q above node j - 1 and up to node j, so band 0 is Q = 0 alone."""
LEVELS = 512
"""The number of equal cells into which the range of the property, or of ln v, is divided."""

_MOST_STEPS = 20_000  # far more than passing a point of inflection takes
_POLISHED = 1e-3  # of the accepted miss; a root this good is not improved further
_MOST_ROOTS = 4  # that are tried on one line
_PAST_A_ROOT = 1 - 1e-6  # the search goes on from this share of a rejected root's x

Line = Callable[[FluidRecord, int, Real, Real, tuple[Real, ...], Flag], tuple[Real, Real]]
"""`line(f, name, x, Q, curves, active)` gives a property and its slope by x. `curves` are those of `QualityLines`."""
StateAt = Callable[[FluidRecord, Real, Real, Flag], Solution]
"""`state_at(f, x, Q, active)` gives the whole state."""


@inline
def _band(Q: Real) -> Real:
    """The number of the band that holds Q."""
    return clip(-floor(-BANDS * sqrt(Q)), 0.0, float(BANDS))


@inline
def _span_of_line(task: Task, value: Real, Q: Real) -> tuple[Real, Real]:
    """An x above which the line does not have this value, and one below which. Both are negative if it never has."""
    lines = task.plan.quality_lines
    level = ((log(value) if task.held == V_ else value) - lines.lowest) * lines.levels_per_unit
    cell = _band(Q) * LEVELS + clip(level, 0.0, LEVELS - 1.0)
    return gather(lines.starts, cell), gather(lines.stops, cell)


@inline
def _next_root(line: Line, f: FluidRecord, task: Task, value: Real, Q: Real, x: Real, stop: Real, active: Flag) -> Real:
    """Step from x down to `stop`, and give the first coordinate at which the line has the value, or NaN."""
    lines, node = task.plan.quality_lines, maximum(_band(Q), 1.0)
    allowed = ACCEPTED_MISS * tolerance(f, task.held, value)
    share = (Q * (BANDS * BANDS) - (node - 1.0) * (node - 1.0)) / (2.0 * node - 1.0)  # of the way from the node before
    root, least_gap, sign, active = like(x, np.nan), allowed, like(x, 1.0), active & (x >= 0.0)
    for step in range(_MOST_STEPS if any_of(active) else 0):
        curves = lookup(lines.pieces, x)
        piece, end_of_piece = curves[0], curves[1]
        here, slope = line(f, task.held, x, Q, curves, active)
        if step == 0:
            sign = where(here < value, -1.0, 1.0)
        gap, closing = sign * (here - value), sign * slope
        # A lane that has a root goes on only while that root improves.
        nearer = active & (abs(gap) < least_gap)
        active = (
            active & where(nearer, abs(gap) > _POLISHED * allowed, (root != root) & (x >= stop)) & (x > end_of_piece)
        )
        root, least_gap = where(nearer, x, root), where(nearer, abs(gap), least_gap)
        if not any_of(active):
            break
        # After a step d the gap is at least gap - closing d - curvature d^2 / 2, but only within this piece.
        index = (2.0 * piece + where(sign < 0.0, 1.0, 0.0)) * (BANDS + 1) + node
        curvature = gather(lines.bends, index - 1.0) * (1.0 - share) + gather(lines.bends, index) * share
        denominator = closing + sqrt(maximum(closing * closing + 2.0 * curvature * gap, 0.0))
        x_next = x - where(denominator > 0.0, 2.0 * gap / denominator, x)
        x = where(active, minimum(maximum(x_next, end_of_piece), lines.pieces.high), x)
    return root


@inline
def first_root(line: Line, f: FluidRecord, task: Task, value: Real, Q: Real, active: Flag) -> Real:
    """The coordinate of the lowest pressure at which the line has the value, or NaN. It may lie below T_min."""
    start, stop = _span_of_line(task, value, Q)
    return _next_root(line, f, task, value, Q, start, stop, active)


@inline
def first_on_line(
    line: Line, state_at: StateAt, f: FluidRecord, task: Task, value: Real, Q: Real, active: Flag
) -> Solution:
    """Find the state of lowest pressure that has this Q and this value of the held property.

    With a glide, a line of Q falls below T_min before it reaches the lowest isobar. A root there is passed over, and is
    returned only if there is no other.
    """
    (start, stop), state = _span_of_line(task, value, Q), unsolved(like(value, NO_SOLUTION))
    for _ in range(_MOST_ROOTS):
        x = _next_root(line, f, task, value, Q, start, stop, active)
        active = active & (x == x)
        state = where(active, state_at(f, x, Q, active), state)
        start, active = x * _PAST_A_ROOT, active & (state.T < f.range.T_min * (1.0 - SOLVED))
        if not any_of(active):
            break
    return state
