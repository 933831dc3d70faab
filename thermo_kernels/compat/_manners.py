"""One fluid with CoolProp's manners: what it refuses, how far it extrapolates, and what an imposed phase does."""

import collections
import functools
import math
import numbers
import sys
import warnings
from collections.abc import Callable
from typing import Any

from .._api.fluid import Fluid
from .._api.state import State
from .._api.substance import check_name, engine_of
from .._base.codes import Phase, Status
from .._base.errors import StateError
from .._base.once import once
from .._base.quantities import QUANTITIES, Group
from .._runtime.engine import SOLUTION
from .._runtime.shortcuts.registry import read_out_function
from ._enums import KEYS_OF, phases
from ._keys import CONSTANTS, FROM_STATE, Key, input_keys, output_key
from ._names import facts_of, widest
from ._one_phase import metastable
from ._quality import molar_quality, only_scaled, our_inputs

Solution = tuple[Any, ...]
"""It starts with the fields of SOLUTION."""
Shortcut = Callable[[Any, Any], Solution | None]
"""From two inputs; None for whatever is unusual, which `Manners.solve` then handles."""

SATURATION_BAND = 1e-6  # relative, in pressure: where CoolProp refuses (p,T)
FREE = phases.iphase_not_imposed
_RATINGS = ("GWP20", "GWP100", "GWP500", "ODP")
_SIDES = dict.fromkeys((phases.iphase_gas, phases.iphase_supercritical_gas), Phase.GAS)
_SIDES |= dict.fromkeys((phases.iphase_liquid, phases.iphase_supercritical_liquid), Phase.LIQUID)
_WITH_SUPERHEAT = (*SOLUTION, "superheat")
_warned: set[str] = set()
REFERENCES: dict[Fluid, str | None] = {}
"""As `set_reference_state` has left them."""


def refuse_saturation(fluid: Fluid, p: float, T: float, remedy: str) -> None:
    """There p and T fix no state. Programs learn so from the error, and then pick the end that they need."""
    if all(abs(fluid.props("p", T=T, Q=Q, errors="nan") - p) < SATURATION_BAND * p for Q in (0.0, 1.0)):
        raise StateError(
            f"{fluid.name} at p = {p:.8g} Pa and T = {T:.8g} K is on the saturation line, where these two do not fix a "
            f"state. {remedy}",
            Status.UNDERDETERMINED,
        )


def wet(values: Solution) -> Solution:
    if math.isnan(values[5]):
        raise ValueError("this needs a two-phase or saturated state; give Q as one of the inputs")
    return values


def is_constant(key: str) -> bool:
    return key in CONSTANTS or key in _RATINGS


def is_quiet(name: str) -> bool:
    """Whether it is NaN inside the dome, and no error. CoolProp gives some number there, so programs read it."""
    return name in QUANTITIES and QUANTITIES[name].group in (Group.RESPONSE, Group.CURVATURE) and name != "a"


class Manners:
    def __init__(self, stated: Fluid, reference: str | None) -> None:
        self.stated, self.fluid = stated, widest(stated, reference)
        self.constant = functools.cache(self._constant)
        self.reader = functools.cache(self._reader)
        self.shortcuts: dict[int, dict[int, Shortcut]] = collections.defaultdict(dict)
        """By imposed phase and input pair, as `AbstractState` meets them."""

    @once
    def rounded_ends(self) -> dict[float, float]:
        """T at the pressures that CoolProp stores for the ends of the dome, which may miss it by their rounding."""
        figures, stated = facts_of(self.stated).get("figures", {}), self.stated
        ends = {"p_triple": stated.T_min, "p_critical": stated.T_critical}
        return {figures[key]: T for key, T in ends.items() if key in figures}

    def _constant(self, key: str) -> float:
        for stored, figure in facts_of(self.stated).get("figures", {}).items():
            if CONSTANTS.get(stored, stored) == CONSTANTS.get(key, key):
                return figure
        if key not in CONSTANTS:
            raise ValueError(f"{key!r} is not a constant that is known for {self.stated.name}")
        return float(CONSTANTS[key](self.stated))

    def _reader(self, key: str) -> Callable[[Solution], float]:
        if is_constant(key):
            return lambda _: self.constant(key)
        fluid, (name, power) = self.fluid, output_key(key)
        scale = fluid.molar_mass**power
        if name == "Q" and fluid.model == "mixture":
            return lambda values: molar_quality(self.state(values)) if values[5] >= 0 else -1.0
        if name == "Q":
            return lambda values: values[5] if values[5] >= 0 else -1.0
        if name == "Qmass":
            return lambda values: wet(values)[5]
        if name in FROM_STATE:
            return lambda values: scale * float(FROM_STATE[name](self.state(values)))
        if name == "rho":
            return lambda values: scale / values[2]
        if name in SOLUTION:
            index = SOLUTION.index(name)
            return lambda values: scale * values[index]
        check_name(fluid, name)
        read_out = functools.partial(read_out_function(), engine_of(fluid).linked(False).request(None, (name,)))
        if name == "cv":  # inside the dome CoolProp's is that of the fluid if it stayed one phase
            return lambda values: (
                scale * read_out((*values[:5], math.nan, Phase.GAS) if 0 < values[5] < 1 else values)[0]
            )

        def read(values: Solution) -> float:
            (value,) = read_out(values)
            if value != value and not is_quiet(name):
                where = f"Q = {values[5]:.6g}" if values[5] >= 0 else "outside the dome"
                at = f"T = {values[0]:.8g} K and p = {values[1]:.8g} Pa ({where})"
                raise StateError(f"{key} of {fluid.name} is not defined at {at}", Status.OK)
            return scale * value

        return read

    def state(self, values: Solution) -> State[float]:
        return State(self.fluid, values[: len(SOLUTION)])

    def heeds(self, keys: tuple[Key, Key], imposed: int) -> bool:
        """With any other pair, CoolProp finds the equilibrium whatever phase is imposed."""
        pairs = ({"T", "p"}, {"T", "rho"}, *(({"p", "h"}, {"p", "s"}) if self.fluid.model == "mixture" else ()))
        return imposed not in (FREE, phases.iphase_twophase) and {key.name for key in keys} in pairs

    def shortcut(self, keys: tuple[Key, Key], imposed: int) -> Shortcut | None:
        must_be_wet = imposed == phases.iphase_twophase and {key.name for key in keys} == {"T", "p"}
        if must_be_wet or not only_scaled(self.fluid, keys):
            return None
        props: Any = self.fluid.props
        coldest, hottest = self.stated.T_min, self.stated.T_max
        (x, x_scale), (y, y_scale) = ((name, self.fluid.molar_mass**-power) for name, power in keys)
        side = _SIDES.get(imposed) if self.heeds(keys, imposed) else None

        def by_pT(p: Any, T: Any) -> Solution | None:
            values = props(_WITH_SUPERHEAT, p=p, T=T, errors="nan")
            # A band of 1e-6 in p is narrower than that in T.
            if type(T := values[0]) is float and coldest <= T <= hottest and not abs(values[7]) < SATURATION_BAND * T:
                return values if side is None or values[6] is side else None
            return None

        def by_hp(h: Any, p: Any) -> Solution | None:
            values = props(SOLUTION, p=p, h=h, errors="nan")
            return values if type(T := values[0]) is float and coldest <= T <= hottest else None

        def by_others(a: Any, b: Any) -> Solution | None:
            values = props(SOLUTION, errors="nan", **{x: a * x_scale, y: b * y_scale})
            usual = type(T := values[0]) is float and coldest <= T <= hottest
            return values if usual and (side is None or values[6] is side) else None

        if {x, y} == {"p", "T"}:
            return by_pT if x == "p" else lambda T, p: by_pT(p, T)
        return by_hp if keys == (("h", 0), ("p", 0)) and side is None else by_others

    def solve(self, keys: tuple[Key, Key], a: Any, b: Any, imposed: int) -> Solution:
        if not all(isinstance(x, numbers.Real) or getattr(x, "shape", None) == () for x in (a, b)):
            raise TypeError(f"the two inputs must be numbers, not {a!r} and {b!r}")
        fluid, inputs = self.fluid, our_inputs(self.fluid, keys, (float(a), float(b)))
        values, pair = fluid.props(SOLUTION, errors="nan", **inputs), inputs.keys()
        if math.isnan(values[0]):
            if inputs.get("p") in self.rounded_ends:
                inputs["p"] = fluid.props("p", T=self.rounded_ends[inputs["p"]], Q=inputs.get("Q", 1.0))
            state = fluid.state(errors="raise", **inputs)
            values = tuple(getattr(state, name) for name in SOLUTION)
        side, phase = _SIDES.get(imposed), values[6]
        if pair == {"T", "p"} and side is None:
            refuse_saturation(fluid, inputs["p"], inputs["T"], "Give Q in place of one of them, or impose a phase.")
            if imposed == phases.iphase_twophase and phase != Phase.TWO_PHASE:
                raise StateError(f"{fluid.name} is not two-phase at p = {values[1]:.8g} Pa and T = {values[0]:.8g} K")
        has_other_side = phase == Phase.TWO_PHASE or values[0] < fluid.T_critical
        if side is not None and phase != side and self.heeds(keys, imposed) and has_other_side:
            values = metastable(fluid, side, inputs)
        if values[0] > self.stated.T_max or (values[0] < self.stated.T_min and phase == Phase.GAS):
            self.warn_of_extrapolation()
        return values

    def warn_of_extrapolation(self) -> None:
        if (stated := self.stated).name in _warned:
            return
        _warned.add(stated.name)
        level, frame = 1, sys._getframe()
        while frame.f_back and frame.f_globals.get("__package__") == __package__:
            level, frame = level + 1, frame.f_back
        span = f"{stated.T_min:g} to {stated.T_max:g} K"
        warnings.warn(f"{stated.name} is extrapolated beyond the range of its equation, {span}", stacklevel=level)


manners_on = functools.lru_cache(maxsize=256)(Manners)


def manners_of(stated: Fluid) -> Manners:
    return manners_on(stated, REFERENCES.get(stated))


def keys_of_pair(pair: int) -> tuple[Key, Key]:
    if pair not in KEYS_OF:
        raise (ValueError if pair == 0 else TypeError)(f"{pair!r} is not an input pair, such as PT_INPUTS")
    return input_keys(*KEYS_OF[pair])
