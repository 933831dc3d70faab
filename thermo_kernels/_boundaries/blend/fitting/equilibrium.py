"""The exact vapour-liquid equilibrium of a recipe, for many states at once.

The two phases have equal pressures and equal fugacities, and together they hold the recipe. The densities are among
the unknowns, so no step has to search for a phase's density.

An array `u` holds the unknowns along its first axis: ln T, the logarithms of the molar densities of liquid and vapour,
and ln K for each component, where K is its mass fraction in the vapour over that in the liquid. Q is given, and so is
one of T, p and r = ln(rho_liquid / rho_vapour). Beyond the critical point r is negative, and the phases change places.
"""

import ctypes
import functools
import inspect
from typing import Any, Literal, NamedTuple

import numpy as np

from ...._fitting.piecewise import Array
from ...._models import mixture as model
from ...._models.mixture import Mixture, R
from ...._simd import WIDTH
from ...._simd.emission import compile_formula

LOG_T, LOG_LIQUID, LOG_VAPOR, LOG_K = 0, 1, 2, slice(3, None)
Given = Literal["log T", "log p", "r"]

_MOST_STEPS = 16
_FULL_PRECISION = 2e-14  # a step of the unknowns that is no more than their rounding
_REUSE_JACOBIAN = 1e-4  # after a shorter step than this, the last Jacobian is as good as a new one
_ROUNDING_STEP = 1e-7  # steps that are shorter than this, and have stopped shrinking, come from rounding
_ROUNDING_TIMES_R_CUBED = 1e-12  # near the critical point, the effect of rounding grows as 1 / r^3
_FORWARD_DIFFERENCE, _CENTRAL_DIFFERENCE = 1e-7, 3e-6  # the changes of the unknowns that give the Jacobian
_UNSTABLE_LIQUID = -0.05  # (dp/drho) / (R T); an iterate whose liquid has less is given up
_STIFF_WEIGHT = 20  # T and the liquid's density may change so many times less in a step than the other unknowns


class UntraceableError(ValueError):
    """The two-phase region is not of the simple kind that can be fitted."""


class Phase(NamedTuple):
    """One phase with the mole fractions x. Its h, s and density are molar."""

    x: Array
    p: Array
    h: Array
    s: Array
    log_fugacity: Array
    """ln(f / (R T)) of each component."""
    rho: Array


def r_of(u: Array) -> Array:
    """ln(rho_liquid / rho_vapour), which measures the distance from the critical point."""
    return u[LOG_LIQUID] - u[LOG_VAPOR]


def liquid_density(mixture: Mixture, T: Array, x: Array) -> Array:
    """A rough molar density of the saturated liquid, by the equation of Rackett (1970) with Zc = 0.265."""
    return 0.265 ** -(np.maximum(1 - T / mixture.T_reducing(x), 0.01) ** (2 / 7)) / mixture.v_reducing(x)


def phase_fractions(z_by_mass: Array, log_K: Array, Q: Array) -> tuple[Array, Array]:
    """The mass fractions in the liquid and the vapour, by each component's balance. They sum to 1 at equilibrium."""
    K = np.exp(log_K)
    liquid = z_by_mass.reshape(-1, *[1] * (K.ndim - 1)) / (1 - Q + Q * K)
    return liquid, K * liquid


class Equilibrium:
    """The phase equilibrium of a mixture whose overall mole fractions are z."""

    def __init__(self, mixture: Mixture, z: tuple[float, ...]) -> None:
        self.mixture, self.z, self._M = mixture, np.array(z), np.array(mixture.molar_masses)
        self.z_by_mass = self.z * self._M / (self.z @ self._M)
        # The compiler counts a formula's inputs from its signature, and here their number depends on the recipe.
        formula: Any = functools.partial(model.phase, mixture)
        names = ["T", "rho", *(f"x{i}" for i in range(len(z)))]
        formula.__signature__ = inspect.Signature(
            [inspect.Parameter(n, inspect.Parameter.POSITIONAL_ONLY) for n in names]
        )
        self._code = compile_formula(formula, "whole", packed=True, is_custom=True)
        self._formula = ctypes.PYFUNCTYPE(None, *[ctypes.c_void_p] * 3)(self._code.address)

    def phase(self, T: Array, rho: Array, x: Array) -> Phase:
        """Evaluate one phase. The compiled formula takes one pack at a time, so the states are regrouped for it."""
        inputs = np.array(np.broadcast_arrays(T, rho, *x))
        count, size = len(inputs), inputs[0].size
        padded = np.ones((count, size + -size % WIDTH))
        padded[:, :size] = inputs.reshape(count, size)
        packs = np.ascontiguousarray(padded.reshape(count, -1, WIDTH).swapaxes(0, 1))
        results, formula = np.empty((len(packs), count + 1, WIDTH)), self._formula
        addresses = (range(a.ctypes.data, a.ctypes.data + a.nbytes, max(a[:1].nbytes, 1)) for a in (packs, results))
        for source, target in zip(*addresses, strict=True):
            formula(source, target, None)
        values = results.swapaxes(0, 1).reshape(count + 1, -1)[:, :size].reshape(count + 1, *inputs.shape[1:])
        return Phase(x, values[0] * rho * R * T, values[1] * R * T, values[2] * R, values[3:] + np.log(x * rho), rho)

    def _mole_fractions(self, by_mass: Array) -> Array:
        moles = by_mass / self._M.reshape(-1, *[1] * (by_mass.ndim - 1))
        return moles / moles.sum(0)

    def phases(self, u: Array, Q: Array) -> tuple[Phase, Phase]:
        """The liquid and the vapour that the unknowns describe."""
        x, y = map(self._mole_fractions, phase_fractions(self.z_by_mass, u[LOG_K], Q))
        T, rho_liquid, rho_vapor = np.exp(u[:3])
        return self.phase(T, rho_liquid, x), self.phase(T, rho_vapor, y)

    def _residuals(self, u: Array, Q: Array, given: Given, value: Array) -> Array:
        """The errors of the given quantity, of equal pressure, of the mass balance and of each equal fugacity."""
        liquid, vapor = self.phases(u, Q)
        x, y = phase_fractions(self.z_by_mass, u[LOG_K], Q)
        reached = u[LOG_T] if given == "log T" else r_of(u) if given == "r" else np.log(vapor.p)
        pressures = (liquid.p - vapor.p) / (liquid.rho * R * np.exp(u[LOG_T]))
        balance = np.log(y.sum(0) / x.sum(0))
        return np.array([reached - value, pressures, balance, *(liquid.log_fugacity - vapor.log_fugacity)])

    def _inverse_jacobian(self, u: Array, Q: Array, given: Given, value: Array) -> tuple[Array, Array]:
        """The inverse Jacobian by finite differences, and the residuals. It is NaN where the liquid is unstable."""
        count, central = len(u), given == "r"  # near the critical point, one-sided differences are too coarse
        change = _CENTRAL_DIFFERENCE if central else _FORWARD_DIFFERENCE
        changes = change * np.hstack([np.zeros((count, 1)), np.eye(count), *[-np.eye(count)] * central])
        residuals = self._residuals(u[:, None] + changes[..., None], Q, given, value)
        below = residuals[:, count + 1 :] if central else residuals[:, :1]
        jacobian = np.moveaxis(residuals[:, 1 : count + 1] - below, -1, 0) / (change * (1 + central))
        usable = (abs(np.linalg.det(jacobian)) > 0) & (jacobian[:, 1, LOG_LIQUID] > _UNSTABLE_LIQUID)
        inverse = np.full(jacobian.shape, np.nan)
        inverse[usable] = np.linalg.inv(jacobian[usable])
        return inverse, residuals[:, 0]

    def solve(self, u: Array, Q: Array, given: Given, value: Any, tolerance: float = _FULL_PRECISION) -> Array:
        """Find the unknowns at which `given` has this value, by damped Newton steps from the initial guess `u`.

        A state is finished when its step is within the tolerance, or is only rounding. One that fails is NaN.
        """
        u, value, count = u.copy(), np.broadcast_to(value, Q.shape), len(Q)
        inverse, residuals = np.empty((count, len(u), len(u))), np.empty(u.shape)
        active, last_size = np.ones(count, bool), np.full(count, np.inf)
        noise = _ROUNDING_STEP + (_ROUNDING_TIMES_R_CUBED / abs(value) ** 3 if given == "r" else 0 * value)
        nearly_singular = noise > 2 * _ROUNDING_STEP
        for _ in range(_MOST_STEPS):
            if (far := active & ((last_size > _REUSE_JACOBIAN) | nearly_singular)).any():
                inverse[far], residuals[:, far] = self._inverse_jacobian(u[:, far], Q[far], given, value[far])
            if (near := active & ~far).any():
                residuals[:, near] = self._residuals(u[:, near], Q[near], given, value[near])
            step = np.einsum("nij,jn->in", inverse[active], residuals[:, active])
            size, stiff_size = abs(step).max(0), abs(step[[LOG_T, LOG_LIQUID]]).max(0)
            u[:, active] -= step / np.maximum(1, np.maximum(size, _STIFF_WEIGHT * stiff_size))
            shrinking = size < 0.2 * last_size[active]
            last_size[active] = size
            active[active] = (size > tolerance) & ((size > noise[active]) | shrinking)
            if not active.any():
                break
        return np.where(last_size < np.maximum(tolerance, noise), u, np.nan)
