"""A fluid back end for TESPy: `set_attr(fluid={"R13B1": 1}, fluid_engines={"R13B1": ThermoKernelsWrapper})`."""

import functools as _functools
import math as _math
import os as _os
from typing import Any

from .._api.catalog import fluid as _fluid
from .._api.catalog import load_fluid as _load_fluid
from .._api.coolants.coolant import coolant as _coolant
from .._base.codes import Phase as _Phase
from .._base.errors import UnsupportedPropertyError as _UnsupportedPropertyError
from .._base.extras import require as _require
from .._loading.reference_states import reference_name as _reference_name
from ._coolants.names import COOLANT_BACKENDS as _COOLANT_BACKENDS
from ._flash.coolprop_fluid import refuse_saturation as _refuse_saturation
from ._names import EXACT_BACKENDS as _EXACT_BACKENDS
from ._names import extract_fractions as _extract_fractions
from ._names import mixed as _mixed
from ._names import with_widest_range as _with_widest_range

__all__ = ["ThermoKernelsWrapper"]

_wrappers = _require("tespy.tools.fluid_properties.wrappers")
_FluidComposition = _require("tespy.tools.data_containers").FluidComposition
_ALIASES = _require("tespy.tools.global_vars").FLUID_ALIASES

_OWN_ENGINES_REACH = 1.45  # times T_max
_LOWEST_P_OF_COOLANTS = 100.0  # Pa, as in TESPy's own engine


def _as_tespy_spells_it(name: str) -> Any:
    """Return the fluid for TESPy's name. A mixture is written 'R32[0.689]&R1234yf[0.311]|mass', or with '|molar'."""
    recipe, _, basis = name.partition("|")
    if "&" in recipe and basis not in ("mass", "molar"):
        raise ValueError(f"the mixture {name!r} must end in '|mass' or '|molar'")
    return _mixed(*_extract_fractions(recipe), "mass" if basis == "mass" else "mole")


def _method(output: str, first: str, second: str) -> Any:
    """Make the method for one property. A bad state raises a ValueError, which TESPy catches to find its bounds."""

    def method(self: Any, a: float, b: float) -> float:
        if self._is_coolant and "Q" in (first, second) and "T" not in (first, second):
            raise ValueError(f"the coolant {self._fluid.name} has no saturated state at a given pressure")
        if (first, second) == ("p", "T") and not self._is_coolant:
            _refuse_saturation(self._fluid, a, b, "Give the vapour fraction x in place of one of them.")
        try:
            return self._fluid.props(output, **{first: a, second: b}, errors="raise")
        except _UnsupportedPropertyError as error:
            raise NotImplementedError(str(error)) from None

    return method


# TESPy knows a fuel by its other names, such as CH4, only under a subclass of its own engine. No state of that is used.
@_wrappers.wrapper_registry
class ThermoKernelsWrapper(_wrappers.CoolPropWrapper):  # type: ignore[name-defined]
    """A fluid engine for TESPy.

    It uses the Helmholtz model if there is one, or the model that is named as the back end, as in
    'talcott1977::R22'. A coolant is 'INCOMP::MEG[0.3]|mass' or 'INCOMP::T66'.

    `fluid_wrapper_kwargs` may give `reference`, and `fluid_file` for a fluid of your own.
    """

    def __init__(
        self, fluid: str, back_end: str | None = None, reference: str | None = None, fluid_file: str | None = None
    ) -> None:
        _wrappers.FluidPropertyWrapper.__init__(self, fluid, back_end)
        self._fluid_file = _os.path.abspath(fluid_file) if fluid_file else None
        self._is_coolant = back_end in _COOLANT_BACKENDS
        if self._is_coolant:
            name, _, basis = fluid.partition("|")
            self._fluid: Any = _coolant(name, basis=basis or None)
            self._T_min, self._T_max, self._T_crit = self._fluid.T_min, self._fluid.T_max, _math.inf
            self._p_min, self._p_max, self._p_crit = _LOWEST_P_OF_COOLANTS, self._fluid.p_max, self._fluid.p_max
            self._molar_mass = 1.0  # as TESPy's own engine has it
            return
        if self._fluid_file:
            stated = _load_fluid(self._fluid_file, reference)
        elif back_end not in (None, *_EXACT_BACKENDS):
            stated = _fluid(fluid, back_end, reference)
        else:
            stated = _as_tespy_spells_it(fluid)
        self._fluid = _with_widest_range(stated, _reference_name(reference) or stated.reference)
        self._T_min, self._T_crit = stated.T_min, stated.T_critical
        self._T_max = min(_OWN_ENGINES_REACH * stated.T_max, self._fluid.T_max)
        self._p_min, self._p_max, self._p_crit = self.p_bubble(self._T_min), stated.p_max, stated.p_critical
        self._molar_mass = stated.molar_mass
        if self._fluid.name == "Water":  # TESPy lets water condense out of a gas only under a name that it knows
            _ALIASES.get_fluid("H2O").add(fluid)

    T_ph, T_ps = _method("T", "p", "h"), _method("T", "p", "s")
    h_pT, h_ps, h_pQ, h_QT = (
        _method("h", "p", "T"),
        _method("h", "p", "s"),
        _method("h", "p", "Q"),
        _method("h", "Q", "T"),
    )
    s_ph, s_pT, s_QT = _method("s", "p", "h"), _method("s", "p", "T"), _method("s", "Q", "T")
    d_ph, d_pT, d_QT = _method("rho", "p", "h"), _method("rho", "p", "T"), _method("rho", "Q", "T")
    p_sat_TQ, _T_pQ = _method("p", "T", "Q"), _method("T", "p", "Q")
    viscosity_ph, viscosity_pT, viscosity_pQ = _method("mu", "p", "h"), _method("mu", "p", "T"), _method("mu", "p", "Q")
    conductivity_ph, conductivity_pT = _method("k", "p", "h"), _method("k", "p", "T")

    def isentropic(self, p_1: float, h_1: float, p_2: float) -> float:
        return self.h_ps(p_2, self.s_ph(p_1, h_1))

    def get_T_max(self, p: float) -> float:
        return self._T_max

    def _is_below_T_critical(self, T: float) -> bool:
        return T < self._T_crit

    def T_dew(self, p: float) -> float:
        return self._T_pQ(p, 1.0)

    def T_bubble(self, p: float) -> float:
        return self._T_pQ(p, 0.0)

    def p_dew(self, T: float) -> float:
        return self.p_sat_TQ(T, 1.0)

    def p_bubble(self, T: float) -> float:
        return self.p_sat_TQ(T, 0.0)

    T_sat, p_sat = T_bubble, p_bubble

    def Q_ph(self, p: float, h: float) -> float:
        state = self._fluid.state(p=p, h=h)
        if p > self._p_crit:
            return -1.0  # as TESPy's own engine answers
        return state.Q if state.phase == _Phase.TWO_PHASE else float(state.phase != _Phase.LIQUID)

    def phase_ph(self, p: float, h: float) -> str:
        return ("g", "sc", "tp", "l")[self._fluid.state(p=p, h=h).phase]


def _with_our_options(serialize: Any) -> Any:
    """Extend TESPy's export by `wrapper_kwargs`.

    TESPy reads them from an export but does not write them, so it would load a different fluid.
    """

    @_functools.wraps(serialize)
    def serialize_with_options(composition: Any, *arguments: Any, **keywords: Any) -> Any:
        export = serialize(composition, *arguments, **keywords)
        for name, options in composition.wrapper_kwargs.items():
            if issubclass(composition.engine.get(name, object), ThermoKernelsWrapper):
                saved = export.setdefault("wrapper_kwargs", {})[name] = dict(options)
                if path := options.get("fluid_file"):
                    loaded = getattr(composition.wrapper.get(name), "_fluid_file", None)
                    saved["fluid_file"] = loaded or _os.path.abspath(path)
        return export

    return serialize_with_options


_FluidComposition._serialize = _with_our_options(_FluidComposition._serialize)
