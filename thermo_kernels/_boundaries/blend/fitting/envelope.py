"""The dome's curves of a true mixture: the edges of its surface, as two branches that meet at the highest T or p."""

import numpy as np

from ...._fitting import saturation_curves as dome
from ...._fitting.patches import Surface
from ...._fitting.piecewise import Array, Piecewise, fit
from ...._kernels.curves import TERMS
from ...._kernels.tolerances import ROUNDING, SOLVED
from ...._simd.rows import ROW
from .equilibrium import UntraceableError

T_, LOG_P, V_F, Z_G, H_, S_, UNKNOWNS = 0, 1, 2, 3, 4, 5, slice(6, None)
"""The quantities of a mixture's surface."""


def outline_of(surface: Surface) -> Piecewise:
    """Up the bubble line against -x, through the critical point, and down the dew line against x."""
    (edges, bubble), (_, dew) = surface.edge(0), surface.edge(1)
    mirrored = bubble[::-1] * (-1.0) ** np.arange(TERMS)[:, None]
    return Piecewise(np.r_[-edges[:0:-1], edges], np.r_[mirrored, dew][..., :ROW])


def _samples(outline: Piecewise) -> Array:
    return np.interp(np.arange(0, len(outline.edges) - 0.99, 1 / 16), np.arange(len(outline.edges)), outline.edges)


def peak(outline: Piecewise, column: int) -> tuple[float, float]:
    """Where T or ln p is highest, and its value there."""
    places = _samples(outline)
    values = outline(places)[column]
    best = int(np.argmax(values))
    if not (
        0 < best < len(places) - 1 and np.all(np.diff(values[:best]) > 0) and np.all(np.diff(values[best + 1 :]) < 0)
    ):
        raise UntraceableError("its dome has more than one summit")
    for _ in range(5):
        places = np.linspace(places[max(best - 1, 0)], places[min(best + 1, len(places) - 1)], 65)
        values = outline(places)[column]
        best = int(np.argmax(values))
    return float(places[best]), float(values[best])


class _Branches:
    """The outline against its depth below one peak: z = sqrt(T_top/T - 1), or w = sqrt(ln(p_top/p))."""

    def __init__(self, outline: Piecewise, column: int) -> None:
        self.outline, self.slopes, self.column = outline, outline.derivative(), column
        self.place, self.top = peak(outline, column)

    def depth(self, places: Array) -> Array:
        values = self.outline(places)[self.column]
        return dome.z_of(values, self.top) if self.column == T_ else np.sqrt(np.maximum(self.top - values, 0))

    def at(self, depth: Array, side: int) -> Array:
        """The quantities on the dense side (-1) or the light one (1), and then x with its sign."""
        places = _samples(self.outline)
        places = np.r_[self.place, places[side * (places - self.place) > 1e-4][::side]]
        e = np.interp(depth, self.depth(places), places)
        target = dome.T_of(depth, self.top) if self.column == T_ else self.top - depth**2
        for _ in range(5):
            step = np.nan_to_num((target - self.outline(e)[self.column]) / self.slopes(e)[self.column])
            reach = 0.3 * abs(e - self.place)
            e = e + step.clip(-reach, reach)
        return np.r_[self.outline(e)[: UNKNOWNS.start], [e]]


def dome_curves(outline: Piecewise, R: float, p_top: float, p_critical: float, T_min: float) -> tuple[Piecewise, ...]:
    """`by_T` and `by_p`. The outline's ln p is measured from p_top."""
    in_T, in_p = _Branches(outline, T_), _Branches(outline, LOG_P)
    in_p.top, offset = 0.0, np.log(p_top / p_critical)

    def curves(branches: _Branches, depth: Array) -> list[Array]:
        f, g = (branches.at(depth, side) for side in (-1, 1))
        ideal_f, ideal_g = (R * end[T_] / (p_top * np.exp(end[LOG_P])) for end in (f, g))
        v_f, Z_g = np.where(f[-1] > 0, f[Z_G] * ideal_f, f[V_F]), np.where(g[-1] > 0, g[Z_G], g[V_F] / ideal_g)
        first = [f[LOG_P] + offset, g[LOG_P] + offset] if branches is in_T else [f[T_], g[T_]]
        return [*first, v_f, Z_g, f[H_], g[H_], f[S_], g[S_]]

    def fitted(branches: _Branches, deepest: float, scales: list[float]) -> Piecewise:
        joints = np.unique(branches.depth(outline.edges))
        joints = joints[(np.diff(joints, prepend=0) > 1e-6) & (joints > 1e-4) & (joints < deepest - 1e-6)]
        edges = np.r_[0, joints, deepest]
        return fit(lambda x: curves(branches, x), edges, scales, narrowest=1e-5, noise=lambda x: 2e-14 / x)

    scales = dome.scales(R, in_T.top, outline(0.0)[V_F])
    by_T = fitted(in_T, dome.z_of(T_min * (1 - 2 * SOLVED), in_T.top), scales)
    lowest = by_T(dome.z_of(T_min * (1 - ROUNDING / 2), in_T.top))[dome.LOG_P_G]
    return by_T, fitted(in_p, np.sqrt(offset - lowest), [in_T.top / 30] * 2 + scales[dome.V_F :])
