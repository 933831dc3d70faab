"""Drawing the psychrometric chart."""

import itertools
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ... import humid_air
from ..._api.tables.digits import with_signs
from ..._base.units import ATMOSPHERE, BTU_PER_LB, SYSTEMS, Unit, parse_unit, unit_of
from ..._humid_air.constants import T_TRIPLE
from ..._runtime.arrays import Array, values_of
from .._display import COLORS, OVERLAY_COLORS, Units, number
from .._frame import axes_or_new, finish_frame, page_size
from .._levels import Lines
from .._window import Limits, inside
from .lines import AirLine, requested_lines, trace, trace_lines
from .processes import Mark, groups_of, joining_line, split_off_clouds
from .scales import EnthalpyScale, Protractor, ScaleLabeller, enthalpy_scale, protractor
from .window import ICE_POINT, AirWindow, chart_pressure, choose_window

_STYLES: dict[str, dict[str, Any]] = {
    "RH": {"color": COLORS["T"]},
    "T_wb": {"color": COLORS["s"], "linestyle": (0, (5, 2))},
    "h": {"color": "#333333"},
    "v": {"color": COLORS["v"]},
}
_LEGEND = {"RH": "relative humidity", "T_wb": "wet bulb", "h": "enthalpy", "v": "volume"}
_LABELS_NEAR_RH = {"T_wb": 0.75, "h": 0.25, "v": 0.05}
_ZERO_FAHRENHEIT = 459.67 / 1.8  # K
_PROCESS_COLORS = (OVERLAY_COLORS[0], COLORS["p"], *OVERLAY_COLORS[1:])
_LEGEND_COLUMN = 160.0  # points


class _Page(NamedTuple):
    ax: Any
    window: AirWindow
    units: Units

    def data(self, points: Array) -> list[Array]:
        T, W = (self.window.low + points * (self.window.high - self.window.low)).T
        return [self.units["T"].from_SI(T), self.units["W"].from_SI(W)]

    def plot(self, points: Array, **style: Any) -> None:
        self.ax.plot(*self.data(points), **style)

    def words(self, name: str, value: float) -> str:
        """The label of a line. That of the wet bulb at the triple point reads 0 degC."""
        shown = self.units[name].from_SI(ICE_POINT if name == "T_wb" and value == T_TRIPLE else value)
        return number(shown) + " %" * (name == "RH")


def _units(choice: str | Mapping[str, str]) -> Units:
    """The unit of each quantity. That of h in Btu/lb counts from dry air at 0 degF, as inch-pound charts do."""
    named = dict(choice) if isinstance(choice, Mapping) else {"system": choice}
    system = str(named.pop("system", "metric")).casefold()
    if system not in SYSTEMS:
        raise ValueError(f"units must be 'si', 'metric' (degC, g/kg, kJ/kg) or 'ip' (inch-pound), not {choice!r}")
    units = {name: unit_of(name, system) for name in ("T", "p", "W", "h", "v", "altitude")}
    if unknown := set(named) - set(units):
        raise ValueError(f"a psychrometric chart has units of {', '.join(units)}, but not of {unknown.pop()!r}")
    units |= {name: parse_unit(name, text) for name, text in named.items()}
    if units["h"].scale == BTU_PER_LB:
        h_zero = humid_air.props("h", T=_ZERO_FAHRENHEIT, p=ATMOSPHERE, W=0.0)
        units["h"] = units["h"]._replace(shift=h_zero / BTU_PER_LB)
    units |= {"T_wb": units["T"], "RH": Unit("%", 0.01)}
    return {name: unit._replace(label=with_signs(unit.label)) for name, unit in units.items()}


def _title(page: _Page, altitude: Any) -> tuple[str, str]:
    """The pressure, and a note of what the numbers are counted from."""
    units = page.units
    title = f"Humid air at {number(units['p'].from_SI(page.window.p), 6 if altitude is None else 5)} {units['p'].label}"
    if altitude is not None:
        title += (
            f" ({number(units['altitude'].from_SI(values_of('altitude', altitude).item()))} {units['altitude'].label})"
        )
    air, water = ("0 °F", "32 °F") if units["h"].shift else ("0 °C", "0 °C")
    note = f"Per unit mass of dry air; h = 0 for dry air at {air} and liquid water at {water}"
    has_ice = page.window.props("T_wb", T=page.window.low[0], W=0.0) < T_TRIPLE
    return title, note + f"; ice below {water}" * bool(has_ice)


def _draw_outline(page: _Page) -> Array:
    """Draw the saturation curve, and clear the grid and the frame from the fog beyond it. Gives the curve."""
    curve = page.window.points(trace(page.window, "RH", 1.0))
    if len(curve) > 1:
        fog = np.vstack([curve, [[1.0, curve[-1, 1]], [1.0, 1.0], [0.0, 1.0], [0.0, curve[0, 1]]]])
        fog = np.delete(fog, [-4, -3], axis=0) if curve[-1, 1] > 1 - 1e-6 else fog
        page.ax.fill(*page.data(fog), facecolor="white", edgecolor="white", linewidth=1, zorder=1)
        page.plot(curve, color="black", linewidth=1.6, zorder=3, gid="saturation")
        (_, T_end), (W_start, _) = page.data(curve[[0, -1]])
        page.ax.spines["left"].set_bounds(page.ax.get_ylim()[0], W_start)
        page.ax.spines["top"].set_bounds(T_end, page.ax.get_xlim()[1])
    return curve


def _draw_lines(page: _Page, lines: list[AirLine]) -> None:
    for name in dict.fromkeys(line.name for line in lines):
        page.ax.plot([], [], linewidth=1, label=f"{_LEGEND[name]} [{page.units[name].label}]", **_STYLES[name])
    for name, value, is_minor, states in lines:
        weight = {"linewidth": 0.4, "alpha": 0.55} if is_minor else {"linewidth": 0.7}
        page.plot(page.window.points(states), zorder=2, gid=f"{name}={value:.12g}", **weight, **_STYLES[name])


def _draw_states(page: _Page, groups: list[list[Mark]], join: str | None) -> tuple[list[Array], list[Any]]:
    """Gives the lines and dots that labels must avoid, and the point, name and colour of each single state."""
    colors, heavy, named = itertools.cycle(_PROCESS_COLORS), [], []
    for marks in groups:
        process, clouds = split_off_clouds(marks, join)
        color = next(colors) if process else ""
        if len(line := page.window.points(joining_line(process, join))):
            page.plot(line, color=color, linewidth=2, zorder=5, gid="process")
            heavy.append(line)
        singles = [(page.window.points(mark.rows[:, :2]), mark.name) for mark in process if mark.is_single]
        if singles:
            dots = np.concatenate([dot for dot, _ in singles])
            page.plot(dots, color=color, linestyle="none", marker="o", markersize=5.5, zorder=6, gid="states")
            heavy += list(dots[:, None])
            named += [(dot[0], name, color) for dot, name in singles if name and inside(dot).any()]
        for cloud in clouds:
            look = {"color": next(colors), "linestyle": "none", "marker": "o", "markeredgewidth": 0}
            count = max(len(cloud.rows), 1)
            density = {"markersize": 4.5 if count < 100 else 2.5, "alpha": np.clip(30 / count**0.5, 0.05, 1.0)}
            dots = page.window.points(cloud.rows[:, :2])
            page.plot(dots, zorder=3.5, rasterized=count > 5000, gid="cloud", **look, **density)
            if cloud.name:
                page.ax.plot([], [], label=cloud.name.lstrip("_").replace("$", r"\$"), markersize=4.5, **look)
    return heavy, named


def _draw_scales(page: _Page, scale: EnthalpyScale | None, dial: Protractor | None) -> list[Array]:
    """Gives the lines that labels must avoid."""
    parts = {"h scale": scale.spine, "h ticks": scale.ticks, "h extensions": scale.extensions} if scale else {}
    parts |= {"protractor": dial.outline, "protractor ticks": dial.ticks} if dial else {}
    for name, points in parts.items():
        page.plot(points, linewidth=0.7, zorder=2, gid=name, **_STYLES["h"])
    return ([scale.spine, *scale.extensions.reshape(-1, 3, 2)] if scale else []) + ([dial.outline] if dial else [])


def _label_scales(
    page: _Page, labeller: ScaleLabeller, scale: EnthalpyScale | None, dial: Protractor | None
) -> set[float]:
    """Gives the values of h that have found a place on the scale."""
    color, numbered = _STYLES["h"]["color"], set()
    if dial:
        for ratio, end in reversed(dial.ends.items()):  # the 1 comes last, since it has room to give way
            labeller.beyond(*end, number(ratio), color, sway=1.5 * (ratio == 1))
        labeller.beyond(dial.centre, np.array([0.0, 1.0]), "sensible heat / total heat", color)
    if scale:
        numbered = {h for h, end in scale.ends.items() if labeller.beyond(*end, page.words("h", h), color, sway=0.8)}
        if inside(scale.title_line).any():
            middle = scale.title_line[inside(scale.title_line)][inside(scale.title_line).sum() * 2 // 3]
            labeller.along([scale.title_line], f"Enthalpy h [{page.units['h'].label}]", color, middle[None])
    return numbered


def _label_lines(page: _Page, labeller: ScaleLabeller, lines: list[AirLine], on_the_scale: set[float]) -> None:
    """A wet bulb is numbered where it meets saturation. Other labels keep to one curve for each family."""
    window, diagonal = page.window, np.array([(0.3, 0.95), (0.95, 0.05)])
    for name, value, is_minor, states in lines:
        if is_minor or (name == "h" and value in on_the_scale):
            continue
        points, words, color = window.points(states), page.words(name, value), _STYLES[name]["color"]
        ends_saturated = name == "T_wb" and abs(states[-1, 0] - value) < 1e-6
        outward = (points[-1] - points[0]) * page.ax.bbox.size
        if ends_saturated and labeller.beyond(points[-1], outward, words, color, sway=1.2):
            continue
        guide = diagonal
        if name != "RH":
            RH = window.props("RH", T=states[:, 0], W=states[:, 1])
            guide = points[np.nan_to_num(abs(RH - _LABELS_NEAR_RH[name]), nan=1.0).argmin()][None].clip(0, 1)
        labeller.along([points], words, color, guide)


def psychrometric_chart(
    *,
    p: Any = None,
    altitude: Any = None,
    lines: Lines = None,
    states: Any = None,
    join: str | None = None,
    limits: Limits = None,
    units: str | Mapping[str, str] = "metric",
    ax: Any = None,
) -> Any:
    """Draw humid air's dry bulb against its humidity ratio, and return the matplotlib Axes.

    Parameters
    ----------
    p, altitude : float, optional
        The pressure in Pa, or the altitude in m. By default the chart has the pressure of `states`, or 101325 Pa.
    lines : sequence of str, or mapping, optional
        The families to draw, from RH, T_wb, h and v. A mapping gives each its values in SI units, or None for round
        ones.
    states : HumidAirState, list or dict, optional
        Results of `humid_air.state`. Single states are numbered in a list, and named by their keys in a dict. A list
        of such lists or dicts gives each its own colour. An array of states is a cloud of dots.
    join : {None, "path", "loop"}
        Connects the single states of each list or dict. The line passes through an array that stands between them.
    limits : mapping, optional
        The ends of T in K and of W in kg/kg, as in {"T": (233.15, 283.15)}. None keeps one end.
    units : {"metric", "si", "ip"} or mapping
        The units shown, which are also those of anything that you add to the Axes. A mapping changes single units, as
        in {"system": "ip", "W": "gr/lb"}. In Btu/lb the chart counts dry air's enthalpy from 0 degF.
    ax : matplotlib Axes, optional
        Where to draw. Lines and labels are spaced for its present size.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from thermo_kernels import humid_air, plots
    >>> outdoors, supply = (humid_air.state(T=T, RH=RH, p=101325.0) for T, RH in [(305.0, 0.5), (286.0, 0.9)])
    >>> ax = plots.psychrometric_chart(states={"outdoors": outdoors, "supply": supply}, join="path")
    >>> ax.get_title("left")
    'Humid air at 101.325 kPa'
    """
    shown, requested, groups = _units(units), requested_lines(lines), groups_of(states, join)
    marked = np.concatenate([np.empty((0, 3)), *(mark.rows for marks in groups for mark in marks)])
    window = choose_window(chart_pressure(p, altitude, marked[:, 2]), marked[:, :2], limits, shown)
    air_lines = trace_lines(window, requested, page_size(ax), shown)

    page = _Page(ax := axes_or_new(ax), window, shown)
    T_limits, W_limits = page.data(np.array([[0.0, 0.0], [1.0, 1.0]]))
    ax.set(xscale="linear", yscale="linear", xlim=T_limits, ylim=W_limits)
    ax.yaxis.tick_right()
    ax.yaxis.set_label_position("right")
    saturation = _draw_outline(page)
    _draw_lines(page, air_lines)
    heavy, named = _draw_states(page, groups, join)
    titles = f"Dry bulb T [{shown['T'].label}]", f"Humidity ratio W [{shown['W'].label}]"
    finish_frame(ax, *_title(page, altitude), *titles, shown, _LEGEND_COLUMN)

    size = ax.bbox.size * 72 / ax.figure.dpi
    scale = enthalpy_scale(window, air_lines, size, shown["h"], are_round=requested.get("h") is None)
    dial = protractor(window, size) if lines is None else None
    heavy += [saturation, *_draw_scales(page, scale, dial)]
    labeller = ScaleLabeller(ax, heavy, [window.points(line.states) for line in air_lines if not line.is_minor])
    for point, name, color in named:
        labeller.name_point(point, name, color)
    _label_lines(page, labeller, air_lines, _label_scales(page, labeller, scale, dial))
    return ax
