"""The result of `humid_air.state`."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..._base.codes import Phase, Status
from ..._base.extras import require as require_package
from ..._base.units import unit_of
from . import calls

STORED: tuple[str, ...] = ("T", "p", "x_w", "W", "RH", "h", "v", "status")
"""What a state computes at once. The rest follows from T, p and x_w when it is first read."""
DOCS = {
    "T": "Temperature (dry bulb), K.",
    "p": "Pressure, Pa.",
    "RH": "Relative humidity, from 0 to 1. Below 273.16 K it is over ice.",
    "W": "Humidity ratio, kg of water per kg of dry air.",
    "T_wb": "Thermodynamic wet bulb, K.",
    "T_dew": "Dew point, K. Below 273.16 K it is the frost point, and for dry air it is NaN.",
    "h": "Enthalpy, J per kg of dry air.",
    "s": "Entropy, J/K per kg of dry air.",
    "v": "Volume, m3 per kg of dry air.",
    "u": "Internal energy, J per kg of dry air.",
    "x_w": "Mole fraction of water.",
    "p_w": "Partial pressure of water, x_w p, Pa.",
    "rho": "Density of the humid air, (1 + W) / v, kg/m3.",
    "Z": "Compressibility factor.",
    "cp": "Isobaric heat capacity, J/K per kg of dry air.",
    "cv": "Isochoric heat capacity, J/K per kg of dry air.",
    "gamma": "cp/cv.",
    "gamma_s": "Isentropic exponent.",
    "a": "Speed of sound, m/s.",
    "mu": "Dynamic viscosity, Pa s.",
    "k": "Thermal conductivity, W/(m K).",
    "Pr": "Prandtl number.",
    "phase": "GAS, or UNKNOWN for a bad state: a `Phase`, or an int8 array of them.",
    "status": "A `Status`, or an int8 array of them.",
}
_IN_A_FRAME = ("T", "p", "RH", "W", "T_wb", "T_dew", "h", "s", "v", "rho", "cp", "mu", "k", "Pr")


class HumidAirState:
    """Properties of humid air in SI units: floats for one state, read-only arrays for many. NaN marks a bad state.

    Get it from `humid_air.state`. W, h, s, v, u, cp and cv are per kilogram of dry air, as on a psychrometric chart.

    Examples
    --------
    >>> from thermo_kernels import humid_air
    >>> round(1000 * humid_air.state(p=101325.0, T=298.15, RH=0.5).W, 2)  # g per kg of dry air
    9.93
    """

    __slots__ = ("_known",)

    def __init__(self, known: dict[str, Any]) -> None:
        self._known = known
        for value in known.values() if isinstance(known["T"], np.ndarray) else ():
            value.setflags(write=False)

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...

    def _value(self, name: str) -> Any:
        known = self._known
        if name not in known:
            inputs = None, None, None, None, None, None, None, known["x_w"]
            value = calls.shortcuts.call(name, None, "nan", known["p"], known["T"], *inputs)
            if value is None:
                value = calls.props(name, errors="nan", T=known["T"], p=known["p"], x_w=known["x_w"])
            if isinstance(value, np.ndarray):
                value.setflags(write=False)
            known[name] = value
        return known[name]

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of its arrays, which is () for one state."""
        return np.shape(self._known["T"])

    def to_dataframe(self) -> Any:
        """The usual properties as a table. It needs pandas.

        Returns
        -------
        pandas.DataFrame
            A row for each state, in SI units, with the status by name.

        Examples
        --------
        >>> from thermo_kernels import humid_air
        >>> list(humid_air.state(p=101325.0, T=[293.15, 303.15], RH=0.5).to_dataframe()["T_wb"].round())
        [287.0, 295.0]
        """
        pandas = require_package("pandas")
        frame = pandas.DataFrame({name: np.ravel(np.asarray(self._value(name))) for name in _IN_A_FRAME})
        frame["status"] = pandas.Categorical.from_codes(np.ravel(np.asarray(self.status)), [x.name for x in Status])
        frame.attrs["units"] = {name: unit_of(name).label for name in _IN_A_FRAME}
        return frame

    def __reduce__(self) -> tuple[Any, ...]:
        return HumidAirState, (self._known,)

    def __repr__(self) -> str:
        if isinstance(self.T, np.ndarray):
            codes, counts = np.unique(np.asarray(self.status), return_counts=True)
            summary = ", ".join(f"{n} {Status(code).name}" for code, n in zip(codes, counts, strict=True)) or "empty"
            return f"<State of humid air, shape {self.shape}: {summary}>"
        if self.phase == Phase.UNKNOWN:
            return f"<State of humid air: {self.status.name}>"
        values = (
            f"{name}={self._value(name):.7g} {unit_of(name).label}".rstrip() for name in ("T", "p", "RH", "W", "h")
        )
        return f"<State of humid air: {', '.join(values)}>"


def _attribute(name: str) -> property:
    return property(lambda state: state._value(name), doc=DOCS[name])


for _name in DOCS:
    setattr(HumidAirState, _name, _attribute(_name))
