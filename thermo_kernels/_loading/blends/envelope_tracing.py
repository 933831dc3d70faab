"""Tracing the phase envelope of one composition, by the continuation of Michelsen (1980). Amounts are moles.

On the envelope the whole mixture, the feed, is in equilibrium with a first drop or bubble. The unknowns `u` are ln T,
ln p, the logarithm of the feed's density, and ln K for each component. Here K is the component's amount per volume in
the new phase over that in the feed. So every ln K vanishes at a critical point and nowhere else, and an azeotrope or a
pure fluid is no special case.

The line is not tested for a third phase or a solid. Only where two traced lines cross is the inner one dropped.
"""

import ctypes
import functools
import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._base.recent import cache_of_fluids
from ..._boundaries.blend.fitting.equilibrium import UntraceableError
from ..._fitting.piecewise import Array
from ..._models import mixture_formulas
from ..._models.mixture import Mixture, Reducing
from ..._simd import WIDTH
from ..._simd.emission import compile_formula
from ..._simd.toolchain import LoadedCode, with_compiler
from .binary_parameters import Component

_LOG_T, _LOG_P, _LOG_RHO, _FIRST_K = 0, 1, 2, 3
_LOG_K = slice(_FIRST_K, None)

_STARTING_PRESSURES = 1e3, 1e4, 1e5, 1e6  # Pa; the next is tried if a line cannot start at one
_COLD_WATER = 245.0, 260.0, 275.0  # K; a line of water starts at the first of these at which its equation has a liquid
_LONGEST_STEPS = 0.02, 0.25, 0.25, 1.0  # of ln T, ln p, ln rho and each ln K
_SHORTEST_STEP = 1e-4  # of the longest; a line that needs shorter steps ends
_WRINKLE = 3e-3  # a line that needs shorter steps beside a critical point is traced again with a wider gap
_WANTED_BEND = 0.03  # how far a node may lie from the tangent of the last one, over the length of the step
_CRITICAL_GAPS = 0.03, 0.06, 0.12, 0.2
"""In ln K. Closer to a critical point the equations are nearly singular, so the line is interpolated there. The wider
gaps are for lines that the non-analytic terms of CO2 and water wrinkle."""
_NEAR_CRITICAL, _SAME_PHASE = 0.6, 0.003  # in ln K
_SECOND_ORDER = 1e-5 * np.array([-1, 1]), np.array([-1, 1]) / 2e-5
_FOURTH_ORDER = 3e-4 * np.array([-2, -1, 1, 2]), np.array([1, -8, 8, -1]) / (12 * 3e-4)
"""The offsets and weights of the differences that give the Jacobian. Near a critical point it must be very exact."""
_LAST_NEWTON_STEP = 1e-7  # it is applied, so the error that remains is far smaller
_ROUNDING = 3e-11  # beside a critical point, rounding moves the unknowns by this over the cube of the distance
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


class _Node(NamedTuple):
    u: Array
    tangent: Array
    """The way onward. Its largest entry is one longest step."""
    is_dew: bool
    is_metastable: bool
    """Whether both phases would survive small disturbances. In a swallowtail of the line they would not."""
    is_critical: bool = False


@cache_of_fluids
def _residual_parts(mixture: Mixture) -> LoadedCode:
    """The formula that the flash has too, so that the two compile it only once."""
    formula = functools.partial(mixture_formulas.residual_parts, mixture)
    return with_compiler(lambda: compile_formula(formula, "whole", True, True, fractions=len(mixture.equations)))


class _ReducingMatrix:
    """A `Reducing` as a sum over all i and j, which NumPy evaluates far faster than a loop over the pairs."""

    def __init__(self, reducing: Reducing, present: Array) -> None:
        Y, skew = np.diag(reducing.pure), np.ones((len(reducing.pure),) * 2)
        for i, j, Y_ij, b in reducing.pairs:
            Y[i, j], Y[j, i], skew[i, j], skew[j, i] = Y_ij, Y_ij / b**2, b**2, b**-2
        self._Y, self._skew = Y[np.ix_(present, present)], skew[np.ix_(present, present)]

    def __call__(self, x: Array) -> tuple[Array, Array]:
        """The value for each row of fractions, and the derivatives of its logarithm by them."""
        x_i, x_j = x[:, :, None], x[:, None, :]
        weight = 1 / (self._skew * x_i + x_j)
        ratio = (x_i + x_j) * weight
        slopes = 2 * np.einsum("nij,nj->ni", self._Y * (ratio + x_i * weight * (1 - self._skew * ratio)), x)
        value = (x * slopes).sum(1) / 2
        return value, slopes / value[:, None]


class _Phases(NamedTuple):
    Z: Array
    stiffness: Array
    """(dp/drho) / (R T)"""
    delta: Array
    mu: Array
    """The residual chemical potentials over R T, with the components along the last axis."""


class _Saturation:
    """The equations of the envelope, for the components that are present."""

    def __init__(self, components: Sequence[Component], mixture: Mixture, z: Array) -> None:
        self._present, self._count = np.flatnonzero(z > 0), len(z)
        self.z, self.R = z[self._present] / z.sum(), mixture.R
        self.models = [components[i].model for i in self._present.tolist()]
        self.T_min, self.p_max = self.z @ [(model.info.T_min, model.info.p_max) for model in self.models]
        self.longest_steps = np.r_[_LONGEST_STEPS[:_FIRST_K], [_LONGEST_STEPS[_FIRST_K]] * len(self.z)]
        self._T_reducing = _ReducingMatrix(mixture.T_reducing, self._present)
        self._v_reducing = _ReducingMatrix(mixture.v_reducing, self._present)
        self._code, self._result_count = _residual_parts(mixture), 6 + 3 * len(z) + len(mixture.departures)
        self._formula = ctypes.PYFUNCTYPE(None, *[ctypes.c_void_p] * 3)(self._code.address)

    def phases(self, T: Array, rho: Array, x: Array) -> _Phases:
        """Evaluate one phase for each row of x."""
        (T_r, T_slopes), (v_r, v_slopes), size = self._T_reducing(x), self._v_reducing(x), len(x)
        arguments = np.zeros((size + -size % WIDTH, 2 + self._count))
        arguments[:size, 0], arguments[:size, 1], arguments[:size, 2 + self._present] = rho * v_r, T_r / T, x
        arguments[size:] = arguments[0]
        packs = np.ascontiguousarray(arguments.reshape(-1, WIDTH, 2 + self._count).swapaxes(1, 2))
        results = np.empty((len(packs), self._result_count, WIDTH))
        source, target = packs.ctypes.data, results.ctypes.data
        for k in range(len(packs)):
            self._formula(source + k * packs[0].nbytes, target + k * results[0].nbytes, None)
        parts = results.swapaxes(1, 2).reshape(-1, self._result_count)[:size]
        ar, D, H, DD = parts.T[:4]
        by_x = parts[:, 6 + 3 * self._present] + D[:, None] * v_slopes + H[:, None] * T_slopes
        return _Phases(1 + D, 1 + D + DD, rho * v_r, by_x + (ar + D - (x * by_x).sum(1))[:, None])

    def drop_fractions(self, u: Array) -> Array:
        """The mole fractions of the new phase."""
        amounts = self.z * np.exp(u[_LOG_K])
        return amounts / amounts.sum()

    def _residuals(self, u: Array) -> tuple[Array, _Phases]:
        """For each row of u, the errors of both pressures and of each fugacity. Also all feeds, then all new phases."""
        size, amounts = len(u), self.z * np.exp(u[:, _LOG_K])
        (T, p, rho), growth = np.exp(u[:, :_FIRST_K].T), amounts.sum(1)
        T, rho = np.concatenate([T, T]), np.concatenate([rho, rho * growth])
        both = self.phases(T, rho, np.concatenate([np.tile(self.z, (size, 1)), amounts / growth[:, None]]))
        pressures = both.Z.reshape(2, size) - p / (rho * self.R * T).reshape(2, size)
        return np.hstack([pressures.T, u[:, _LOG_K] + both.mu[size:] - both.mu[:size]]), both

    def solve(self, u: Array, held: int, onward: Array, most_steps: int = 9) -> _Node | None:
        """Find the point that shares the unknown `held` with this guess. Its tangent goes the way of `onward`."""
        count, (offsets, weights) = len(u), _FOURTH_ORDER if self.distance(u) < _NEAR_CRITICAL else _SECOND_ORDER
        changes = np.vstack([np.zeros(count), *(offset * np.eye(count) for offset in offsets)])
        for _ in range(most_steps):
            residuals, both = self._residuals(u + changes)
            jacobian = (weights @ residuals[1:].reshape(len(offsets), -1)).reshape(count, -1).T
            sides = np.array([np.append(residuals[0], 0.0), np.eye(count)[-1]]).T
            try:
                step, tangent = np.linalg.solve(np.vstack([jacobian, np.eye(count)[held]]), sides).T
            except np.linalg.LinAlgError:
                return None
            u = u - step / max(1.0, abs(step / self.longest_steps).max() / 2)
            if not abs(step).max() > _LAST_NEWTON_STEP * min(1.0, 3 * self.distance(u)):
                break
        distance = self.distance(u)
        if not (distance > _SAME_PHASE and abs(step).max() <= _LAST_NEWTON_STEP + _ROUNDING / distance**3):
            return None
        tangent = tangent / abs(tangent / self.longest_steps).max()
        tangent *= math.copysign(1.0, tangent @ (onward / self.longest_steps**2))
        is_metastable = np.linalg.eigvals(jacobian[2:, _LOG_K]).real.min() > 0 and both.stiffness[0] > 0
        return _Node(u, tangent, bool(both.delta[len(changes)] > both.delta[0]), bool(is_metastable))

    def distance(self, u: Array) -> float:
        """How much the two phases differ. Traces count for little, although their ln K may be the largest."""
        return max(math.sqrt(self.z @ u[_LOG_K] ** 2), abs(u[_LOG_K]).max() / 10)

    def liquid_fugacities(self, T: float, x: Array) -> tuple[float, Array]:
        """The density of a liquid at zero pressure, and its fugacities over x R T. They are NaN if there is none."""
        temperature, rows = np.array([T]), x[None]
        coldness = np.maximum(1 - T / self._T_reducing(rows)[0], 0.03)
        rho = 1.03 * 0.265 ** -(coldness ** (2 / 7)) / self._v_reducing(rows)[0]  # after Rackett (1970)
        for _ in range(30):
            liquid = self.phases(temperature, rho, rows)
            step = -liquid.Z[0] / liquid.stiffness[0] if liquid.stiffness[0] > 0 else math.inf
            if abs(step) < 1e-4:
                return rho[0], rho[0] * np.exp(liquid.mu[0])
            rho = rho * (1 + np.clip(step, -0.1, 0.05))
        return math.nan, x * math.nan


def _raoult_points(equations: _Saturation, p: float, is_dew: bool) -> list[tuple[float, Array]]:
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
        if model.info.name in ("Water", "HeavyWater"):
            alone = {max(*alone, T_cold) for T_cold in _COLD_WATER}
            points[0][1][i] *= 1e-6 if z[i] < 1 else 1.0  # so that the first drop is one of all the others
        if len(z) > 1:
            points += [(T_i, np.eye(len(z))[i] + 1e-6 * z) for T_i in sorted(alone) if T_i > 0.7 * points[0][0]]
    return points


def _start(equations: _Saturation, T: float, x: Array, is_dew: bool) -> _Node | None:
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
    node = equations.solve(u, _LOG_T, np.eye(len(u))[_LOG_P], most_steps=20) if np.isfinite(u).all() else None
    is_usable = node and node.is_metastable and node.is_dew == is_dew and node.u[_LOG_P] < math.log(equations.p_max)
    return node if is_usable else None


def _starts(equations: _Saturation, is_dew: bool) -> list[_Node]:
    """A point at a low pressure on each line that can be found. Liquids that do not mix have a dew line each."""
    found: list[_Node] = []
    for p in _STARTING_PRESSURES:
        points = _raoult_points(equations, p, is_dew)
        nodes = [_start(equations, T, x, is_dew) for T, x in (points if p == _STARTING_PRESSURES[0] else points[:1])]
        for node in filter(None, nodes):
            # Along one line the drop changes with T, so compare the two drops at one T.
            moved = (
                _start(equations, math.exp(other.u[_LOG_T]), equations.drop_fractions(node.u), True) for other in found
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

    def __init__(self, equations: _Saturation, first: _Node, second: _Node) -> None:
        chord = second.u - first.u
        self.is_critical = bool(equations.z @ (first.u * second.u)[_LOG_K] < 0) and (
            equations.distance(chord) < _NEAR_CRITICAL
        )
        sizes = abs(chord / equations.longest_steps)
        self.held = _FIRST_K + int(sizes[_LOG_K].argmax()) if self.is_critical else int(sizes.argmax())
        start, end = (node.tangent * chord[self.held] / node.tangent[self.held] for node in (first, second))
        self._coefficients = np.array([start + end - 2 * chord, 3 * chord - 2 * start - end, start, first.u])

    def __call__(self, share: float) -> Array:
        return share ** np.arange(3, -1, -1) @ self._coefficients

    def summit(self, unknown: int) -> float:
        """The share at which this unknown is highest."""
        cubic = self._coefficients[:, unknown]
        return float(max(np.roots(np.polyder(cubic)).real.clip(0, 1), key=lambda share: np.polyval(cubic, share)))


def _next_node(
    equations: _Saturation, node: _Node, length: float, limits: Array, gap: float
) -> tuple[_Node | None, float, bool]:
    """Take one step. Returns the new node, how far the line bent, and whether it ends there at one of the limits."""
    u, tangent = node.u, node.tangent
    held = int(abs(tangent / equations.longest_steps).argmax())
    largest, distance = _FIRST_K + int(abs(u[_LOG_K]).argmax()), equations.distance(u)
    to_critical, is_jump = -u[largest] / tangent[largest], False
    if abs(to_critical) < 10 and distance < _NEAR_CRITICAL:
        held = largest  # this keeps the phases apart
        if to_critical > 0:  # stop short of the critical point, and then jump as far beyond it
            gap = np.clip(distance / to_critical / 2, gap / 2, gap)
            is_jump = distance < 1.3 * gap and length > min(to_critical, 1.0) / 8
            length = 2 * to_critical if is_jump else min(length, to_critical * max(1 - gap / distance, 0.2))
    is_last = False
    for unknown, side, limit in zip((_LOG_T, _LOG_P, _LOG_P), (-1, -1, 1), limits, strict=True):
        if side * tangent[unknown] > 0 and 0 < (to_limit := (limit - u[unknown]) / tangent[unknown]) < 1.2 * length:
            held, length, is_last = unknown, to_limit, True
    guess = u + length * tangent
    found = equations.solve(guess, held, tangent)
    bend = abs((found.u - guess) / equations.longest_steps).max() / length if found else math.inf
    return found, bend / 3 if is_jump else bend, is_last


def _follow(equations: _Saturation, start: _Node, gaps: Sequence[float] = _CRITICAL_GAPS) -> tuple[list[_Node], bool]:
    """The nodes of a line, and whether it reached a limit of the range. Otherwise it ends where it gets stuck."""
    p_lowest = min(_STARTING_PRESSURES[0], math.exp(start.u[_LOG_P]))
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
        if is_last or node.u[_LOG_T] < limits[0] or not limits[1] < node.u[_LOG_P] < limits[2]:
            return nodes, True
        length = min(1.0, length * min(2.0, _WANTED_BEND / max(bend, 1e-9)))
    return nodes, False


def _summit(equations: _Saturation, first: _Node, second: _Node, unknown: int) -> _Node:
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


def _with_landmarks(equations: _Saturation, nodes: list[_Node]) -> list[_Node]:
    """Add the critical points, and the points at which T or p is highest."""
    line = nodes[:1]
    for first, second in itertools.pairwise(nodes):
        arc, added = _Arc(equations, first, second), []
        peaking = [unknown for unknown in (_LOG_T, _LOG_P) if first.tangent[unknown] > 0 > second.tangent[unknown]]
        if arc.is_critical:
            critical = first.u[arc.held] / (first.u - second.u)[arc.held]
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


def _plane(line: list[_Node]) -> Array:
    """The nodes as complex numbers, ln T + i ln p."""
    return np.array([complex(*node.u[:2]) for node in line])


def _crossings(line: list[_Node], other: list[_Node]) -> list[tuple[int, int]]:
    """Each i and j for which the lines cross just after their nodes i and j, in the order of i."""
    a, b = _plane(line)[:, None], _plane(other)[None, :]
    along_a, along_b, apart = np.diff(a, axis=0), np.diff(b, axis=1), b[:, :-1] - a[:-1]
    area = (along_a.conj() * along_b).imag
    shares = np.array([(apart.conj() * along_b).imag, (apart.conj() * along_a).imag]) / area
    return [(int(i), int(j)) for i, j in np.argwhere(((shares > 0) & (shares < 1)).all(0))]


def _without_swallowtails(line: list[_Node]) -> list[_Node]:
    """Cut out the loops that a line makes where the new phase changes its kind, at a three-phase point."""
    for i, j in _crossings(line, line):
        if j > i + 1 and not all(node.is_metastable for node in line[i + 1 : j + 1]):
            return _without_swallowtails(line[: i + 1] + line[j + 1 :])
    return line


def _while_metastable(line: list[_Node]) -> list[_Node]:
    return list(itertools.takewhile(lambda node: node.is_metastable, line))


def _is_warmer(node: _Node, line: list[_Node]) -> bool:
    """Whether the node is warmer than all of the line at its own pressure."""
    log_T, log_p = _plane(line).real, _plane(line).imag
    shares = (node.u[_LOG_P] - log_p[:-1]) / np.diff(log_p)
    return bool(((log_T[:-1] + shares * np.diff(log_T))[(shares >= 0) & (shares <= 1)] < node.u[_LOG_T]).all())


def _outer(line: list[_Node], other: list[_Node]) -> list[_Node]:
    """The outline of two dew lines: it starts on the warmer, and changes over wherever they cross."""
    line, other = sorted((line, other), key=lambda nodes: -nodes[0].u[_LOG_P])
    if not _is_warmer(line[0], other):
        line, other = other, line
    outline: list[_Node] = []
    while crossings := _crossings(line, other):
        i, j = crossings[0]
        outline, line, other = outline + line[: i + 1], other[j + 1 :], line[i + 1 :]
    return outline + line


def _whole_line(equations: _Saturation, start: _Node) -> list[_Node]:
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


def trace_envelope(components: Sequence[Component], mixture: Mixture, z: Sequence[float] | Array) -> TracedEnvelope:
    """The envelope of the mole fractions z, which may hold zeros. Raises `UntraceableError` if it has no dew point."""
    with np.errstate(all="ignore"):
        equations = _Saturation(components, mixture, np.asarray(z, float))
        lines = [_whole_line(equations, start) for start in _starts(equations, is_dew=True)]
        if not (lines := [line for line in lines if len(line) > 1]):
            raise UntraceableError(
                f"no dew point was found at or above {equations.T_min:.6g} K, where its range starts"
            )
        line = functools.reduce(_outer, lines)
    T, p, rho = np.exp([node.u[:_FIRST_K] for node in line]).T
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
    )
