"""The equations of one point on a phase envelope, and of a critical point. Amounts are moles.

On the envelope the whole mixture, the feed, is in equilibrium with a first drop or bubble. The unknowns `u` are ln T,
ln p, the logarithm of the feed's density, and ln K for each component. Here K is the component's amount per volume in
the new phase over that in the feed. So every ln K vanishes at a critical point and nowhere else, and an azeotrope or a
pure fluid is no special case.
"""

import ctypes
import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._base.recent import cache_of_fluids
from ..._fitting.piecewise import Array
from ..._models import mixture_formulas
from ..._models.mixture import Mixture, Reducing
from ..._simd import WIDTH
from ..._simd.emission import compile_formula
from ..._simd.toolchain import LoadedCode, with_compiler
from .binary_parameters import Component

LOG_T, LOG_P, LOG_RHO, FIRST_K = 0, 1, 2, 3
LOG_K = slice(FIRST_K, None)

LONGEST_STEPS = 0.02, 0.25, 0.25, 1.0  # of ln T, ln p, ln rho and each ln K
NEAR_CRITICAL, _SAME_PHASE = 0.6, 0.003  # in ln K
_SECOND_ORDER = 1e-5 * np.array([-1, 1]), np.array([-1, 1]) / 2e-5
_FOURTH_ORDER = 3e-4 * np.array([-2, -1, 1, 2]), np.array([1, -8, 8, -1]) / (12 * 3e-4)
"""The offsets and weights of the differences that give the Jacobian. Near a critical point it must be very exact."""
_CRITICAL_DIFFERENCE = 1e-5  # of ln T and ln rho, for the Jacobian of the critical conditions
_LAST_NEWTON_STEP = 1e-7  # it is applied, so the error that remains is far smaller
_ROUNDING = 3e-11  # beside a critical point, rounding moves the unknowns by this over the cube of the distance


class Node(NamedTuple):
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


class Saturation:
    """The equations of the envelope, for the components that are present."""

    def __init__(self, components: Sequence[Component], mixture: Mixture, z: Array) -> None:
        self._present, self._count = np.flatnonzero(z > 0), len(z)
        self.z, self.R = z[self._present] / z.sum(), mixture.R
        self.models = [components[i].model for i in self._present.tolist()]
        self.T_min, self.p_max = self.z @ [(model.info.T_min, model.info.p_max) for model in self.models]
        self.longest_steps = np.r_[LONGEST_STEPS[:FIRST_K], [LONGEST_STEPS[FIRST_K]] * len(self.z)]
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
        amounts = self.z * np.exp(u[LOG_K])
        return amounts / amounts.sum()

    def _residuals(self, u: Array) -> tuple[Array, _Phases]:
        """For each row of u, the errors of both pressures and of each fugacity. Also all feeds, then all new phases."""
        size, amounts = len(u), self.z * np.exp(u[:, LOG_K])
        (T, p, rho), growth = np.exp(u[:, :FIRST_K].T), amounts.sum(1)
        T, rho = np.concatenate([T, T]), np.concatenate([rho, rho * growth])
        both = self.phases(T, rho, np.concatenate([np.tile(self.z, (size, 1)), amounts / growth[:, None]]))
        pressures = both.Z.reshape(2, size) - p / (rho * self.R * T).reshape(2, size)
        return np.hstack([pressures.T, u[:, LOG_K] + both.mu[size:] - both.mu[:size]]), both

    def solve(self, u: Array, held: int, onward: Array, most_steps: int = 9) -> Node | None:
        """Find the point that shares the unknown `held` with this guess. Its tangent goes the way of `onward`."""
        count, (offsets, weights) = len(u), _FOURTH_ORDER if self.distance(u) < NEAR_CRITICAL else _SECOND_ORDER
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
        is_metastable = np.linalg.eigvals(jacobian[2:, LOG_K]).real.min() > 0 and both.stiffness[0] > 0
        return Node(u, tangent, bool(both.delta[len(changes)] > both.delta[0]), bool(is_metastable))

    def _criticality(self, log_T: float, log_rho: float) -> tuple[Array, Array]:
        """The two conditions of Heidemann and Khalil (1980), which vanish at a critical point. Also the soft mode.

        They are the least eigenvalue of the derivatives of ln f by the amounts, and the next derivative along its mode.
        """

        def log_f(log_K: Array) -> Array:
            return self._residuals(np.hstack([np.tile([log_T, 0.0, log_rho], (len(log_K), 1)), log_K]))[0][:, 2:]

        (offsets, weights), count, root = _FOURTH_ORDER, len(self.z), np.sqrt(self.z)
        changed = log_f(np.vstack([offset * np.eye(count) for offset in offsets]))
        slopes = (weights @ changed.reshape(len(offsets), -1)).reshape(count, count).T
        values, modes = np.linalg.eig(slopes)
        mode = modes[:, values.real.argmin()].real
        mode = mode / np.linalg.norm(root * mode)
        shifts = offsets * 3 / max(1.0, abs(mode).max() / 10)
        along = log_f(np.log1p(shifts[:, None] * mode)) @ (self.z * mode)
        return np.array([values.real.min(), along @ [-1, 16, 16, -1] / (12 * shifts[2] ** 2)]), mode

    def critical_point(self, guess: Array) -> Array | None:
        """The unknowns at the critical point next to this guess, by Newton's method in T and the density."""
        place, first_mode = guess[[LOG_T, LOG_RHO]], None
        for _ in range(10):
            found = [self._criticality(*(place + change)) for change in _CRITICAL_DIFFERENCE * np.eye(3, 2, -1)]
            first_mode = found[0][1] if first_mode is None else first_mode
            errors = np.array([error * (1, np.sign(self.z @ (mode * first_mode))) for error, mode in found])
            step = np.linalg.lstsq((errors[1:] - errors[0]).T / _CRITICAL_DIFFERENCE, errors[0], rcond=None)[0]
            place = place - step
            if not (abs(place - guess[[LOG_T, LOG_RHO]]) < self.longest_steps[[LOG_T, LOG_RHO]]).all():
                break
            if abs(step).max() < _CRITICAL_DIFFERENCE:
                T, rho = np.exp(place)[:, None]
                p = self.phases(T, rho, self.z[None]).Z * rho * self.R * T
                return np.r_[place[0], np.log(p), place[1], 0 * self.z]
        return None

    def distance(self, u: Array) -> float:
        """How much the two phases differ. Traces count for little, although their ln K may be the largest."""
        return max(math.sqrt(self.z @ u[LOG_K] ** 2), abs(u[LOG_K]).max() / 10)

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
