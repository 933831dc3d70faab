"""The inputs of a sweep of cycles, and the record of what is wrong with each design."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .._api.catalog import as_fluid
from .._api.fluid import Fluid
from .._api.messages import describe
from .._api.substance import explain_state, limits_of
from .._base.codes import Status
from .._base.wording import amount
from .._runtime.arrays import Array
from .._runtime.calls import Call, Errors, fault_where, first_fault


class _Fault(NamedTuple):
    status: Array
    words: str
    """The reason for a refusal. For a failed flash, it is the place in the cycle."""
    inputs: dict[str, Any] | None = None
    """The inputs of the failed flash."""


def those_given(**arguments: Any) -> dict[str, Any]:
    return {name: value for name, value in arguments.items() if value is not None}


class Design:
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
        """These properties. Designs that have no such state are refused."""
        *values, status = map(np.asarray, self.fluid.props((*names, "status"), **inputs, errors="nan"))
        if status.any():
            self._faults.append(_Fault(status.astype(np.int8), place, inputs))
        # Just below Tc a gas-only model has psat and nothing else.
        if "Q" in inputs and "h" in names and (undefined := np.isnan(values[names.index("h")])).any():
            self._faults.append(_Fault(fault_where(undefined, Status.NEAR_CRITICAL), place, inputs))
        return values

    def _beyond_the_dome(self, place: str, name: str, top: float) -> str:
        """`name` is T or p, and `top` is its highest value in the dome."""
        side = "evap" if place == "evaporator" else "cond"
        given = f"T_{side}" if f"T_{side}" in self.inputs else f"p_{side}"
        advice = f"Lower {given}"
        if side == "cond" and "eta_s" in self.inputs:
            advice = f"For a transcritical cycle give p_high and T_out in place of {given}"
        return f"the {place} needs liquid and vapour, which the model has only up to {amount(name, top)}. {advice}."

    def _reason(self, cause: Status, design: int) -> str:
        """Why the design at this flat position is refused."""

        def element(array: Any) -> Any:
            return np.broadcast_to(array, self._call.shape).flat[design]

        _, words, inputs = next(fault for fault in self._faults if element(fault.status))
        if inputs is None:
            return f"{words}."
        state = {name: float(element(value)) for name, value in inputs.items()}
        if "Q" in state:
            limits = limits_of(self.fluid)
            name, top = ("T", limits.T_dome) if "T" in state else ("p", limits.p_dome)
            if top <= state[name] < np.inf:
                return self._beyond_the_dome(words, name, top)
        return f"at the {words}, {explain_state(self.fluid, cause, state)}"

    def finish(self, corners: list[tuple[Array, Array]], results: Mapping[str, Array]) -> dict[str, Any]:
        """Report the bad designs, and give the fields of the result. `corners` holds p and h of each state."""
        shape = self._call.shape
        status = np.array(np.broadcast_to(first_fault(*(fault.status for fault in self._faults), 0), shape))

        def explain(cause: Status, inputs: dict[str, float]) -> str:
            first = int(np.argmax(status > (Status.MISSING_INPUT if shape else Status.OK)))
            return f"{self.fluid.name} cycle with {describe(inputs)}: {self._reason(cause, first)}"

        def deliver(array: Array) -> Any:
            if self._faults or np.shape(array) != shape:
                array = np.where(status == 0, array, np.nan)
            elif any(array is given for given in self.inputs.values()):  # the caller may change it later
                array = array.copy()
            return self._call.deliver(array)

        self._call.report(status, explain)
        return {
            "fluid": self.fluid,
            "_corners": tuple((deliver(p), deliver(h)) for p, h in corners),
            "status": self._call.deliver(status),
            **{name: deliver(value) for name, value in results.items()},
        }
