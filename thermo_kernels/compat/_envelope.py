"""The phase envelope, the melting line and the small record classes of CoolProp's `AbstractState`."""

import contextlib
import math
from typing import Any

import numpy as np

from .._api.fluid import Fluid
from .._api.substance import engine_of
from .._base.once import once
from .._runtime.engine import SOLUTION
from ._flash.coolprop_fluid import coolprop_fluid
from ._flash.substance import Solution, Substance
from ._names import on_reference


def on_melting_line(fluid: Fluid, given: str, value: float) -> float:
    """Return the melting temperature at the given 'P', or the melting pressure at the given 'T'.

    The result lies just inside the fluid's range, so that a state there is not refused.
    """
    model = engine_of(fluid).model
    T, p = [fluid.T_min], [model.p_sat_min]
    for curve, order in ((model.ice_line, -1), (model.melting_line, 1)):
        if curve:
            T += curve.edges[::order].tolist()
            p += curve(curve.edges)[0][::order].tolist()
    corners = np.array([T, p])[:, np.r_[True, np.maximum.accumulate(p)[:-1] < p[1:]]]
    known, wanted = corners[::-1] if given == "P" else corners
    for i in np.flatnonzero((known[:-1] - value) * (known[1:] - value) <= 0)[:1]:
        share = (value - known[i]) / (known[i + 1] - known[i]) if value != known[i] else 0.0
        inward = 1e-12 if given == "P" or wanted[i + 1] > wanted[i] > 0 > known[i + 1] - known[i] else -1e-12
        return float(wanted[i] + share * (wanted[i + 1] - wanted[i])) * (1 + inward)
    raise ValueError(f"the melting line of {fluid.name} spans {given} = {known.min():.6g} to {known.max():.6g}")


class GuessesStructure:
    """The guesses for `update_with_guesses`. Only `T` and `rhomolar` are used."""

    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        self.T = self.p = self.rhomolar = self.hmolar = self.smolar = self.rhomolar_liq = self.rhomolar_vap = math.inf
        self.x: list[float] = []
        self.y: list[float] = []


class CriticalState:
    """A critical point, as `all_critical_points` gives it. CoolProp.Plots also fills one in."""

    T = p = rhomolar = hmolar = smolar = math.inf
    stable = False


def _of_new_phase(key: str) -> Any:
    """Make the attribute for a property of the incipient phase."""
    return once(lambda self: [phase.readers[key](values) for phase, values in self._new_phases])


class PhaseEnvelopeData:
    """Points that go up the dew line and then down the bubble line.

    As in CoolProp, `vap` and y describe the bulk phase, and `liq` and x describe the incipient phase, on both lines.
    That phase is NaN where it is not found, as at the critical point.
    """

    def __init__(self, substance: Substance | None = None) -> None:
        self._substance: Any = substance
        self._solutions = substance.envelope() if substance else []

        def column(key: str) -> list[float]:
            return [self._substance.readers[key](values) for values in self._solutions]

        self.T, self.p, self.Q = column("T"), column("P"), column("Q")
        self.lnT, self.lnp = np.log(self.T).tolist(), np.log(self.p).tolist()
        self.rhomolar_vap, self.hmolar_vap, self.smolar_vap = column("Dmolar"), column("Hmolar"), column("Smolar")

    @once
    def _new_phases(self) -> list[tuple[Substance, Solution]]:
        found = [(self._substance, (math.nan,) * 7)] * len(self._solutions)
        for i, values in enumerate(self._solutions):
            with contextlib.suppress(ValueError):
                found[i] = self._substance.saturated(values, int(1 - values[5]))
        return found

    rhomolar_liq, hmolar_liq, smolar_liq = _of_new_phase("Dmolar"), _of_new_phase("Hmolar"), _of_new_phase("Smolar")

    @once
    def x(self) -> list[list[float]]:
        rows = [[x + 0 * values[0] for x in phase.mole_fractions().values()] for phase, values in self._new_phases]
        return np.transpose(rows).tolist()

    @once
    def y(self) -> list[list[float]]:
        return [[x] * len(self.T) for x in self._substance.mole_fractions().values()] if self.T else []

    @once
    def K(self) -> list[list[float]]:
        with np.errstate(invalid="ignore"):  # for a component that is absent
            return np.divide(self.y, self.x).tolist()

    def __getstate__(self) -> dict[str, Any]:
        names = "T p Q lnT lnp x y K rhomolar_vap hmolar_vap smolar_vap rhomolar_liq hmolar_liq smolar_liq"
        return {name: getattr(self, name) for name in names.split()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "_states" in state:  # a pickle of an earlier release holds the `State` of each point
            states, self._substance = state["_states"], None
            self._solutions = [tuple(getattr(one, name) for name in SOLUTION) for one in states]
            if states:
                self._substance = coolprop_fluid(on_reference(states[0].fluid, None), ())
