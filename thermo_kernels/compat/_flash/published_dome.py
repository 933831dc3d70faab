"""The dome of a pseudo-pure fluid as CoolProp has it, where that differs from a `Fluid`'s.

The published bubble and dew pressures do not meet at the equation's critical point. A `Fluid` bends them so that they
do, and so differs from CoolProp in the top few percent of the pressure. CoolProp also follows them a little below
T_min. For T with the density or the entropy it does not use them, but solves the equation as if for a pure fluid.
"""

import math
from collections.abc import Callable

import numpy as np

from ..._api.fluid import Fluid
from ..._api.names import find, path_of
from ..._base.codes import Phase
from ..._loading.files.fluid_file import parse, read_text
from .._equation import EquationPoint
from .substance import Solution

_BEYOND_ENDS = 0.1  # K; so far CoolProp follows the curves beyond T_min and the critical point
_NODES = 200
_PRESSURE_TOLERANCE = 1e-14  # relative
_EQUAL_GIBBS_ENERGIES = 1e-12  # their difference over R T
_DISTINCT_PHASES = 1e-6  # relative, in density; two roots that are closer are one
_MOST_STEPS = 60


class PublishedDome:
    """`point_at` evaluates the fluid's equation at a T and a density, and `p_critical` is CoolProp's figure."""

    def __init__(self, fluid: Fluid, point_at: Callable[[float, float], EquationPoint], p_critical: float) -> None:
        path = path_of(find(fluid.name, fluid.model))
        table = parse(read_text(path), path).section("saturation")
        self._point_at, self._T_min, self._p_critical = point_at, fluid.T_min, p_critical
        self._T_reducing, self._p_reducing = table.number("T_reducing_K"), table.number("p_reducing_Pa")
        self._T_critical, self._rho_critical = fluid.T_critical, table.number("rho_critical_mol_m3") * fluid.molar_mass
        self._terms = [
            list(zip(table.numbers(f"{side}_n"), table.numbers(f"{side}_t"), strict=True)) for side in ("bubble", "dew")
        ]
        self._T = (self._T_reducing * (1 - np.linspace(0.4, 0, _NODES) ** 2)).tolist()
        self._rising = [np.maximum.accumulate([self._pressure(T, Q) for T in self._T]) for Q in (0, 1)]
        self._p_low = self._pressure(self._temperature(table.number("bent_above") * fluid.p_critical, 0), 1)
        self._T_low = self._temperature(self._p_low, 0)

    def _pressure(self, T: float, Q: int) -> float:
        x = T / self._T_reducing
        return self._p_reducing * math.exp(sum(n * (1 - x) ** t for n, t in self._terms[Q]) / x) if x <= 1 else math.nan

    def _temperature(self, p: float, Q: int) -> float:
        """The lowest T at which the curve has this pressure, by the method of false position. NaN if there is none."""
        node = int(np.searchsorted(self._rising[Q], p))
        if not 0 < node < _NODES:
            return math.nan
        ends = [(T, self._pressure(T, Q) - p) for T in self._T[node - 1 : node + 1]]
        for _ in range(_MOST_STEPS):
            (low, below), (high, above) = ends
            T = low - below * (high - low) / (above - below)
            if abs(miss := self._pressure(T, Q) - p) <= _PRESSURE_TOLERANCE * p:
                break
            ends[miss > 0] = T, miss
        return T

    def covers(self, T: float, p: float) -> bool:
        """Tell whether a state lies so near the top of the dome that the two libraries may differ. It takes arrays."""
        is_high = (p > self._p_low) & (p < self._rising[0][-1])
        return is_high & (T > self._T_low) & (T < self._T_critical + _BEYOND_ENDS)

    def _saturated(self, T: float, p: float, Q: int) -> EquationPoint | None:
        """Each phase is approached from outside the dome, where Newton's method cannot pass its first root."""
        if math.isnan(T + p):
            return None
        dense = self._point_at(T, min(1.5 + 3 * math.sqrt(max(self._T_critical / T - 1, 0)), 3.6) * self._rho_critical)
        return (dense.moved_to(T, p / (dense.R * T)) if Q else dense).solve({"T": T, "p": p})

    def _as_if_pure(self, T: float) -> tuple[EquationPoint, EquationPoint] | None:
        """The liquid and the vapour that have this T, one pressure and one Gibbs energy, by Newton's method in p."""
        p = math.sqrt(self._pressure(T, 0) * self._pressure(T, 1))
        liquid, vapor = self._saturated(T, p, 0), self._saturated(T, p, 1)
        for _ in range(_MOST_STEPS):
            if not (liquid and vapor and liquid.rho > (1 + _DISTINCT_PHASES) * vapor.rho):
                break
            if abs(excess := vapor["g"] - liquid["g"]) < _EQUAL_GIBBS_ENERGIES * vapor.R * T:
                return liquid, vapor
            p -= excess / (1 / vapor.rho - 1 / liquid.rho)
            liquid, vapor = liquid.solve({"T": T, "p": p}), vapor.solve({"T": T, "p": p})
        return None

    def solve(self, inputs: dict[str, float], ours: Solution) -> Solution:
        """Return CoolProp's state for these inputs where it differs from ours, which is NaN if it was refused.

        A wet solution from here ends with the solutions of its liquid and its vapour.
        """
        T, p, Q = (inputs.get(name, math.nan) for name in ("T", "p", "Q"))
        if Q in (0, 1) and "T" in inputs:
            if T > self._T_low or self._T_min - _BEYOND_ENDS <= T < self._T_min:
                point = self._saturated(T, p := self._pressure(T, int(Q)), int(Q))
                return (T, p, 1 / point.rho, point["h"], point["s"], Q, Phase.TWO_PHASE) if point else ours
        elif inputs.keys() in ({"T", "rho"}, {"T", "s"}):
            if ours[5] >= 0 and (phases := self._as_if_pure(T)):
                return _between(*phases, "T", inputs) or ours
        elif p > self._p_low and (0 <= Q <= 1 or (p < self._p_critical and self.covers(*ours[:2]))):
            liquid, vapor = (self._saturated(self._temperature(p, end), p, end) for end in (0, 1))
            if liquid and vapor:
                return _between(liquid, vapor, "p", inputs) or ours
        return ours


def _between(liquid: EquationPoint, vapor: EquationPoint, held: str, inputs: dict[str, float]) -> Solution | None:
    """The state on the isobar or isotherm of two saturated phases: by the lever rule, or else beyond one of them."""
    (name,) = inputs.keys() - {held}
    Q = value = inputs[name]
    if name != "Q":
        low, high, here = (1 / x if name == "rho" else x for x in (liquid[name], vapor[name], value))
        Q = (here - low) / (high - low) if high > low else math.copysign(math.inf, here - low)

    def fields(point: EquationPoint, p: float) -> tuple[float, ...]:
        return inputs.get("T", point.T), inputs.get("p", p), 1 / point.rho, point["h"], point["s"]

    if 0 <= Q <= 1:
        ends = [fields(point, vapor["p"]) for point in (liquid, vapor)]
        mean = (low + Q * (high - low) for low, high in zip(*ends, strict=True))
        return *mean, Q, Phase.TWO_PHASE, *((*end, float(i), Phase.TWO_PHASE) for i, end in enumerate(ends))
    point, phase = (liquid.solve(inputs), Phase.LIQUID) if Q < 0 else (vapor.solve(inputs), Phase.GAS)
    return (*fields(point, point["p"]), math.nan, phase) if point else None
