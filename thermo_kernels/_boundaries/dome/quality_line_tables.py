"""Making the tables with which `quality_lines` follows a line of constant Q: where to start, and how far to step."""

import numpy as np

from ..._fitting.piecewise import Array, Piecewise
from ..._kernels.curves import TERMS
from ..._kernels.flash_records import QualityLines
from ..._kernels.fluid_record import FluidRecord
from ..._kernels.property_index import H_, S_, V_
from ..._simd.rows import ROW
from ..._simd.structs import Memory
from ..base import Boundary
from .quality_lines import BANDS, LEVELS

_STEPS = 8  # between the samples of one polynomial piece
_CURVATURE_MARGIN = 0.01  # of the greatest sampled curvature, for what lies between the samples
_LEVEL_MARGIN = 1e-3  # of a cell, so that rounding cannot put a value in a cell that its line is not known to reach
_SPARE_RANGE = 0.02  # keeps the outer cells empty, because they also take all values that lie beyond them
_INSIDE = 1e-14  # keeps a piece's samples off its neighbours, which need not join it


def _curvature_bounds(values: Array, widths: Array) -> Array:
    """Bound how much a line curves down and how much it curves up, by piece, side and node of Q."""
    curvature = np.diff(values, 2, axis=1) / (widths[:, None, None] / _STEPS) ** 2
    least, most = curvature.min(1), curvature.max(1)
    unsampled = (most - least) / 2 + _CURVATURE_MARGIN * np.maximum(-least, most)
    return np.maximum(np.stack([unsampled - least, unsampled + most], axis=1), 0.0)


def _starts(x: Array, levels: Array, cells: Array) -> Array:
    """Find the x, by band and cell, before which no line of the band reaches that cell, coming from the last sample."""
    margin = abs(np.diff(levels, 2, axis=1)).max(1, keepdims=True) / 2 + _LEVEL_MARGIN * (cells[1] - cells[0])
    from_last = [(levels + side * margin).reshape(x.size, -1)[::-1] for side in (-1, 1)]
    lowest, highest = np.minimum.accumulate(from_last[0]), np.maximum.accumulate(from_last[1])
    before, starts = np.r_[x[-1, -1], x.ravel()[:0:-1], -1.0], []
    for band in range(BANDS + 1):
        nodes = [max(band - 1, 0), band]
        reaches_down = np.searchsorted(-lowest[:, nodes].min(1), -cells[1:])
        reaches_up = np.searchsorted(highest[:, nodes].max(1), cells[:-1])
        starts.append(before[np.maximum(reaches_down, reaches_up)])
    return np.array(starts)


def lay_out_lines(lines: QualityLines, f: FluidRecord, boundary: Boundary, name: int, memory: Memory) -> None:
    """Fill in `lines` for one property, from samples on each polynomial piece at each node of Q."""
    edges = boundary.wet_edges(f)
    x = np.linspace(edges[:-1] * (1 + _INSIDE), edges[1:] * (1 - _INSIDE), _STEPS + 1, axis=1)
    values = boundary.wet_values(f, name, x.ravel(), np.linspace(0, 1, BANDS + 1) ** 2).reshape(*x.shape, -1)
    offset = {H_: f.equation.h_offset, S_: f.equation.s_offset}.get(name, 0.0)
    levels = np.log(values) if name == V_ else values + offset
    spare = _SPARE_RANGE * np.ptp(levels)
    cells, width = np.linspace(levels.min() - spare, levels.max() + spare, LEVELS + 1, retstep=True)
    lines.lowest, lines.levels_per_unit = cells[0], 1 / width
    lines.starts = memory.copy(_starts(x, levels, cells))
    lines.stops = memory.copy(_starts(x[::-1, ::-1], levels[::-1, ::-1], cells))
    lines.bends = memory.copy(_curvature_bounds(values, np.diff(edges)))
    # Two curves that are constant on each piece: its number, and the x at which the next piece up the dome begins.
    pieces = np.zeros((len(x), TERMS, ROW))
    pieces[:, 0, 0], pieces[:, 0, 1] = np.arange(len(x)), np.r_[edges[0], np.nextafter(edges[1:-1], 0)]
    curves = boundary.line_curves(f, name)
    pieces[..., 2:] = curves.coefficients[..., : ROW - 2]
    Piecewise(curves.edges, pieces).lay_out(lines.pieces, memory)
