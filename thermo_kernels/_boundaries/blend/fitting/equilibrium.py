"""Exact vapour-liquid equilibrium of a recipe, for many states at once.

The unknowns lie along the first axis: ln T, the logarithms of the molar densities of liquid and vapour, and for each
component ln K, K being its mass fraction in the vapour over that in the liquid. Q is given, and one of T, p and
r = ln(rho_liquid / rho_vapour). Beyond the critical point r is negative, and the phases have changed places.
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


class UntraceableError(ValueError):
    """The two-phase region is not of the simple kind that can be fitted."""


class Phase(NamedTuple):
    x: Array
    p: Array
    h: Array
    s: Array
    """Molar, as is the density."""
    log_fugacity: Array
    """ln(f / (R T)) of each component."""
    rho: Array


def liquid_density(mixture: Mixture, T: Array, x: Array) -> Array:
    """Roughly, by Rackett's equation."""
    return 0.265 ** -(np.maximum(1 - T / mixture.T_reducing(x), 0.01) ** (2 / 7)) / mixture.v_reducing(x)


def phase_fractions(z_by_mass: Array, log_K: Array, Q: Array) -> tuple[Array, Array]:
    """By mass, of the liquid and the vapour. They add up to one only at equilibrium."""
    K = np.exp(log_K)
    liquid = z_by_mass.reshape(-1, *[1] * (K.ndim - 1)) / (1 - Q + Q * K)
    return liquid, K * liquid


class Equilibrium:
    def __init__(self, mixture: Mixture, z: tuple[float, ...]) -> None:
        self.mixture, self.z, self._M = mixture, np.array(z), np.array(mixture.molar_masses)
        self.z_by_mass = self.z * self._M / (self.z @ self._M)
        formula: Any = functools.partial(model.phase, mixture)
        names = ["T", "rho", *(f"x{i}" for i in range(len(z)))]
        formula.__signature__ = inspect.Signature(
            [inspect.Parameter(n, inspect.Parameter.POSITIONAL_ONLY) for n in names]
        )
        self._code = compile_formula(formula, "whole", packed=True, is_custom=True)
        self._formula = ctypes.PYFUNCTYPE(None, *[ctypes.c_void_p] * 3)(self._code.address)

    def phase(self, T: Array, rho: Array, x: Array) -> Phase:
        """From the compiled formula, which takes one pack of states at a time."""
        inputs = np.array(np.broadcast_arrays(T, rho, *x))
        count, size = len(inputs), inputs[0].size
        padded = np.ones((count, size + -size % WIDTH))
        padded[:, :size] = inputs.reshape(count, size)
        packs = np.ascontiguousarray(padded.reshape(count, -1, WIDTH).swapaxes(0, 1))
        results, formula = np.empty((len(packs), count + 1, WIDTH)), self._formula
        starts = (range(a.ctypes.data, a.ctypes.data + a.nbytes, max(a[:1].nbytes, 1)) for a in (packs, results))
        for source, target in zip(*starts, strict=True):
            formula(source, target, None)
        values = results.swapaxes(0, 1).reshape(count + 1, -1)[:, :size].reshape(count + 1, *inputs.shape[1:])
        return Phase(x, values[0] * rho * R * T, values[1] * R * T, values[2] * R, values[3:] + np.log(x * rho), rho)

    def _by_moles(self, by_mass: Array) -> Array:
        moles = by_mass / self._M.reshape(-1, *[1] * (by_mass.ndim - 1))
        return moles / moles.sum(0)

    def phases(self, u: Array, Q: Array) -> tuple[Phase, Phase]:
        x, y = map(self._by_moles, phase_fractions(self.z_by_mass, u[LOG_K], Q))
        T, liquid, vapor = np.exp(u[:3])
        return self.phase(T, liquid, x), self.phase(T, vapor, y)

    def _residuals(self, u: Array, Q: Array, given: Given, value: Array) -> Array:
        (liquid, vapor), (x, y) = self.phases(u, Q), phase_fractions(self.z_by_mass, u[LOG_K], Q)
        r = u[LOG_LIQUID] - u[LOG_VAPOR]
        here = u[LOG_T] if given == "log T" else r if given == "r" else np.log(vapor.p)
        pressures = (liquid.p - vapor.p) / (liquid.rho * R * np.exp(u[LOG_T]))
        balance = np.log(y.sum(0) / x.sum(0))
        return np.array([here - value, pressures, balance, *(liquid.log_fugacity - vapor.log_fugacity)])

    def _inverse_jacobian(self, u: Array, Q: Array, given: Given, value: Array) -> tuple[Array, Array]:
        """And the residuals. It is NaN where the liquid is not even mechanically stable."""
        count, central = len(u), given == "r"  # near the critical point, one-sided differences are too coarse
        nudge = 3e-6 if central else 1e-7
        nudges = nudge * np.hstack([np.zeros((count, 1)), np.eye(count), *[-np.eye(count)] * central])
        residuals = self._residuals(u[:, None] + nudges[..., None], Q, given, value)
        below = residuals[:, count + 1 :] if central else residuals[:, :1]
        jacobian = np.moveaxis(residuals[:, 1 : count + 1] - below, -1, 0) / (nudge * (1 + central))
        sound = (abs(np.linalg.det(jacobian)) > 0) & (jacobian[:, 1, LOG_LIQUID] > -0.05)
        inverse = np.full(jacobian.shape, np.nan)
        inverse[sound] = np.linalg.inv(jacobian[sound])
        return inverse, residuals[:, 0]

    def solve(self, u: Array, Q: Array, given: Given, value: Any, enough: float = 2e-14) -> Array:
        """Newton's method, down to a step of `enough` or to the noise of rounding. NaN where it fails."""
        u, value, count = u.copy(), np.broadcast_to(value, Q.shape), len(Q)
        inverse, residuals = np.empty((count, len(u), len(u))), np.empty(u.shape)
        active, last = np.ones(count, bool), np.full(count, np.inf)
        noise = 1e-7 + (1e-12 / abs(value) ** 3 if given == "r" else 0 * value)
        for _ in range(_MOST_STEPS):
            # Close to the solution, the last Jacobian is as good as a new one.
            if (far := active & ((last > 1e-4) | (noise > 2e-7))).any():
                inverse[far], residuals[:, far] = self._inverse_jacobian(u[:, far], Q[far], given, value[far])
            if (near := active & ~far).any():
                residuals[:, near] = self._residuals(u[:, near], Q[near], given, value[near])
            step = np.einsum("nij,jn->in", inverse[active], residuals[:, active])
            size = abs(step).max(0)
            u[:, active] -= step / np.maximum(1, np.maximum(size, 20 * abs(step[[LOG_T, LOG_LIQUID]]).max(0)))
            going = (size > enough) & ((size > noise[active]) | (size < 0.2 * last[active]))
            last[active] = size
            active[active] = going
            if not active.any():
                break
        return np.where(last < np.maximum(enough, noise), u, np.nan)
