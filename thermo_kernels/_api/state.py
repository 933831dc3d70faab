"""The result of `Fluid.state`: one state, or an array of them."""

from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np

from .._base.codes import Phase, Status
from .._base.extras import require as require_package
from .._base.quantities import QUANTITIES, Quantity
from .._base.units import unit_of
from .._runtime.arrays.broadcasting import Inputs, new_output
from .._runtime.engine import SOLUTION, Engine
from .compositions import molar_masses_of, on_basis, phase_compositions
from .default_columns import is_default_column
from .medium import Medium

Value = TypeVar("Value")

STORED = (*SOLUTION, "status")
PHASES = tuple(Phase)
_IN_A_FRAME = ("T", "p", "v", "rho", "h", "s", "u", "Q", "Z", "cp", "cv", "gamma", "gamma_s", "a", "mu", "k", "Pr")


def _quotient(x: Any, y: Any) -> Any:
    """x / y. NumPy's masked division would also mask the NaN of a bad state, so it is avoided."""
    if isinstance(y, np.ma.MaskedArray):
        return np.ma.MaskedArray(np.ma.getdata(x) / y.data, y.mask.copy())
    return x / y


class State(Generic[Value]):
    """The properties of one state, or of an array of states. Get it from the method `state` of a fluid.

    Each property is an attribute in mass-based SI units: a float for one state, and a read-only array for many.
    A bad state is NaN, and its `status` says why. Properties of one phase, such as cp, a and mu, are NaN inside the
    dome, and are those of the saturated phase at Q = 0 or 1.

    Examples
    --------
    >>> import thermo_kernels as tk
    >>> state = tk.fluid("R134a").state(T=300.0, p=2e5)
    >>> print(f"{state.rho:.2f} kg/m3, {state.a:.1f} m/s, {state.superheat:.1f} K of superheat")
    8.52 kg/m3, 159.5 m/s, 36.9 K of superheat
    """

    __slots__ = ("_cache", "_fluid", "_values")

    def __init__(self, fluid: Medium, values: tuple[Any, ...]) -> None:
        # The values are those named in SOLUTION for one state, and those named in STORED for arrays.
        self._fluid = fluid
        self._values = values
        self._cache: dict[str, Any] | None = None
        if len(values) == 8:
            for array in values:
                array.setflags(write=False)

    if TYPE_CHECKING:  # the other attributes come from the table of quantities
        T: Value
        p: Value
        v: Value
        h: Value
        s: Value
        Q: Value

        def __getattr__(self, name: str) -> Value: ...

    @property
    def fluid(self) -> Any:
        """The `Fluid`, or the `Coolant`."""
        return self._fluid

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of its arrays, which is () for one state."""
        return np.shape(self._values[0])

    @property
    def rho(self) -> Value:
        """Density, kg/m3."""
        return _quotient(1.0, self._values[2])

    @property
    def u(self) -> Value:
        """Internal energy, J/kg."""
        return self._values[3] - self._values[1] * self._values[2]

    @property
    def Z(self) -> Value:
        """Compressibility factor, p v/(R T), with the model's own gas constant."""
        if (R := self._fluid._solver.R) != R:
            raise self._fluid._unsupported("Z")
        return _quotient(self._values[1] * self._values[2], R * self._values[0])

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

    def derivative(self, of: str, by: str, at: str) -> Value:
        """A partial derivative, computed analytically.

        Inside the dome it is that of the two phases in equilibrium. At Q = 0 or 1 it is the single phase's, unless Q is
        one of the three variables.

        Parameters
        ----------
        of, by, at : str
            Three of T, p, v, rho, h, s, u, g and Q: the derivative is d(of)/d(by) at constant `at`.

        Returns
        -------
        float or array
            In the SI unit of `of`, divided by that of `by`.

        Examples
        --------
        >>> import thermo_kernels as tk
        >>> round(tk.fluid("R134a").state(T=300.0, p=2e5).derivative("h", "T", "p"), 1)  # cp, J/(kg K)
        872.9
        """
        return self._derived(f"d{of}/d{by}|{at}")

    def phase_compositions(self, basis: str = "mass") -> tuple[dict[str, Value], dict[str, Value]]:
        """The composition of the liquid and of the vapour of a blend.

        At Q = 0 the vapour is the first bubble, and at Q = 1 the liquid is the last drop.

        Parameters
        ----------
        basis : {"mass", "mole"}
            What the fractions mean.

        Returns
        -------
        liquid, vapor : dict
            Each component's fraction, by name. It is NaN outside the dome.

        Examples
        --------
        >>> import thermo_kernels as tk
        >>> liquid, vapor = tk.fluid("R407C").state(p=5e5, Q=0.3).phase_compositions()
        >>> round(liquid["R32"], 3), round(vapor["R32"], 3)
        (0.195, 0.312)
        """
        if not isinstance(engine := self._fluid._engine, Engine):
            raise self._fluid._unsupported("phase compositions")
        by_mass = phase_compositions(engine, self.T, self.p, self.v, self.Q)
        return on_basis(basis, by_mass, lambda: molar_masses_of(engine.model))

    def _derived(self, name: str) -> Any:
        """Compute a property that the flash did not store, and keep it for the next request."""
        if self._cache and name in self._cache:
            return self._cache[name]
        fluid, T = self._fluid, self._values[0]
        names = fluid._responses if name in fluid._responses else (fluid._checked(name),)
        found: dict[str, Any]
        if len(self._values) == len(STORED):
            result = new_output(self.shape)
            fluid._solver.read_out([np.asarray(x) for x in self._values[:7]], (name,), [result])
            result.flags.writeable = False
            mask = np.ma.getmaskarray(T) if isinstance(T, np.ma.MaskedArray) else None
            found = {name: Inputs([], self.shape, mask).masked(result)}
        else:  # a whole group costs no more than one of its members
            found = dict(zip(names, fluid._solver.read_out_one(self._values, names), strict=False))
        self._cache = self._cache | found if self._cache else found
        return found[name]

    def _is_in_a_frame(self, name: str) -> bool:
        return is_default_column(self._fluid, name)

    def to_dataframe(self) -> Any:
        """The usual properties as a table. It needs pandas.

        Returns
        -------
        pandas.DataFrame
            A row for each state, in SI units, with the phase and the status by name. `attrs["units"]` has the units.

        Examples
        --------
        >>> import thermo_kernels as tk
        >>> list(tk.fluid("R134a").state(T=[250.0, 300.0], p=2e5).to_dataframe()["phase"])
        ['LIQUID', 'GAS']
        """
        pandas, names = require_package("pandas"), list(filter(self._is_in_a_frame, _IN_A_FRAME))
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


def _attribute(quantity: Quantity) -> property:
    """Make the attribute of `State` for one row of the table of quantities."""
    name = quantity.name
    if name in SOLUTION:
        index = SOLUTION.index(name)
        return property(lambda state: state._values[index], doc=quantity.doc)
    return property(lambda state: state._derived(name), doc=quantity.doc)


for _quantity in QUANTITIES.values():
    if not hasattr(State, _quantity.name):
        setattr(State, _quantity.name, _attribute(_quantity))
