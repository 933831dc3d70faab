"""A fluid back end for TESPy: `set_attr(fluid={"R13B1": 1}, fluid_engines={"R13B1": ThermoKernelsWrapper})`."""

from typing import Any

from .._api.catalog import fluid as _fluid
from .._api.catalog import load_fluid as _load_fluid
from .._base.codes import Phase as _Phase
from .._base.errors import UnsupportedPropertyError as _UnsupportedPropertyError
from .._base.extras import require as _require
from ._names import most_accurate as _most_accurate

__all__ = ["ThermoKernelsWrapper"]

_wrappers = _require("tespy.tools.fluid_properties.wrappers")


def _method(output: str, first: str, second: str) -> Any:
    """TESPy finds its bounds by catching ValueError, which is what a bad scalar state raises."""

    def method(self: Any, a: float, b: float) -> float:
        try:
            return self._fluid.props(output, **{first: a, second: b})
        except _UnsupportedPropertyError as error:
            raise NotImplementedError(str(error)) from None

    return method


@_wrappers.wrapper_registry
class ThermoKernelsWrapper(_wrappers.FluidPropertyWrapper):  # type: ignore[name-defined]
    """It uses the Helmholtz model wherever there is one, or the model named as the back end, as in 'talcott1977::R22'.

    `fluid_wrapper_kwargs` may give `reference`, and `fluid_file` for a fluid of your own.
    """

    def __init__(
        self, fluid: str, back_end: str | None = None, reference: str | None = None, fluid_file: str | None = None
    ) -> None:
        super().__init__(fluid, back_end)
        if fluid_file:
            self._fluid = _load_fluid(fluid_file, reference)
        else:
            model = _most_accurate(fluid).model if back_end in (None, "HEOS") else back_end
            self._fluid = _fluid(fluid, model, reference)
        self._T_min, self._T_max, self._T_crit = self._fluid.T_min, self._fluid.T_max, self._fluid.T_critical
        self._p_min, self._p_max, self._p_crit = self.p_bubble(self._T_min), self._fluid.p_max, self._fluid.p_critical
        self._molar_mass = self._fluid.molar_mass

    T_ph, T_ps = _method("T", "p", "h"), _method("T", "p", "s")
    h_pT, h_ps, h_pQ, h_QT = (
        _method("h", "p", "T"),
        _method("h", "p", "s"),
        _method("h", "p", "Q"),
        _method("h", "Q", "T"),
    )
    s_ph, s_pT, s_QT = _method("s", "p", "h"), _method("s", "p", "T"), _method("s", "Q", "T")
    d_ph, d_pT, d_QT = _method("rho", "p", "h"), _method("rho", "p", "T"), _method("rho", "Q", "T")
    p_sat_TQ = _method("p", "T", "Q")
    viscosity_ph, viscosity_pT, viscosity_pQ = _method("mu", "p", "h"), _method("mu", "p", "T"), _method("mu", "p", "Q")
    conductivity_ph, conductivity_pT = _method("k", "p", "h"), _method("k", "p", "T")

    def isentropic(self, p_1: float, h_1: float, p_2: float) -> float:
        return self.h_ps(p_2, self.s_ph(p_1, h_1))

    def _is_below_T_critical(self, T: float) -> bool:
        return T < self._T_crit

    def T_dew(self, p: float) -> float:
        return self._fluid.props("T", p=p, Q=1.0)

    def T_bubble(self, p: float) -> float:
        return self._fluid.props("T", p=p, Q=0.0)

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
