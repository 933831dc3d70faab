"""The phase envelope, the melting line and the small record classes of CoolProp's `AbstractState`."""

import contextlib
import math
from typing import Any

import numpy as np

from .._api.fluid import Fluid
from .._api.substance import engine_of, is_flashed_directly, limits_of
from .._base.errors import StateError
from .._base.once import once
from ._flash.one_phase import coexisting
from ._names import mole_fractions

_POINTS = 100  # on each branch
_LOWEST_PRESSURE = 100.0  # Pa, where CoolProp starts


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
    """A record that CoolProp.Plots fills in."""

    T = p = rhomolar = hmolar = smolar = math.inf
    stable = False


def _of_new_phase(name: str, power: int) -> Any:
    """Make the attribute for a molar property of the incipient phase. `power` is that of the molar mass."""
    return once(lambda self: [values.get(name, math.nan) * M**power for values, M in self._new_phases])


class PhaseEnvelopeData:
    """Points that go up the dew line and then down the bubble line.

    As in CoolProp, `vap` and y describe the bulk phase, and `liq` and x describe the incipient phase, on both lines.
    """

    def __init__(self, fluid: Fluid | None = None) -> None:
        self._states = []
        if fluid:
            limits = limits_of(fluid)
            is_direct = is_flashed_directly(fluid)  # then either line may have gaps, or be missing
            p_cold = limits.p_sat_min if is_direct else fluid.props("p", T=fluid.T_min, Q=0.0)
            lowest = max(_LOWEST_PRESSURE, 1.001 * p_cold)
            rising = limits.p_dome * (lowest / limits.p_dome) ** (np.linspace(1, 0, _POINTS + 1)[:-1] ** 2)
            inputs = [(p, Q) for Q, branch in ((1, rising), (0, rising[::-1])) for p in branch]
            found = (fluid.state(p=p, Q=Q, errors="nan" if is_direct else None) for p, Q in inputs)
            self._states = [state for state in found if not state.status]
        states, M = self._states, fluid.molar_mass if fluid else math.nan
        self.T, self.p, self.Q = ([getattr(state, name) for state in states] for name in ("T", "p", "Q"))
        self.lnT, self.lnp = np.log(self.T).tolist(), np.log(self.p).tolist()
        self.rhomolar_vap = [state.rho / M for state in states]
        self.hmolar_vap, self.smolar_vap = [state.h * M for state in states], [state.s * M for state in states]

    @once
    def _new_phases(self) -> list[tuple[dict[str, float], float]]:
        found = [(dict[str, float](), math.nan)] * len(self._states)
        for i, state in enumerate(self._states):
            if state.fluid.model != "mixture":
                other = state.fluid.state(p=state.p, Q=1 - state.Q)
                found[i] = {"rho": other.rho, "h": other.h, "s": other.s}, state.fluid.molar_mass
                continue
            with contextlib.suppress(StateError):
                found[i] = coexisting(state, int(1 - state.Q))
        return found

    rhomolar_liq, hmolar_liq, smolar_liq = _of_new_phase("rho", -1), _of_new_phase("h", 1), _of_new_phase("s", 1)

    def _fractions(self, bulk: bool) -> list[list[float]]:
        shares = (state.phase_compositions()[(state.Q == 1) == bulk] for state in self._states)
        return np.transpose([mole_fractions(x) for x in shares]).tolist()

    x = once(lambda self: self._fractions(False))
    y = once(lambda self: self._fractions(True))
    K = once(lambda self: np.divide(self.y, self.x).tolist())
