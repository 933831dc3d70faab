"""The fast ways from two of CoolProp's inputs to the usual states of a `Fluid`, metastable ones included."""

import math
from typing import Any

from ..._api.fluid import Fluid
from ..._api.substance import engine_of
from ..._base.codes import Phase
from ..._runtime.engine import SOLUTION
from .._keys import Key
from .fluid_outputs import NEAR_CRITICAL, SATURATION_BAND, FluidOutputs
from .substance import Shortcut, Solution

_ON_THE_LINE = 1e-10  # relative; the saturated state itself is then the answer
_WITH_SUPERHEAT = (*SOLUTION, "superheat")
_PLACES = {"T": 0, "p": 1, "h": 3, "s": 4}
_GAS, _WET = Phase.GAS, Phase.TWO_PHASE


def is_on_side(values: Solution, side: Phase, T_critical: float) -> bool:
    """Tell whether a stable state is the imposed gas or liquid. Above the critical temperature it is both."""
    return values[6] is side or (values[6] is not _WET and values[0] >= T_critical)


def metastable(fluid: Fluid, side: Phase, inputs: dict[str, Any]) -> Solution | None:
    """Return the gas or the liquid past its saturation line, or None if there is none. One input must be T or p.

    A state on the line is the saturated one. Programs often ask for that, and it needs no spinodal.
    """
    props: Any = fluid.props
    Q = 1.0 if side is _GAS else 0.0
    held = "T" if "T" in inputs else "p"
    (other,) = inputs.keys() - {held}
    saturated = props(SOLUTION, Q=Q, errors="nan", **{held: inputs[held]})
    if other in _PLACES and math.isclose(saturated[_PLACES[other]], inputs[other], rel_tol=_ON_THE_LINE):
        return inputs.get("T", saturated[0]), inputs.get("p", saturated[1]), *saturated[2:5], math.nan, side
    if side is not _GAS and not engine_of(fluid).model.boundary.liquid_is_on_equation:
        return None
    values = props(SOLUTION, phase="gas" if side is _GAS else "liquid", errors="nan", **inputs)
    return None if math.isnan(values[0]) else values


def _extrapolated(substance: FluidOutputs, inputs: dict[str, Any]) -> Solution | None:
    """The state above the stated temperatures, as far as the kernels go. Programs with flue gases ask for many."""
    values = substance.extended.props(SOLUTION, errors="nan", **inputs)
    if type(T := values[0]) is not float or T != T:
        return None
    substance.warn_of_extrapolation()
    return values


def to_equilibrium(substance: FluidOutputs, keys: tuple[Key, Key]) -> Shortcut:
    props: Any = substance.fluid.props
    coldest, hottest, T_critical = substance.stated.T_min, substance.stated.T_max, substance.constants["Tcrit"]
    (x, x_scale), (y, y_scale) = ((name, substance.molar_mass**-power) for name, power in keys)
    below_critical, above_critical = T_critical * (1 - NEAR_CRITICAL), T_critical * (1 + NEAR_CRITICAL)

    def by_pT(p: Any, T: Any) -> Solution | None:
        if type(T) is float and T > hottest:
            return _extrapolated(substance, {"p": p, "T": T})
        values = props(_WITH_SUPERHEAT, p=p, T=T, errors="nan")
        # A band of 1e-6 in p is narrower than that in T.
        if type(T := values[0]) is float and coldest <= T <= hottest and not abs(values[7]) < SATURATION_BAND * T:
            return None if below_critical < T < above_critical else values
        return None

    def by_hp(h: Any, p: Any) -> Solution | None:
        values = props(SOLUTION, p=p, h=h, errors="nan")
        return values if type(T := values[0]) is float and coldest <= T <= hottest else None

    def by_others(a: Any, b: Any) -> Solution | None:
        values = props(SOLUTION, errors="nan", **{x: a * x_scale, y: b * y_scale})
        return values if type(T := values[0]) is float and coldest <= T <= hottest else None

    if {x, y} == {"p", "T"}:
        return by_pT if x == "p" else lambda T, p: by_pT(p, T)
    return by_hp if keys == (("h", 0), ("p", 0)) else by_others


def to_imposed_phase(substance: FluidOutputs, keys: tuple[Key, Key], side: Phase) -> Shortcut:
    """The stable state comes first, because the first metastable one has to trace the spinodal."""
    fluid: Any = substance.fluid
    coldest, hottest, T_critical = substance.stated.T_min, substance.stated.T_max, substance.constants["Tcrit"]
    (x, x_scale), (y, y_scale) = ((name, substance.molar_mass**-power) for name, power in keys)
    below_critical, above_critical = T_critical * (1 - NEAR_CRITICAL), T_critical * (1 + NEAR_CRITICAL)
    props, Q, name = fluid.props, float(side is _GAS), side.name.lower()
    has_branch = side is _GAS or substance.has_both_phases

    def by_pT(p: Any, T: Any) -> Solution | None:
        values = props(SOLUTION, p=p, T=T, errors="nan")
        if type(T := values[0]) is not float or not coldest <= T <= hottest or below_critical < T < above_critical:
            return None
        if values[6] is side or (T > T_critical and values[6] is not _WET):
            return values
        if not has_branch or abs(props("p", T=T, Q=Q, errors="nan") - p) <= _ON_THE_LINE * p:
            return metastable(fluid, side, {"T": T, "p": values[1]})
        values = props(SOLUTION, p=p, T=T, phase=name, errors="nan")
        return values if values[0] == T else None

    def by_others(a: Any, b: Any) -> Solution | None:
        inputs = {x: a * x_scale, y: b * y_scale}
        values = props(SOLUTION, errors="nan", **inputs)
        if type(T := values[0]) is not float or not coldest <= T <= hottest:
            return None
        return values if is_on_side(values, side, T_critical) else metastable(fluid, side, inputs)

    if {x, y} == {"p", "T"}:
        return by_pT if x == "p" else lambda T, p: by_pT(p, T)
    return by_others


def to_one_phase_at_density(substance: FluidOutputs, keys: tuple[Key, Key], imposed: int) -> Shortcut:
    """T and the density with any imposed phase give the equation's own point, which needs no search."""
    props: Any = substance.fluid.props
    coldest, hottest, one_phase_at = substance.stated.T_min, substance.stated.T_max, substance.one_phase_at
    (scale,) = (substance.molar_mass**-power for name, power in keys if name == "rho")

    def by_density(rho: Any, T: Any) -> Solution | None:
        values = props(SOLUTION, T=T, rho=(rho := rho * scale), errors="nan")
        if type(T := values[0]) is not float or not coldest <= T <= hottest:
            return None
        return one_phase_at(T, float(rho), imposed) if values[6] is _WET else values

    return by_density if keys[0].name == "rho" else lambda T, rho: by_density(rho, T)
