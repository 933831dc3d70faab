"""Following a line of constant Q up the dome, to the first state that has a given property.

Near the critical point such a line may pass one value three times, arbitrarily close together, which no scan would
resolve. So each step is only as long as a bound on the line's curvature proves to be free of roots. Close to a root
that is Newton's step. `_loading.quality_lines` makes the tables.
"""

from typing import Any

import numpy as np

from ..._kernels.curves import lookup
from ..._kernels.flash_records import Task
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.property_index import V_
from ..._simd import Flag, Real, any_of, clip, floor, inline, like, log, maximum, minimum, sqrt, where
from ..._simd.rows import gather
from .saturation import tolerance

BANDS = 64
"""Band j holds the Q above node j - 1 and up to node j, which is (j / BANDS)^2. So Q = 0 has a band to itself."""
LEVELS = 512
"""Equal cells of the property, or of ln v."""
MOST_ROOTS, PAST_A_ROOT = 4, 1 - 1e-6
"""With a glide, roots below T_min are passed over: so many, and by this factor of the coordinate."""
_MOST_STEPS = 20_000  # far more than passing a point of inflection takes


@inline
def _band(Q: Real) -> Real:
    return clip(-floor(-BANDS * sqrt(Q)), 0.0, float(BANDS))


@inline
def start_of_line(task: Task, value: Real, Q: Real) -> Real:
    """A coordinate beyond which the line does not have this value; negative if it has it nowhere."""
    lines = task.plan.quality_lines
    level = ((log(value) if task.held == V_ else value) - lines.lowest) * lines.levels_per_unit
    return gather(lines.starts, _band(Q) * LEVELS + clip(level, 0.0, LEVELS - 1.0))


@inline
def first_on_line(line: Any, f: FluidRecord, task: Task, value: Real, Q: Real, x: Real, active: Flag) -> Real:
    """The highest coordinate, from x down, at which `line` has the value; or NaN. `line` also gives its slope."""
    lines, node, allowed = task.plan.quality_lines, maximum(_band(Q), 1.0), 4.0 * tolerance(f, task.held, value)
    share = (Q * BANDS**2 - (node - 1.0) * (node - 1.0)) / (2.0 * node - 1.0)
    root, least, sign, active = like(x, np.nan), allowed, like(x, 1.0), active & (x >= 0.0)
    for step in range(_MOST_STEPS):
        if not any_of(active):
            break
        here, slope = line(f, task.held, x, Q, active)
        if step == 0:
            sign = where(here < value, -1.0, 1.0)
        gap, closing = sign * (here - value), sign * slope
        nearer = active & (abs(gap) < least)
        active = active & where(nearer, abs(gap) > 1e-3 * allowed, root != root) & (x > lines.pieces.low)
        root, least = where(nearer, x, root), where(nearer, abs(gap), least)
        piece, end, _, _, _, _, _, _ = lookup(lines.pieces, x)
        at = (2.0 * piece + where(sign < 0.0, 1.0, 0.0)) * (BANDS + 1) + node
        bend = gather(lines.bends, at - 1.0) * (1.0 - share) + gather(lines.bends, at) * share
        pace = closing + sqrt(maximum(closing * closing + 2.0 * bend * gap, 0.0))
        onward = x - where(pace > 0.0, 2.0 * gap / pace, x)
        x = where(active, minimum(maximum(onward, end), lines.pieces.high), x)
    return root
