"""The two kinds of isentrope, each as a function of x = log(p0/p)."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple, Protocol

import numpy as np

from .._api.catalog import as_fluid
from .._api.fluid import Fluid
from .._api.messages import describe
from .._api.names import models_of
from .._api.substance import engine_of, explain_state
from .._base.codes import Status
from .._base.wording import span
from .._runtime.arrays import Array
from .._runtime.calls import compute
from . import _ideal_kernel

_R_ARGON, _M_ARGON = 8.314462618 / 0.039948, 0.039948
_TALCOTT_T_MAX = 650.0  # the report's own expansions start at up to 649 K, above the range of its real gases
_PRESSURE_STEP = 1e-5  # relative


class Point(NamedTuple):
    T: Array
    rho: Array
    dh: Array
    cp: Array
    gamma: Array
    a: Array
    Q: Array
    status: Array


class Path(Protocol):
    def start(self, T0: Array, p0: Array) -> tuple[tuple[Array, ...], Array, Array]:
        """What `at` needs to know of the state of rest, p0 first; the x at which the range ends; and the status."""

    def at(self, x: Array, *rest: Array) -> Point: ...

    def explain(self, status: Status, inputs: dict[str, float]) -> str: ...


def _is_argon(gas: Fluid | str) -> bool:
    return [info.name for info in models_of(gas.name if isinstance(gas, Fluid) else str(gas))] == ["Argon"]


class FrozenPath:
    def __init__(self, mole_fractions: Mapping[Any, float]) -> None:
        if not isinstance(mole_fractions, Mapping):
            raise TypeError("give the mixture as mole fractions by gas, such as {'R13B1': 0.5, 'argon': 0.5}")
        fractions = [float(value) for value in mole_fractions.values()]
        if not all(value >= 0 for value in fractions) or not abs(math.fsum(fractions) - 1) <= 1e-6:
            raise ValueError(
                f"mole fractions must be non-negative and sum to 1, but {fractions} sum to {math.fsum(fractions):.10g}"
            )
        gases = list(zip(mole_fractions, fractions, strict=True))
        argon = _M_ARGON * sum(x for gas, x in gases if _is_argon(gas))
        others = [(as_fluid(gas), x) for gas, x in gases if not _is_argon(gas)]
        self._masses = [(fluid, x * fluid.molar_mass) for fluid, x in others if x > 0]
        total = argon + sum(mass for _, mass in self._masses)
        self._T_min = max([fluid.T_min for fluid, _ in self._masses], default=1.0)
        highest = [_TALCOTT_T_MAX if fluid.model == "talcott1977" else fluid.T_max for fluid, _ in self._masses]
        self._T_max = min(highest, default=10_000.0)
        equations = [(engine_of(fluid).model.equation, mass) for fluid, mass in self._masses]
        R = argon * _R_ARGON + sum(mass * equation.R * equation.J for equation, mass in equations)
        self._parameters = [R / total, self._T_min, self._T_max, argon * _R_ARGON / total]
        for fluid, mass in self._masses:
            linked = engine_of(fluid).linked(True)
            linked.link_formula("point")
            self._parameters += [mass / total, linked.address]  # an address is exact in a float

    def start(self, T0: Array, p0: Array) -> tuple[tuple[Array, ...], Array, Array]:
        *_, x_max, status = compute(_ideal_kernel.isentrope, self._parameters, [T0, p0, 0.0], 7)
        return (p0, T0), x_max, status

    def at(self, x: Array, *rest: Array) -> Point:
        p0, T0 = rest
        T, rho, dh, cp, gamma, a, _, status = compute(_ideal_kernel.isentrope, self._parameters, [T0, p0, x], 7)
        return Point(T, rho, dh, cp, gamma, a, np.full(T.shape, np.nan), status)

    def explain(self, status: Status, inputs: dict[str, float]) -> str:
        limits = span("T", self._T_min, self._T_max)
        return f"the mixture at {describe(inputs)}: it leaves {limits}, its range. Change T0, or expand less."


class RealPath:
    def __init__(self, fluid: Fluid) -> None:
        self.fluid = fluid

    def _wet_stiffness(self, p: Array, s: Array) -> Array:
        """dp/drho at constant s by differences, since the direct flash has no derivatives in two phases.

        The steps go downstream, so that they do not cross the line at which the flow became wet.
        """
        step = _PRESSURE_STEP * p
        rho = self.fluid.props("rho", p=p - step * np.arange(3)[:, None], s=s, errors="nan")
        return 2 * step / (3 * rho[0] - 4 * rho[1] + rho[2])

    def start(self, T0: Array, p0: Array) -> tuple[tuple[Array, ...], Array, Array]:
        h0, s0, status = map(np.asarray, self.fluid.props(("h", "s", "status"), T=T0, p=p0, errors="nan"))
        lowest = np.fmax(self.fluid.props("p", T=self.fluid.T_min, s=s0, errors="nan"), 1e-25)
        return (p0, h0, s0), np.log(p0 / lowest) * (1 - 1e-9), status.astype(np.int8)

    def at(self, x: Array, *rest: Array) -> Point:
        p0, h0, s0 = rest
        p = p0 * np.exp(-x)
        names = ("T", "v", "h", "cp", "gamma", "a", "dp/drho|s", "Q", "status")
        T, v, h, cp, gamma, a, stiffness, Q, status = map(np.array, self.fluid.props(names, p=p, s=s0, errors="nan"))
        if (wet := (Q > 0) & (Q < 1)).any():
            if (lacking := wet & np.isnan(stiffness)).any():
                stiffness[lacking] = self._wet_stiffness(*(np.broadcast_to(y, wet.shape)[lacking] for y in (p, s0)))
            a[wet] = np.sqrt(stiffness[wet])
        return Point(T, 1 / v, np.where(x > 0, h0 - h, 0 * h), cp, gamma, a, Q, status.astype(np.int8))

    def explain(self, status: Status, inputs: dict[str, float]) -> str:
        return explain_state(self.fluid, status, inputs)
