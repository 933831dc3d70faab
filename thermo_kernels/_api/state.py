"""The result of `Fluid.state`: one state, or an array of them."""

from typing import Any

import numpy as np

from .._base.codes import Phase, Status
from .._base.extras import require
from .._base.units import unit_of
from .._runtime.arrays import Inputs, new_output
from .._runtime.engine import DERIVED, TRANSPORT

STORED = ("T", "p", "v", "h", "s", "Q", "phase", "status")
PHASES = tuple(Phase)


def _stored(index: int, doc: str) -> Any:
    return property(lambda self: self._values[index], doc=doc)


def _on_demand(name: str, doc: str) -> Any:
    return property(lambda self: self._derived(name), doc=doc)


def _quotient(x: Any, y: Any) -> Any:
    """Masked division would also mask the NaN of a bad state."""
    if isinstance(y, np.ma.MaskedArray):
        return np.ma.MaskedArray(np.ma.getdata(x) / y.data, y.mask.copy())
    return x / y


class State:
    """Properties in mass-based SI units: floats for one state, read-only arrays for many. NaN marks a bad state."""

    __slots__ = ("_cache", "_fluid", "_values")

    def __init__(self, fluid: Any, values: tuple[Any, ...]) -> None:
        # For one state: T, p, v, h, s, Q and the kernels' code. For arrays: those named in STORED.
        self._fluid = fluid
        self._values = values
        self._cache: dict[str, Any] | None = None

    T = _stored(0, "Temperature, K.")
    p = _stored(1, "Pressure, Pa.")
    v = _stored(2, "Specific volume, m3/kg.")
    h = _stored(3, "Enthalpy, J/kg.")
    s = _stored(4, "Entropy, J/(kg K).")
    Q = _stored(5, "Vapour mass fraction; NaN outside the dome.")
    cp = _on_demand("cp", "Isobaric heat capacity, J/(kg K).")
    cv = _on_demand("cv", "Isochoric heat capacity, J/(kg K).")
    gamma = _on_demand("gamma", "cp/cv.")
    gamma_s = _on_demand("gamma_s", "Isentropic exponent, a^2/(p v).")
    a = _on_demand("a", "Speed of sound, m/s.")
    mu = _on_demand("mu", "Dynamic viscosity, Pa s.")
    k = _on_demand("k", "Thermal conductivity, W/(m K).")
    Pr = _on_demand("Pr", "Prandtl number.")

    @property
    def fluid(self) -> Any:
        return self._fluid

    @property
    def shape(self) -> tuple[int, ...]:
        return np.shape(self._values[0])

    @property
    def rho(self) -> Any:
        """Density, kg/m3."""
        return _quotient(1.0, self._values[2])

    @property
    def u(self) -> Any:
        """Internal energy, J/kg."""
        return self._values[3] - self._values[1] * self._values[2]

    @property
    def Z(self) -> Any:
        """Compressibility factor, p v/(R T), with the model's own gas constant."""
        return _quotient(self._values[1] * self._values[2], self._fluid._model.R * self._values[0])

    @property
    def phase(self) -> Any:
        """A `Phase`, or an int8 array of them."""
        code = self._values[6]
        if len(self._values) == len(STORED):
            return code
        return PHASES[int(code)] if code >= 0 else Phase.UNKNOWN

    @property
    def status(self) -> Any:
        """A `Status`, or an int8 array of them."""
        if len(self._values) == len(STORED):
            return self._values[7]
        return Status.OK if self._values[6] >= 0 else Status(int(-self._values[6]))

    def _derived(self, name: str) -> Any:
        if self._cache and name in self._cache:
            return self._cache[name]
        if name in TRANSPORT:
            self._fluid._require_transport(name)
        found: dict[str, Any]
        T, p, v, _, _, Q, phase = self._values[:7]
        if len(self._values) == len(STORED):
            result = new_output(self.shape)
            self._fluid._engine.derive([np.asarray(x) for x in (T, p, v, Q, phase)], {name: result})
            result.flags.writeable = False
            mask = np.ma.getmaskarray(T) if isinstance(T, np.ma.MaskedArray) else None
            found = {name: Inputs([], self.shape, mask).masked(result)}
        else:
            values = zip(DERIVED, self._fluid._derive_one(self._values), strict=True)
            found = {key: value for key, value in values if key not in TRANSPORT or self._fluid._engine.has_transport}
        self._cache = (self._cache or {}) | found
        return found[name]

    def to_dataframe(self) -> Any:
        """A pandas DataFrame with a row per state, in flattened order, and the phase and status by name."""
        pandas = require("pandas")
        names = ["T", "p", "v", "rho", "h", "s", "u", "Q", "Z"]
        names += [name for name in DERIVED if name not in TRANSPORT or self._fluid._engine.has_transport]
        frame = pandas.DataFrame({name: np.ravel(np.asarray(getattr(self, name))) for name in names})
        for name, members in (("phase", Phase), ("status", Status)):
            codes = np.ravel(np.asarray(getattr(self, name)))
            frame[name] = pandas.Categorical.from_codes(codes, [member.name for member in members])
        frame.attrs["units"] = {name: unit_of(name).label for name in names}
        return frame

    def __reduce__(self) -> tuple[Any, ...]:
        return State, (self._fluid, self._values)

    def __repr__(self) -> str:
        title = f"{self._fluid.name} ({self._fluid.model})"
        if len(self._values) == len(STORED):
            status = np.asarray(self.status)
            counts = [(phase.name, np.count_nonzero(np.asarray(self.phase) == phase)) for phase in PHASES[:-1]]
            counts += [(Status(code).name, np.count_nonzero(status == code)) for code in np.unique(status[status != 0])]
            summary = ", ".join(f"{n} {name}" for name, n in counts if n) or "empty"
            return f"<State of {title}, shape {self.shape}: {summary}>"
        if self.status:
            return f"<State of {title}: {self.status.name}>"
        names = ["T", "p", "v", "h", "s"] + ["Q"] * (self.phase == Phase.TWO_PHASE)
        values = ", ".join(f"{name}={getattr(self, name):.7g} {unit_of(name).label}".rstrip() for name in names)
        return f"<State of {title}: {self.phase.name}, {values}>"
