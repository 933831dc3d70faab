"""The tables with which `_boundaries.quality_lines` follows lines of constant Q."""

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
_INSIDE = 1e-14  # keeps a piece's samples off its neighbours, which need not join it


def _bends(values: Array, widths: Array) -> Array:
    """By piece, side and Q: the most by which a line curves down, and the most by which it curves up."""
    curvature = np.diff(values, 2, axis=1) / (widths[:, None, None] / _STEPS) ** 2
    least, most = curvature.min(1), curvature.max(1)
    unsampled = (most - least) / 2 + 0.01 * np.maximum(-least, most)
    return np.maximum(np.stack([unsampled - least, unsampled + most], axis=1), 0.0)


def _starts(x: Array, levels: Array, cells: Array) -> Array:
    """By band and cell: where, coming from the cold end, the band's lines may first be in that cell."""
    margin = abs(np.diff(levels, 2, axis=1)).max(1, keepdims=True) / 2 + 1e-3 * (cells[1] - cells[0])
    from_cold = [(levels + side * margin).reshape(x.size, -1)[::-1] for side in (-1, 1)]
    lowest, highest = np.minimum.accumulate(from_cold[0]), np.maximum.accumulate(from_cold[1])
    before, starts = np.r_[x.max(), x.ravel()[:0:-1], -1.0], []
    for band in range(BANDS + 1):
        nodes = [max(band - 1, 0), band]
        reaches_down = np.searchsorted(-lowest[:, nodes].min(1), -cells[1:])
        reaches_up = np.searchsorted(highest[:, nodes].max(1), cells[:-1])
        starts.append(before[np.maximum(reaches_down, reaches_up)])
    return np.array(starts)


def lay_out_lines(lines: QualityLines, f: FluidRecord, boundary: Boundary, name: int, memory: Memory) -> None:
    edges = boundary.wet_edges(f)
    x = np.linspace(edges[:-1] * (1 + _INSIDE), edges[1:] * (1 - _INSIDE), _STEPS + 1, axis=1)
    values = boundary.wet_values(f, name, x.ravel(), np.linspace(0, 1, BANDS + 1) ** 2).reshape(*x.shape, -1)
    levels = (
        np.log(values) if name == V_ else values + {H_: f.equation.h_offset, S_: f.equation.s_offset}.get(name, 0.0)
    )
    spare = 0.02 * np.ptp(levels)  # so that the outer cells, which take all that lies beyond, are empty
    cells, width = np.linspace(levels.min() - spare, levels.max() + spare, LEVELS + 1, retstep=True)
    lines.lowest, lines.levels_per_unit = cells[0], 1 / width
    lines.starts, lines.bends = memory.copy(_starts(x, levels, cells)), memory.copy(_bends(values, np.diff(edges)))
    pieces = np.zeros((len(x), TERMS, ROW))
    pieces[:, 0, 0], pieces[:, 0, 1] = np.arange(len(x)), np.r_[edges[0], np.nextafter(edges[1:-1], 0)]
    Piecewise(edges, pieces).lay_out(lines.pieces, memory)
