"""Tracing the phase envelope of one composition, by the continuation of Michelsen (1980). Amounts are moles.

The line is not tested for a third phase or a solid. Only where two traced lines cross is the inner one dropped.
"""

import functools
import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._base.wording import amount
from ..._boundaries.blend.fitting.equilibrium import UntraceableError
from ..._fitting.piecewise import Array
from ..._models.mixture import Mixture
from .binary_parameters import Component
from .envelope_equations import FIRST_K, LOG_K, LOG_P, LOG_T, LONGEST_STEPS, NEAR_CRITICAL, Node, Saturation

_STARTING_PRESSURES = 1e3, 1e4, 1e5, 1e6  # Pa; the next is tried if a line cannot start at one
_WATER = "Water", "HeavyWater"
_COLD_WATER = 245.0, 260.0, 275.0  # K; a line of water starts at the first of these at which its equation has a liquid
_SHORTEST_STEP = 1e-4  # of the longest; a line that needs shorter steps ends
_WRINKLE = 3e-3  # a line that needs shorter steps beside a critical point is traced again with a wider gap
_WANTED_BEND = 0.03  # how far a node may lie from the tangent of the last one, over the length of the step
_CRITICAL_GAPS = 0.03, 0.06, 0.12, 0.2
"""In ln K. Closer to a critical point the equations are nearly singular, so the line is interpolated there. The wider
gaps are for lines that the non-analytic terms of CO2 and water wrinkle."""
_SAME_DROP = 0.01  # two drops whose mole fractions differ by less lie on one line
_MOST_STEPS = 1000


class TracedEnvelope(NamedTuple):
    """The line from the dew point at a low pressure onward. Its points include the critical point and the maxima."""

    T: Array
    p: Array
    is_dew: Array
    """Whether the new phase is the denser one, by reduced density."""
    T_critical: float
    """NaN if the line has no critical point, and so are the next two."""
    p_critical: float
    rho_critical: float
    T_highest: float
    """The cricondentherm. If the line is not closed, this and `p_highest` may be no more than its end."""
    p_at_T_highest: float
    p_highest: float
    """The cricondenbar."""
    T_at_p_highest: float
    is_closed: bool
    """Whether the line comes down again, to the range's T_min or to a low pressure. If not, it ends at the range's
    p_max, or is lost in a region of three phases."""
    rho: Array
    """The molar density of the feed at each point."""


def _raoult_points(equations: Saturation, p: float, is_dew: bool) -> list[tuple[float, Array]]:
    """Rough temperatures at which a liquid meets a gas at this pressure, each with that liquid's fractions.

    The first is by Raoult's law. For a dew point, there follow the components that may condense on their own.
    """
    z, T = equations.z, np.geomspace(2.0, 1000.0, 2000)
    log_K = np.empty((len(z), len(T)))
    for row, model in zip(log_K, equations.models, strict=True):
        Tc, pc = model.info.T_critical, model.info.p_critical
        T_known = max(0.7 * Tc, model.boundary.T_min)
        row[:] = math.log(pc / p) + math.log(model.dew_pressure(T_known) / pc) * (Tc / T - 1) / (Tc / T_known - 1)
    K = np.exp(log_K.clip(-200, 200))
    if not is_dew:
        return [(max(T[np.argmax(z @ K > 1)], equations.T_min), z)]
    dew = np.argmax((z @ (1 / K) < 1) & (T >= equations.T_min))
    points = [(max(T[dew - 1], equations.T_min), z / K[:, dew])]
    for i, model in enumerate(equations.models):
        alone = {max(T[np.argmax(K[i] > z[i])], equations.T_min)}
        if model.info.name in _WATER:
            alone = {max(*alone, T_cold) for T_cold in _COLD_WATER}
            points[0][1][i] *= 1e-6 if z[i] < 1 else 1.0  # so that the first drop is one of all the others
        if len(z) > 1:
            points += [(T_i, np.eye(len(z))[i] + 1e-6 * z) for T_i in sorted(alone) if T_i > 0.7 * points[0][0]]
    return points


def _start(equations: Saturation, T: float, x: Array, is_dew: bool) -> Node | None:
    """The dew or bubble point at T, by substitution between an ideal gas and a liquid that starts with fractions x."""
    z, x = equations.z, x / x.sum()
    for _ in range(20):
        rho_liquid, volatilities = equations.liquid_fugacities(T, x)
        rho_gas = 1 / (z / volatilities).sum() if is_dew else z @ volatilities
        last, x = x, z * rho_gas / volatilities if is_dew else z
        if not abs(x - last).max() > _SAME_DROP / 10:
            break
    log_K = np.log(volatilities / rho_liquid) * (-1 if is_dew else 1)
    u = np.r_[np.log([T, rho_gas * equations.R * T, rho_gas if is_dew else rho_liquid]), log_K]
    node = equations.solve(u, LOG_T, np.eye(len(u))[LOG_P], most_steps=20) if np.isfinite(u).all() else None
    is_usable = node and node.is_metastable and node.is_dew == is_dew and node.u[LOG_P] < math.log(equations.p_max)
    return node if is_usable else None


def _starts(equations: Saturation, is_dew: bool) -> list[Node]:
    """A point at a low pressure on each line that can be found. Liquids that do not mix have a dew line each."""
    found: list[Node] = []
    for p in _STARTING_PRESSURES:
        points = _raoult_points(equations, p, is_dew)
        nodes = [_start(equations, T, x, is_dew) for T, x in (points if p == _STARTING_PRESSURES[0] else points[:1])]
        for node in filter(None, nodes):
            # Along one line the drop changes with T, so compare the two drops at one T.
            moved = (
                _start(equations, math.exp(other.u[LOG_T]), equations.drop_fractions(node.u), True) for other in found
            )
            if not any(
                abs(equations.drop_fractions(here.u) - equations.drop_fractions(other.u)).max() < _SAME_DROP
                for here, other in zip(moved, found, strict=True)
                if here
            ):
                found.append(node)
        if nodes[0]:
            break
    return found


class _Arc:
    """The cubic through two neighbouring nodes that has their tangents. A share from 0 to 1 is a place on it."""

    def __init__(self, equations: Saturation, first: Node, second: Node) -> None:
        chord = second.u - first.u
        self.is_critical = bool(equations.z @ (first.u * second.u)[LOG_K] < 0) and (
            equations.distance(chord) < NEAR_CRITICAL
        )
        sizes = abs(chord / equations.longest_steps)
        self.held = FIRST_K + int(sizes[LOG_K].argmax()) if self.is_critical else int(sizes.argmax())
        start, end = (node.tangent * chord[self.held] / node.tangent[self.held] for node in (first, second))
        self._coefficients = np.array([0 * chord, start + end - 2 * chord, 3 * chord - 2 * start - end, start, first.u])

    def __call__(self, share: float) -> Array:
        return share ** np.arange(4, -1, -1) @ self._coefficients

    def bend_through(self, share: float, u: Array) -> None:
        """Add the quartic that takes the arc through one more point, and keeps its ends and tangents."""
        self._coefficients += np.outer([1, -2, 1, 0, 0], (u - self(share)) / (share * (1 - share)) ** 2)

    def summit(self, unknown: int) -> float:
        """The share at which this unknown is highest."""
        curve = self._coefficients[:, unknown]
        return float(max(np.roots(np.polyder(curve)).real.clip(0, 1), key=lambda share: np.polyval(curve, share)))


def _next_node(
    equations: Saturation, node: Node, length: float, limits: Array, gap: float
) -> tuple[Node | None, float, bool]:
    """Take one step. Returns the new node, how far the line bent, and whether it ends there at one of the limits."""
    u, tangent = node.u, node.tangent
    held = int(abs(tangent / equations.longest_steps).argmax())
    largest, distance = FIRST_K + int(abs(u[LOG_K]).argmax()), equations.distance(u)
    to_critical, is_jump = -u[largest] / tangent[largest], False
    if abs(to_critical) < 10 and distance < NEAR_CRITICAL:
        held = largest  # this keeps the phases apart
        if to_critical > 0:  # stop short of the critical point, and then jump as far beyond it
            gap = np.clip(distance / to_critical / 2, gap / 2, gap)
            is_jump = distance < 1.3 * gap and length > min(to_critical, 1.0) / 8
            length = 2 * to_critical if is_jump else min(length, to_critical * max(1 - gap / distance, 0.2))
    is_last = False
    for unknown, side, limit in zip((LOG_T, LOG_P, LOG_P), (-1, -1, 1), limits, strict=True):
        if side * tangent[unknown] > 0 and 0 < (to_limit := (limit - u[unknown]) / tangent[unknown]) < 1.2 * length:
            held, length, is_last = unknown, to_limit, True
    guess = u + length * tangent
    found = equations.solve(guess, held, tangent)
    bend = abs((found.u - guess) / equations.longest_steps).max() / length if found else math.inf
    return found, bend / 3 if is_jump else bend, is_last


def _follow(equations: Saturation, start: Node, gaps: Sequence[float] = _CRITICAL_GAPS) -> tuple[list[Node], bool]:
    """The nodes of a line, and whether it reached a limit of the range. Otherwise it ends where it gets stuck."""
    p_lowest = min(_STARTING_PRESSURES[0], math.exp(start.u[LOG_P]))
    limits, nodes, length = np.log([equations.T_min, p_lowest, equations.p_max]), [start], 0.5
    for _ in range(_MOST_STEPS):
        if length < _WRINKLE and gaps[1:] and equations.distance(nodes[-1].u) < gaps[-1]:
            wider, is_complete = _follow(equations, start, gaps[1:])
            return wider if is_complete else nodes, is_complete
        if length < _SHORTEST_STEP:
            break
        node, bend, is_last = _next_node(equations, nodes[-1], length, limits, gaps[0])
        if node is None or bend > 5 * _WANTED_BEND:
            length /= 2
            continue
        nodes.append(node)
        if is_last or node.u[LOG_T] < limits[0] or not limits[1] < node.u[LOG_P] < limits[2]:
            return nodes, True
        length = min(1.0, length * min(2.0, _WANTED_BEND / max(bend, 1e-9)))
    return nodes, False


def _summit(equations: Saturation, first: Node, second: Node, unknown: int) -> Node:
    """The node between these two at which T or p is highest."""
    best = max(first, second, key=lambda node: node.u[unknown])
    for _ in range(2):
        arc = _Arc(equations, first, second)
        if not (node := equations.solve(arc(arc.summit(unknown)), arc.held, first.tangent)):
            break
        best = node
        if abs(node.tangent[unknown]) < 1e-6 * equations.longest_steps[unknown]:
            break
        first, second = (node, second) if node.tangent[unknown] > 0 else (first, node)
    return best


def _with_landmarks(equations: Saturation, nodes: list[Node]) -> list[Node]:
    """Add the critical points, and the points at which T or p is highest."""
    line = nodes[:1]
    for first, second in itertools.pairwise(nodes):
        arc, added = _Arc(equations, first, second), []
        peaking = [unknown for unknown in (LOG_T, LOG_P) if first.tangent[unknown] > 0 > second.tangent[unknown]]
        if arc.is_critical:
            critical = first.u[arc.held] / (first.u - second.u)[arc.held]
            if (exact := equations.critical_point(arc(critical))) is not None:
                arc.bend_through(critical, exact)
            added.append(first._replace(u=arc(critical), is_critical=True))
            for share in map(arc.summit, peaking if len(equations.z) > 1 else []):
                added.append((first if share < critical else second)._replace(u=arc(share)))
        else:
            added = [_summit(equations, first, second, unknown) for unknown in peaking]
        line += sorted(
            (node for node in added if node is not first and node is not second),
            key=lambda node: abs(node.u[arc.held] - first.u[arc.held]),
        )
        line.append(second)
    return line


def _plane(line: list[Node]) -> Array:
    """The nodes as complex numbers, ln T + i ln p."""
    return np.array([complex(*node.u[:2]) for node in line])


def _crossings(line: list[Node], other: list[Node]) -> list[tuple[int, int]]:
    """Each i and j for which the lines cross just after their nodes i and j, in the order of i."""
    a, b = _plane(line)[:, None], _plane(other)[None, :]
    along_a, along_b, apart = np.diff(a, axis=0), np.diff(b, axis=1), b[:, :-1] - a[:-1]
    area = (along_a.conj() * along_b).imag
    shares = np.array([(apart.conj() * along_b).imag, (apart.conj() * along_a).imag]) / area
    return [(int(i), int(j)) for i, j in np.argwhere(((shares > 0) & (shares < 1)).all(0))]


def _without_swallowtails(line: list[Node]) -> list[Node]:
    """Cut out the loops that a line makes where the new phase changes its kind, at a three-phase point."""
    for i, j in _crossings(line, line):
        if j > i + 1 and line[j + 1].is_metastable and not all(node.is_metastable for node in line[i + 1 : j + 1]):
            return _without_swallowtails(line[: i + 1] + line[j + 1 :])
    return line


def _while_metastable(line: list[Node]) -> list[Node]:
    return list(itertools.takewhile(lambda node: node.is_metastable, line))


def _is_warmer(node: Node, line: list[Node]) -> bool:
    """Whether the node is warmer than all of the line at its own pressure."""
    log_T, log_p = _plane(line).real, _plane(line).imag
    shares = (node.u[LOG_P] - log_p[:-1]) / np.diff(log_p)
    return bool(((log_T[:-1] + shares * np.diff(log_T))[(shares >= 0) & (shares <= 1)] < node.u[LOG_T]).all())


def _join(line: list[Node], other: list[Node]) -> list[Node]:
    """Start on the first line, and change over wherever the two cross."""
    outline: list[Node] = []
    while crossings := _crossings(line, other):
        i, j = crossings[0]
        outline, line, other = outline + line[: i + 1], other[j + 1 :], line[i + 1 :]
    return outline + line


def _outer(line: list[Node], other: list[Node]) -> list[Node]:
    """The outline of two dew lines, which starts on the warmer."""
    line, other = sorted((line, other), key=lambda nodes: -nodes[0].u[LOG_P])
    return _join(line, other) if _is_warmer(line[0], other) else _join(other, line)


def _whole_line(equations: Saturation, start: Node) -> list[Node]:
    """Follow a dew line. If it is lost on the way, try to meet it from the bubble point at a low pressure."""
    nodes, is_complete = _follow(equations, start)
    line = _without_swallowtails(_with_landmarks(equations, nodes))
    if not (is_complete and all(node.is_metastable for node in line)):
        line = _while_metastable(line)
        for bubble in _starts(equations, is_dew=False):
            rest = _while_metastable(_with_landmarks(equations, _follow(equations, bubble)[0]))
            for i, j in _crossings(line, rest)[:1]:
                return line[: i + 1] + rest[j::-1]
            line = max(line, rest[::-1], key=lambda nodes: _plane(nodes).real.max())
    return line


def _water_start(equations: Saturation, line: list[Node]) -> Node | None:
    """A dew point of water just before the line first becomes supersaturated with it, if it does.

    In a rich gas, water condenses first only at high pressure, so its line cannot be found from a low one.
    """
    is_water = np.array([model.info.name in _WATER for model in equations.models])
    if is_water.all() or not is_water.any():
        return None
    z, last = equations.z, None
    water = z * np.where(is_water, 1 / z[is_water].sum(), 1e-6)
    for node in line:
        T, _, rho = np.exp(node.u[:FIRST_K])
        if T < _COLD_WATER[0] or equations.drop_fractions(node.u) @ is_water > 0.5:
            last = None
            continue
        rho_water, volatilities = equations.liquid_fugacities(T, water / water.sum())
        K = np.exp(equations.phases(np.array([T]), np.array([rho]), z[None]).mu[0]) * rho_water / volatilities
        if (z * K) @ is_water * rho < rho_water:
            last = np.r_[node.u[:FIRST_K], np.log(K)]
        elif last is not None:
            last[LOG_P] -= LONGEST_STEPS[LOG_P]  # so that the start lies inside, also where the line runs downhill
            found = equations.solve(last, LOG_P, np.eye(len(last))[LOG_P], most_steps=20)
            return found if found and equations.drop_fractions(found.u) @ is_water > 0.5 else None
    return None


def trace_envelope(components: Sequence[Component], mixture: Mixture, z: Sequence[float] | Array) -> TracedEnvelope:
    """The envelope of the mole fractions z, which may hold zeros. Raises `UntraceableError` if it has no dew point."""
    with np.errstate(all="ignore"):
        equations = Saturation(components, mixture, np.asarray(z, float))
        lines = [_whole_line(equations, start) for start in _starts(equations, is_dew=True)]
        if not (lines := [line for line in lines if len(line) > 1]):
            raise UntraceableError(
                f"no dew point was found at or above {amount('T', equations.T_min)}, where its range starts"
            )
        line = functools.reduce(_outer, lines)
        if start := _water_start(equations, line):
            line = _join(line, _while_metastable(_with_landmarks(equations, _follow(equations, start)[0])))
    T, p, rho = np.exp([node.u[:FIRST_K] for node in line]).T
    critical = next(((T[i], p[i], rho[i]) for i, node in enumerate(line) if node.is_critical), (math.nan,) * 3)
    has_come_down = np.isclose(T[-1], equations.T_min, rtol=1e-3) or p[-1] < 2 * _STARTING_PRESSURES[0]
    T_critical, p_critical, rho_critical = map(float, critical)
    return TracedEnvelope(
        T=T,
        p=p,
        is_dew=np.array([node.is_dew for node in line]),
        T_critical=T_critical,
        p_critical=p_critical,
        rho_critical=rho_critical,
        T_highest=float(T.max()),
        p_at_T_highest=float(p[T.argmax()]),
        p_highest=float(p.max()),
        T_at_p_highest=float(T[p.argmax()]),
        is_closed=bool(has_come_down and p[-1] < p.max()),
        rho=rho,
    )
