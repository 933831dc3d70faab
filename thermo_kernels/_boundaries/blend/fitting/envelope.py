"""A blend's phase envelope, and the saturation curves that are taken from it.

The envelope is the two edges of the surface as one curve. Its highest T (the cricondentherm) and its highest p (the
cricondenbar) lie beside the critical point. The two sides of `by_T` meet at the cricondentherm, and those of `by_p` at
the cricondenbar.
"""

import numpy as np

from ...._fitting import saturation_curves
from ...._fitting.patches import Surface
from ...._fitting.piecewise import Array, Piecewise, fit
from ...._fitting.saturation_curves import LOG_P_G, T_of, by_p_scales, z_of
from ...._kernels.curves import TERMS
from ...._kernels.tolerances import ROUNDING, SOLVED
from ...._simd.rows import ROW
from .equilibrium import UntraceableError

T_, LOG_P, V_F, Z_G, H_, S_, UNKNOWNS = 0, 1, 2, 3, 4, 5, slice(6, None)
"""The quantities of a blend's surface: T, ln p, the liquid's volume, the vapour's p v / (R T) with the recipe's own R,
h and s of the whole, and the unknowns of `equilibrium`."""

_DENSE_SIDE, _LIGHT_SIDE = -1, 1
_CLEAR_OF_THE_PEAK = 1e-4  # closer to a peak, in place or in depth, the envelope is too flat to be inverted
_SAME_JOINT = 1e-6  # of the depth; joints that are closer than this count as one
_NARROWEST_PIECE = 1e-5  # of the depth
_ROUNDING_TIMES_DEPTH = 2e-14  # the depth is a square root, which magnifies rounding toward the peak


def phase_envelope(surface: Surface) -> Piecewise:
    """The edges as one curve of the `place`: -x on the bubble line, 0 at the critical point, and x on the dew line."""
    (edges, bubble), (_, dew) = surface.edge(0), surface.edge(1)
    mirrored = bubble[::-1] * (-1.0) ** np.arange(TERMS)[:, None]
    return Piecewise(np.r_[-edges[:0:-1], edges], np.r_[mirrored, dew][..., :ROW])


def _sample_places(envelope: Piecewise) -> Array:
    """Sixteen places in each piece."""
    count = len(envelope.edges)
    return np.interp(np.arange(0, count - 0.99, 1 / 16), np.arange(count), envelope.edges)


def peak(envelope: Piecewise, column: int) -> tuple[float, float]:
    """The place and value of the cricondentherm (for T_) or the cricondenbar (for LOG_P), by ever finer grids."""
    places = _sample_places(envelope)
    values = envelope(places)[column]
    best = int(np.argmax(values))
    rises_then_falls = np.all(np.diff(values[:best]) > 0) and np.all(np.diff(values[best + 1 :]) < 0)
    if not (0 < best < len(places) - 1 and rises_then_falls):
        raise UntraceableError("its dome has more than one summit")
    for _ in range(5):
        places = np.linspace(places[max(best - 1, 0)], places[min(best + 1, len(places) - 1)], 65)
        values = envelope(places)[column]
        best = int(np.argmax(values))
    return float(places[best]), float(values[best])


class _Branches:
    """The envelope on both sides of one peak, by the depth below it: z = sqrt(T_top/T - 1) or w = sqrt(ln(p_top/p))."""

    def __init__(self, envelope: Piecewise, column: int) -> None:
        self.envelope, self.slopes, self.column = envelope, envelope.derivative(), column
        self.peak_place, self.top = peak(envelope, column)

    def depth(self, places: Array) -> Array:
        values = self.envelope(places)[self.column]
        return z_of(values, self.top) if self.column == T_ else np.sqrt(np.maximum(self.top - values, 0))

    def at(self, depth: Array, side: int) -> tuple[Array, Array]:
        """The quantities at this depth on one side, and whether they lie on the dew line, by Newton's method."""
        samples = _sample_places(self.envelope)
        samples = np.r_[self.peak_place, samples[side * (samples - self.peak_place) > _CLEAR_OF_THE_PEAK][::side]]
        place = np.interp(depth, self.depth(samples), samples)
        target = T_of(depth, self.top) if self.column == T_ else self.top - depth**2
        for _ in range(5):
            step = np.nan_to_num((target - self.envelope(place)[self.column]) / self.slopes(place)[self.column])
            longest = 0.3 * abs(place - self.peak_place)  # so that no step crosses the peak
            place = place + step.clip(-longest, longest)
        return self.envelope(place), place > 0


def fit_saturation_curves(
    envelope: Piecewise, R: float, p_top: float, p_critical: float, T_min: float
) -> tuple[Piecewise, Piecewise]:
    """Fit `by_T` and `by_p` of `_fitting.saturation_curves`. The envelope's LOG_P must be ln(p / p_top)."""
    in_T, in_p = _Branches(envelope, T_), _Branches(envelope, LOG_P)
    in_p.top = 0.0  # exactly, where the search for the peak left rounding
    log_p_top = np.log(p_top / p_critical)

    def curves(branches: _Branches, depth: Array) -> list[Array]:
        (f, f_is_dew), (g, g_is_dew) = branches.at(depth, _DENSE_SIDE), branches.at(depth, _LIGHT_SIDE)
        ideal_f, ideal_g = (R * side[T_] / (p_top * np.exp(side[LOG_P])) for side in (f, g))
        # Between the peak and the critical point, the dense side is a dew line, or the light side a bubble line.
        v_f = np.where(f_is_dew, f[Z_G] * ideal_f, f[V_F])
        Z_g = np.where(g_is_dew, g[Z_G], g[V_F] / ideal_g)
        p_or_T = [f[LOG_P] + log_p_top, g[LOG_P] + log_p_top] if branches is in_T else [f[T_], g[T_]]
        return [*p_or_T, v_f, Z_g, f[H_], g[H_], f[S_], g[S_]]

    def fitted(branches: _Branches, deepest: float, scales: list[float]) -> Piecewise:
        joints = np.unique(branches.depth(envelope.edges))
        distinct = np.diff(joints, prepend=0) > _SAME_JOINT
        edges = np.r_[0, joints[distinct & (joints > _CLEAR_OF_THE_PEAK) & (joints < deepest - _SAME_JOINT)], deepest]
        return fit(
            lambda depth: curves(branches, depth),
            edges,
            scales,
            narrowest=_NARROWEST_PIECE,
            noise=lambda depth: _ROUNDING_TIMES_DEPTH / depth,
        )

    # Both sets reach a little below T_min, so that a state which counts as lying on that limit is still inside.
    T_top, v_critical = in_T.top, envelope(0.0)[V_F]
    by_T = fitted(in_T, z_of(T_min * (1 - 2 * SOLVED), T_top), saturation_curves.scales(R, T_top, v_critical))
    log_p_lowest = by_T(z_of(T_min * (1 - ROUNDING / 2), T_top))[LOG_P_G]
    return by_T, fitted(in_p, np.sqrt(log_p_top - log_p_lowest), by_p_scales(R, T_top, v_critical))
