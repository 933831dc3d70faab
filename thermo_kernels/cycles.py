"""Vapour-compression and Rankine cycles. Every argument broadcasts, so a design sweep is one call.

Units are mass-based SI; work and heat are per kilogram of fluid, and positive in their usual directions. `errors` works
as in `Fluid.state`.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ._api.catalog import as_fluid
from ._api.fluid import Fluid
from ._api.state import State
from ._api.substance import explain_state, limits_of
from ._base.codes import Phase, Status
from ._runtime.arrays import Array
from ._runtime.calls import Call, Errors, fault_where, first_fault

__all__ = ["RankineCycle", "VaporCompressionCycle", "rankine", "vapor_compression"]


@dataclass(frozen=True, eq=False)
class _Cycle:
    fluid: Fluid
    _corners: tuple[tuple[Any, Any], ...] = field(repr=False)
    status: Any

    @cached_property
    def states(self) -> tuple[State, ...]:
        """The four states in the order of flow, from the inlet of the compressor or pump. Computed when first read."""
        return tuple(self.fluid.state(p=p, h=h, errors="nan") for p, h in self._corners)


@dataclass(frozen=True, eq=False)
class VaporCompressionCycle(_Cycle):
    cop: Any
    """heat_in / work."""
    work: Any
    heat_in: Any
    heat_out: Any
    T_discharge: Any
    volumetric_capacity: Any
    """Refrigeration per cubic metre drawn into the compressor, J/m3."""

    @property
    def cop_heating(self) -> Any:
        return self.cop + 1


@dataclass(frozen=True, eq=False)
class RankineCycle(_Cycle):
    efficiency: Any
    net_work: Any
    turbine_work: Any
    pump_work: Any
    heat_in: Any
    heat_out: Any


class _Fault(NamedTuple):
    status: Array
    words: str
    """The reason, or the place of a flash"""
    inputs: dict[str, Any] | None = None
    """with these inputs."""


class _Design:
    """The flashes and checks of a sweep, in order, so that each bad design is blamed on its first fault."""

    def __init__(self, fluid: Fluid | str, arguments: dict[str, Any], errors: Errors) -> None:
        self.fluid, self._call = as_fluid(fluid), Call(arguments, errors)
        self.inputs = {name: np.asarray(value, float) for name, value in self._call.inputs.items()}
        self._faults: list[_Fault] = []
        for name, value in self.inputs.items():
            self.refuse(np.isnan(value), Status.MISSING_INPUT, f"{name} is NaN")

    def refuse(self, condition: Array, status: Status, reason: str) -> None:
        if condition.any():
            self._faults.append(_Fault(fault_where(condition, status), reason))

    def require_efficiency(self, name: str) -> Array:
        eta = self.inputs[name]
        self.refuse((eta <= 0) | (eta > 1), Status.INVALID_INPUT, f"{name} must be above 0 and at most 1")
        return eta

    def flash(self, place: str, names: tuple[str, ...], **inputs: Any) -> list[Array]:
        *values, status = map(np.asarray, self.fluid.props((*names, "status"), **inputs, errors="nan"))
        if status.any():
            self._faults.append(_Fault(status.astype(np.int8), place, inputs))
        # Just below Tc a gas-only model has psat and nothing else.
        if "Q" in inputs and "h" in names and (undefined := np.isnan(values[-1])).any():
            self._faults.append(_Fault(fault_where(undefined, Status.NEAR_CRITICAL), place, inputs))
        return values

    def _reason(self, cause: Status, design: int) -> str:
        """For the design at this flat position."""

        def element(array: Any) -> Any:
            return np.broadcast_to(array, self._call.shape).flat[design]

        _, words, inputs = next(fault for fault in self._faults if element(fault.status))
        if inputs is None:
            return f"{words}."
        state = {name: float(element(value)) for name, value in inputs.items()}
        top = limits_of(self.fluid).T_dome
        if "Q" not in state or not top <= state["T"] < np.inf:
            return f"at the {words}, {explain_state(self.fluid, cause, state)}"
        advice = "Lower T_evap" if words == "evaporator" else "Lower T_cond"
        if words == "condenser" and "T_evap" in self.inputs:
            advice = "For a transcritical cycle give p_high and T_out in place of T_cond"
        return f"the {words} needs liquid and vapour, which the model has only up to {top:.6g} K. {advice}."

    def finish(self, corners: list[tuple[Array, Array]], results: list[Array]) -> list[Any]:
        """The fields of a `_Cycle`, then the results."""
        shape = self._call.shape
        status = np.array(np.broadcast_to(first_fault(*(fault.status for fault in self._faults), 0), shape))

        def explain(cause: Status, inputs: dict[str, float]) -> str:
            first = int(np.argmax(status > (Status.MISSING_INPUT if shape else Status.OK)))
            given = ", ".join(f"{name} = {value:.10g}" for name, value in inputs.items())
            return f"{self.fluid.name} cycle with {given}: {self._reason(cause, first)}"

        def deliver(array: Array) -> Any:
            if self._faults or np.shape(array) != shape:
                array = np.where(status == 0, array, np.nan)
            return self._call.deliver(array)

        self._call.report(status, explain)
        # A pressure may be the caller's own array, and the states are computed later.
        kept = tuple(
            (deliver(np.array(p) if any(p is x for x in self.inputs.values()) else p), deliver(h)) for p, h in corners
        )
        return [self.fluid, kept, self._call.deliver(status), *map(deliver, results)]


# A fresh array of a million floats costs a fifth of a flash, so these steps ask only for what they will use.
def _compressor_inlet(design: _Design) -> list[Array]:
    """p, v, s and h."""
    T_evap, superheat = design.inputs["T_evap"], design.inputs["superheat"]
    design.refuse(superheat < 0, Status.INVALID_INPUT, "superheat must not be negative")
    if not superheat.any():
        return design.flash("evaporator", ("p", "v", "s", "h"), T=T_evap, Q=1.0)
    (p,) = design.flash("evaporator", ("p",), T=T_evap, Q=1.0)
    return [p, *design.flash("compressor inlet", ("v", "s", "h"), T=T_evap + superheat, p=p)]


def _condenser_outlet(design: _Design) -> list[Array]:
    """T, p and h."""
    T_cond, subcooling = design.inputs["T_cond"], design.inputs["subcooling"]
    design.refuse(subcooling < 0, Status.INVALID_INPUT, "subcooling must not be negative")
    design.refuse(T_cond <= design.inputs["T_evap"], Status.IMPOSSIBLE_DESIGN, "T_cond must be above T_evap")
    # Within rounding of the saturation line (T,p) means vapour, so the liquid there comes from the quality.
    subcooled, T = subcooling > 1e-9, T_cond - subcooling
    if subcooled.all():
        (p,) = design.flash("condenser", ("p",), T=T_cond, Q=0.0)
        return [T, p, *design.flash("condenser outlet", ("h",), T=T, p=p)]
    p, h = design.flash("condenser", ("p", "h"), T=T_cond, Q=0.0)
    if subcooled.any():
        h = np.where(subcooled, design.flash("condenser outlet", ("h",), T=np.where(subcooled, T, T_cond), p=p)[0], h)
    return [T, p, h]


def vapor_compression(
    fluid: Fluid | str,
    *,
    T_evap: Any,
    T_cond: Any = None,
    superheat: Any = 0.0,
    subcooling: Any = 0.0,
    eta_s: Any = 1.0,
    p_high: Any = None,
    T_out: Any = None,
    errors: Errors = None,
) -> VaporCompressionCycle:
    """A compressor of isentropic efficiency `eta_s`, a condenser, a throttle and an evaporator.

    For a transcritical cycle give the gas cooler's `p_high` and `T_out` in place of `T_cond`. For a blend, `T_evap` is
    the dew point and `T_cond` the bubble point.
    """
    high_side = {"T_cond": T_cond, "p_high": p_high, "T_out": T_out}
    high_side = {name: value for name, value in high_side.items() if value is not None}
    if high_side.keys() not in ({"T_cond"}, {"p_high", "T_out"}):
        raise TypeError("give either T_cond, or both p_high and T_out")
    arguments = {"T_evap": T_evap, **high_side, "superheat": superheat, "subcooling": subcooling, "eta_s": eta_s}
    design = _Design(fluid, arguments, errors)
    given, eta_s = design.inputs, design.require_efficiency("eta_s")
    p_low, v1, s1, h1 = _compressor_inlet(design)
    if T_cond is not None:
        T3, p_high, h3 = _condenser_outlet(design)
    else:
        T3, p_high = given["T_out"], given["p_high"]
        design.refuse(given["subcooling"] != 0, Status.INVALID_INPUT, "subcooling goes with T_cond; lower T_out")
        (h3,) = design.flash("gas cooler outlet", ("h",), T=T3, p=p_high)
        design.refuse(p_high <= p_low, Status.IMPOSSIBLE_DESIGN, "p_high must be above the evaporating pressure")
    with np.errstate(all="ignore"):
        if np.all(eta_s == 1):
            T2, h2 = design.flash("compressor outlet", ("T", "h"), p=p_high, s=s1)
            work = h2 - h1
        else:
            work = (design.flash("compressor outlet", ("h",), p=p_high, s=s1)[0] - h1) / eta_s
            h2 = h1 + work
            (T2,) = design.flash("compressor outlet", ("T",), p=p_high, h=h2)
        heat_in = h1 - h3
        design.refuse((heat_in <= 0) | (work <= 0), Status.IMPOSSIBLE_DESIGN, "the evaporator takes up no heat")
        # A pure liquid throttled from above T_evap ends between two valid states of the same isobar.
        if T_cond is None or limits_of(design.fluid).glides or np.any(T3 < given["T_evap"]):
            design.flash("evaporator inlet", (), p=p_low, h=h3)
        results = [heat_in / work, work, heat_in, h2 - h3, T2, heat_in / v1]
    return VaporCompressionCycle(*design.finish([(p_low, h1), (p_high, h2), (p_high, h3), (p_low, h3)], results))


def rankine(
    fluid: Fluid | str,
    *,
    p_high: Any,
    T_high: Any,
    T_cond: Any,
    eta_turbine: Any = 1.0,
    eta_pump: Any = 1.0,
    errors: Errors = None,
) -> RankineCycle:
    """A pump, a subcritical or supercritical boiler, a turbine, and a condenser that leaves saturated liquid."""
    arguments = {"p_high": p_high, "T_high": T_high, "T_cond": T_cond, "eta_turbine": eta_turbine, "eta_pump": eta_pump}
    design = _Design(fluid, arguments, errors)
    eta_turbine, eta_pump = design.require_efficiency("eta_turbine"), design.require_efficiency("eta_pump")
    p_high = design.inputs["p_high"]

    p_low, s1, h1 = design.flash("condenser", ("p", "s", "h"), T=design.inputs["T_cond"], Q=0.0)
    design.refuse(p_high <= p_low, Status.IMPOSSIBLE_DESIGN, "p_high must be above the condensing pressure")
    phase, s3, h3 = design.flash("turbine inlet", ("phase", "s", "h"), T=design.inputs["T_high"], p=p_high)
    design.refuse(
        phase == Phase.LIQUID, Status.IMPOSSIBLE_DESIGN, "the turbine inlet is liquid; raise T_high or lower p_high"
    )
    with np.errstate(all="ignore"):
        pump_work = (design.flash("pump outlet", ("h",), p=p_high, s=s1)[0] - h1) / eta_pump
        turbine_work = (h3 - design.flash("turbine outlet", ("h",), p=p_low, s=s3)[0]) * eta_turbine
        h2, h4, net_work = h1 + pump_work, h3 - turbine_work, turbine_work - pump_work
        design.refuse(net_work <= 0, Status.IMPOSSIBLE_DESIGN, "the pump takes more work than the turbine gives")
        design.flash("pump outlet", (), p=p_high, h=h2)
        design.flash("turbine outlet", (), p=p_low, h=h4)
        results = [net_work / (h3 - h2), net_work, turbine_work, pump_work, h3 - h2, h4 - h1]
    return RankineCycle(*design.finish([(p_low, h1), (p_high, h2), (p_high, h3), (p_low, h4)], results))
