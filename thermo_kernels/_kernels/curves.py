"""Evaluation of eight piecewise polynomials at once."""

import numpy as np

from .._simd import WIDTH, Real, clip, horner, inline
from .._simd.memory import pointer_to, stack
from .._simd.rows import ROW, columns, each_lane, lane_count, load_row
from .records import Curves

TERMS = 12


@inline
def lookup(curves: Curves, x: Real) -> tuple[Real, ...]:
    """The eight curves at x, which is first forced into their domain.

    `pieces` holds (upper edge, centre, 1 / half width) of each piece, and `first_piece` the first piece that touches
    each of many equal bins. Each lane evaluates its eight curves as one vector, which is much cheaper than gathering.
    """
    x = clip(x, curves.low, curves.high)
    local, piece_of = each_lane(x, np.float64), each_lane((x - curves.low) * curves.bins_per_unit, np.int32)
    first_piece, pieces = pointer_to(curves.first_piece, np.uint16), pointer_to(curves.pieces, np.float64)
    # Two short loops, because the processor overlaps their lanes better than those of one long one.
    for i in range(lane_count(x)):
        piece = np.intp(first_piece[piece_of[i]])
        while local[i] >= pieces[3 * piece]:
            piece += 1
        local[i], piece_of[i] = (local[i] - pieces[3 * piece + 1]) * pieces[3 * piece + 2], piece
    table = curves.coefficients
    rows = stack(load_row(table, 0, ROW), WIDTH)
    for i in range(lane_count(x)):
        at = TERMS * piece_of[i]
        rows[i] = horner(
            local[i],
            (
                load_row(table, at, ROW),
                load_row(table, at + 1, ROW),
                load_row(table, at + 2, ROW),
                load_row(table, at + 3, ROW),
                load_row(table, at + 4, ROW),
                load_row(table, at + 5, ROW),
                load_row(table, at + 6, ROW),
                load_row(table, at + 7, ROW),
                load_row(table, at + 8, ROW),
                load_row(table, at + 9, ROW),
                load_row(table, at + 10, ROW),
                load_row(table, at + 11, ROW),
            ),
        )
    return columns(rows, x)
