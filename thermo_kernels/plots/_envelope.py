"""The p-T diagram of a mixture's phase envelope."""

import functools
from typing import Any

import numpy as np

from .._api.mixtures.envelope import Envelope
from .._base.units import ATMOSPHERE
from .._runtime.arrays import Array, values_of
from ._display import (
    COLORS,
    OVERLAY_COLORS,
    UnitChoice,
    axis_title,
    check_the_units,
    heading,
    number,
    place_in_words,
    unit_system,
)
from ._frame import axes_or_new, finish_frame
from ._labels import Labeller
from ._overlay import overlays_of
from ._window import Limits, inside

_USUAL_Q = (0.1, 0.3, 0.5, 0.7, 0.9, 0.99)
_LANDMARKS = {"critical_point": "o", "cricondentherm": ">", "cricondenbar": "^"}
_OPEN_TOP = 1.6  # an open line is shown up to so many times the pressure of its highest landmark
_PLAIN_TOP = 20e6  # Pa; but at least up to here
_FOOT = 0.004  # of the top; the line is not seen below this, so it does not widen the window
_JUMP = 0.05  # of the window's width; a line of Q that moves more in one step has changed its branch
_LEGEND_COLUMN = 190.0  # points
_MOST_NAMED = 4  # components in the title


def _window(envelope: Envelope, marked: Array, limits: Limits) -> Array:
    """The lowest T and p, and then the highest, that hold the line, its landmarks and the marked states."""
    landmarks = np.array([getattr(envelope, name).p for name in _LANDMARKS])
    top = np.nanmax(envelope.p)
    if not envelope.is_closed:
        top = min(top, np.nanmax([_PLAIN_TOP, *_OPEN_TOP * landmarks]))
    top = marked[:, 1].max(initial=top)
    T = np.r_[envelope.T[(envelope.p > _FOOT * top) & (envelope.p <= 1.2 * top)], marked[:, 0]]
    T = T if T.size else envelope.T[np.isfinite(envelope.T)]
    margin = 0.05 * np.ptp(T) + 1.0
    window = np.array([[T.min() - margin, 0.0], [T.max() + margin, 1.08 * top]])
    for name, ends in (limits or {}).items():
        if name not in ("T", "p"):
            raise ValueError(f"the axes of an envelope are T and p, so it has no limits of {name!r}")
        if np.shape(ends) != (2,):
            raise ValueError(f"the limits of {name} must be a low and a high end, not {ends!r}")
        column = window[:, "Tp".index(name)]
        column[:] = [usual if end is None else end for usual, end in zip(column, ends, strict=True)]
        if not 0 <= column[0] < column[1] < np.inf:
            raise ValueError(f"the limits of {name} must rise and may not lie below absolute zero; {check_the_units()}")
    return window


def _quality_line(envelope: Envelope, Q: float, window: Array) -> Array:
    """The points (T, p) of one line of constant Q.

    One that passes over the critical point from the cold side has two states at a pressure, so it goes on by T there.
    """
    flash = functools.partial(envelope.mixture.props, Q=Q, mole_fractions=envelope.mole_fractions, errors="nan")
    (T_low, p_low), (T_high, p_high), (T_critical, p_critical) = *window, envelope.critical_point
    p = p_low + (min(p_high, np.nanmax(envelope.p)) - p_low) * np.linspace(0.03, 1, 90) ** 2
    if p_low < p_critical < p_high:
        p = np.union1d(p, p_critical * (1 - np.geomspace(1e-3, 0.05, 6)))
    T = flash("T", p=p)
    T[1:][abs(np.diff(T)) > _JUMP * (T_high - T_low)] = np.nan
    below = p < p_critical
    if below.any() and T[below][-1] < T_critical and np.isfinite(T[~below]).any():
        onward = np.linspace(T[below][-1], T_critical, 30)[1:-1]
        T, p = np.r_[T[below], onward], np.r_[p[below], flash("p", T=onward)]
    return np.column_stack([T, p])


def _sides(envelope: Envelope) -> dict[str, Array]:
    """The points of the bubble line and of the dew line. Each takes one point of the other, so that the two meet."""
    points, is_dew = np.column_stack([envelope.T, envelope.p]), envelope.is_dew
    is_bubble = ~is_dew & np.isfinite(envelope.T)
    is_bubble[:-1] |= is_bubble[1:].copy()
    is_dew = is_dew | np.r_[is_dew[1:], False]
    return {name: np.where(side[:, None], points, np.nan) for name, side in (("bubble", is_bubble), ("dew", is_dew))}


def _title(envelope: Envelope) -> tuple[str, str]:
    """The main components, and a note of their fractions and of the model."""
    shares = zip(envelope.mixture.components, envelope.mole_fractions, strict=True)
    present = sorted(((name, z) for name, z in shares if z), key=lambda share: -share[1])
    names, fractions = zip(*present[: _MOST_NAMED - (len(present) > _MOST_NAMED)], strict=True)
    rest = f" and {len(present) - len(names)} more" if len(present) > len(names) else ""
    percentages = "/".join(number(100 * z, 3) for z in fractions)
    return f"{'/'.join(names)}{rest} ({envelope.mixture.model})", f"{percentages} % by moles"


def envelope_diagram(
    envelope: Envelope,
    *,
    Q: Any = None,
    states: Any = None,
    limits: Limits = None,
    units: UnitChoice = "metric",
    atmosphere: Any = ATMOSPHERE,
    ax: Any = None,
) -> Any:
    """Draw the phase envelope of a mixture in p and T, with its critical point, cricondentherm and cricondenbar.

    Parameters
    ----------
    envelope : Envelope
        The result of `Mixture.envelope`.
    Q : list of float, optional
        The lines of constant vapour fraction, by mass. An empty list draws none.
    states : State or list of State, optional
        States of the same `Mixture`. Single states are numbered. An array is joined as a path along its last axis.
    limits : mapping, optional
        The low and high end of T (K) or p (Pa), as in ``{'T': (200, None)}``. None keeps the usual end.
    units : str or mapping, optional
        'metric' (degC, kPa, kJ/kg), 'si' or 'ip' (degF, psia, Btu/lb). A mapping names single units, as in
        ``{'p': 'bar'}`` or ``{'system': 'ip', 'p': 'psig'}``; the others are metric unless it names a system.
        Whatever you add to the Axes must be in these units too.
    atmosphere : float, optional
        The pressure from which a gauge unit counts, Pa.
    ax : matplotlib.axes.Axes, optional
        The Axes to draw on. Labels are spaced for its present size. By default there is a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        Save the picture with ``ax.figure.savefig('name.png')``.

    Examples
    --------
    >>> import thermo_kernels as tk
    >>> from thermo_kernels import plots
    >>> gas = tk.mixture(["methane", "ethane", "n-butane"], model="gerg2008")
    >>> ax = plots.envelope_diagram(gas.envelope(mole_fractions=[0.8, 0.1, 0.1]), Q=[0.9], units={"p": "MPa"})
    >>> ax.get_ylabel()
    'Pressure p [MPa]'
    """
    if not isinstance(envelope, Envelope):
        raise TypeError(f"give the result of Mixture.envelope(), not {envelope!r:.60}")
    shown, qualities = unit_system(units, atmosphere), np.unique(values_of("Q", _USUAL_Q if Q is None else Q))
    if not ((qualities > 0) & (qualities < 1)).all():
        raise ValueError("the lines of Q must lie between 0 and 1")
    groups = [
        np.array([np.stack([np.ma.filled(x, np.nan) for x in (state.T, state.p)], axis=-1) for state in overlay.states])
        for overlay in overlays_of(states, envelope.mixture, None)
    ]
    marked = np.concatenate([np.empty((0, 2)), *(group.reshape(-1, 2) for group in groups)])
    window = _window(envelope, marked[np.isfinite(marked).all(axis=1)], limits)
    quality_lines = {value: _quality_line(envelope, value, window) for value in qualities.tolist()}
    ax = axes_or_new(ax)

    def draw(points: Array, **style: Any) -> Array:
        """Gives the points from 0 to 1 across the Axes, as the labeller takes them."""
        ax.plot(shown["T"].from_SI(points[:, 0]), shown["p"].from_SI(points[:, 1]), **style)
        return (points - window[0]) / (window[1] - window[0])

    ax.set(yscale="linear", xlim=shown["T"].from_SI(window[:, 0]), ylim=shown["p"].from_SI(window[:, 1]))
    heavy = [
        draw(points, color=color, linewidth=1.5, zorder=3, label=f"{name} line", gid=name)
        for (name, points), color in zip(_sides(envelope).items(), (COLORS["s"], COLORS["T"]), strict=True)
        if np.isfinite(points).any()
    ]
    light = {
        value: draw(points, color=COLORS["Q"], linewidth=0.55, zorder=2, gid=f"Q={value:.12g}")
        for value, points in quality_lines.items()
        if np.isfinite(points[:, 0]).any()
    }
    if light:
        ax.plot([], [], color=COLORS["Q"], linewidth=1, label=heading("Q", shown))
    for attribute, marker in _LANDMARKS.items():
        point, name = getattr(envelope, attribute), attribute.replace("_", " ")
        if np.isfinite(point.T):
            place = place_in_words(point.T, point.p, shown)
            look = {"marker": marker, "markerfacecolor": "black" if marker == "o" else "white", "linestyle": "none"}
            draw(np.array([point]), color="black", zorder=4, **look, label=f"{name}, {place}", gid=name)
    numbered = []
    for i, group in enumerate(groups):
        color = OVERLAY_COLORS[::-1][i % len(OVERLAY_COLORS)]  # the usual first one is too like the dew line's
        are_single = group.ndim == 2
        style = {"linestyle": "none", "markersize": 5.5} if are_single else {"markersize": 2.5, "linewidth": 1.5}
        for path in group.reshape(-1, *group.shape[-2:]):
            drawn = draw(path, color=color, marker="o", zorder=5, gid="states", **style)
            heavy += list(drawn[:, None]) if are_single else [drawn]
            numbered += [(point, color) for point in drawn] if are_single and len(drawn) > 1 else []
    finish_frame(ax, *_title(envelope), axis_title("T", shown), axis_title("p", shown), shown, _LEGEND_COLUMN)

    labeller = Labeller(ax, heavy, list(light.values()))
    for count, (point, color) in enumerate(numbered, 1):
        if inside(point):
            labeller.beside(point, str(count), color)
    for value, line in light.items():
        labeller.along([line], number(value), COLORS["Q"], np.array([(0.0, 0.35), (1.0, 0.35)]))
    return ax
