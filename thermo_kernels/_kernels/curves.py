"""Reading fitted tables, in which each lane has its own piece or row."""

from collections.abc import Callable

import numpy as np

from .._simd import WIDTH, Real, clip, horner, inline
from .._simd.memory import pointer_to, stack
from .._simd.rows import ROW, columns, each_lane, lane_count, load_row
from .._simd.structs import Address
from .fluid_record import Curves

TERMS = 12
"""How many coefficients each piece of a curve has."""


def _row_reader(width: int) -> Callable[[Address, Real], tuple[Real, ...]]:
    @inline
    def read_rows(table: Address, row: Real) -> tuple[Real, ...]:
        """Each lane's own row of the table, as one `Real` for each column. The row's number is cut to a whole one."""
        index, rows = each_lane(row, np.int32), stack(load_row(table, 0, width), WIDTH)
        for i in range(lane_count(row)):
            rows[i] = load_row(table, index[i], width)
        return columns(rows, row)

    return read_rows


rows_of_four, rows_of_eight = _row_reader(4), _row_reader(8)


@inline
def lookup(curves: Curves, x: Real) -> tuple[Real, ...]:
    """Evaluate the eight curves at x, which is first forced into their domain.

    Each lane evaluates its own eight polynomials as one vector, which is much cheaper than gathering coefficients.
    """
    x = clip(x, curves.low, curves.high)
    local, piece_of = each_lane(x, np.float64), each_lane((x - curves.low) * curves.bins_per_unit, np.int32)
    first_piece, pieces = pointer_to(curves.first_piece, np.uint16), curves.pieces
    # Two short loops, because the processor overlaps their lanes better than those of one long one.
    for i in range(lane_count(x)):
        piece = np.intp(first_piece[piece_of[i]])
        while local[i] >= pieces[piece].upper_edge:
            piece += 1
        local[i], piece_of[i] = (local[i] - pieces[piece].centre) * pieces[piece].inverse_half_width, piece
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
