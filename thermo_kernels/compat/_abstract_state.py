"""CoolProp's `AbstractState`."""

import copy
import functools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Self

from ._modelled import Modelled
from ._names import EXACT_BACKENDS, extract_backend
from ._real import PassedOn

_KEY_OF_METHOD = {
    "Q": "Q",
    "rhomolar": "Dmolar",
    "gibbsmass": "Gmass",
    "gibbsmolar": "Gmolar",
    "speed_sound": "speed_of_sound",
    "compressibility_factor": "Z",
    "acentric_factor": "acentric",
    **{
        name: name.upper()
        for name in """Qmass tau delta hmolar smolar umass umolar helmholtzmass helmholtzmolar cpmass cpmolar cvmass
        cvmolar cp0mass cp0molar viscosity conductivity Prandtl surface_tension isothermal_compressibility
        isobaric_expansion_coefficient fundamental_derivative_of_gas_dynamics molar_mass gas_constant T_critical
        p_critical rhomass_critical rhomolar_critical T_reducing rhomass_reducing rhomolar_reducing Ttriple p_triple
        Tmin Tmax pmax""".split()  # noqa: SIM905
    },
}
_INTERNAL = ("call", "read", "fluid")


def _backend_for(backend: str, fluids: str) -> Modelled | PassedOn:
    """Make the object that does the work: this library's for HEOS and its tables, and the real CoolProp's otherwise."""
    if backend == "?":
        backend, fluids = extract_backend(fluids)
    return Modelled(backend, fluids) if backend in EXACT_BACKENDS else PassedOn(backend, fluids)


class AbstractState:
    """`AbstractState("HEOS", "R134a")`: one state at a time, set by `update` and read by CoolProp's methods.

    It can be subclassed, copied and pickled. Like CoolProp's, one object serves one thread at a time.
    """

    _tk: Any = None  # the only attribute, so that a subclass may use any other name

    def __new__(cls, *arguments: Any, **keywords: Any) -> Self:
        self = super().__new__(cls)
        if len(arguments) == 2 and all(isinstance(x, str) for x in arguments):  # a subclass need not call __init__
            AbstractState.__init__(self, *arguments)
        return self

    def __init__(self, backend: str, fluids: str) -> None:
        if not isinstance(backend, str) or not isinstance(fluids, str):
            raise TypeError(f"give a back end and fluids as text, such as 'HEOS' and 'R32&R125', not {fluids!r}")
        if self._tk is None:
            AbstractState.__setstate__(self, {"_tk": _backend_for(backend, fluids)})

    def __getstate__(self) -> dict[str, Any]:
        passed = self._tk.further_methods(type(self)) if isinstance(self._tk, PassedOn) else ()
        return {name: value for name, value in vars(self).items() if name not in passed} | {"_tk": copy.copy(self._tk)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        further = state["_tk"].further_methods(type(self)) if isinstance(state["_tk"], PassedOn) else {}
        for name, value in (further | state).items():
            setattr(self, name, value)

    def update(self, pair: int, value1: float, value2: float) -> None:
        """Set the state, as in `update(PT_INPUTS, 1e5, 300.0)`. A bad one raises ValueError."""
        backend = self._tk
        backend.pair = pair
        try:
            backend.values = values = backend.shortcuts[pair](value1, value2)
        except (KeyError, TypeError, ValueError):
            values = None
        if values is None:
            backend.call("update", pair, value1, value2)

    # These five are read after nearly every update, so they are spelt out.
    def T(self) -> float:
        return values[0] if (values := self._tk.values) else _read(self._tk, "T", "T")

    def p(self) -> float:
        return values[1] if (values := self._tk.values) else _read(self._tk, "p", "P")

    def rhomass(self) -> float:
        return 1.0 / values[2] if (values := self._tk.values) else _read(self._tk, "rhomass", "Dmass")

    def hmass(self) -> float:
        return values[3] if (values := self._tk.values) else _read(self._tk, "hmass", "Hmass")

    def smass(self) -> float:
        return values[4] if (values := self._tk.values) else _read(self._tk, "smass", "Smass")

    if TYPE_CHECKING:  # the other methods come from the table above, and from `Modelled`

        def __getattr__(self, name: str) -> Callable[..., Any]: ...


def _read(backend: Any, method: str, key: str) -> float:
    return backend.read(key) if type(backend) is Modelled else backend.call(method)


def _reading(method: str, key: str) -> Callable[[AbstractState], float]:
    """Make the method that reads one property."""

    def read(self: AbstractState) -> float:
        return _read(self._tk, method, key)

    read.__name__, read.__doc__ = method, f"What `PropsSI` calls {key!r}."
    return read


def _forwarding(method: Callable[..., Any]) -> Callable[..., Any]:
    """Make the method that passes its call on to the back end."""
    name = method.__name__
    return functools.wraps(method)(lambda self, *arguments: self._tk.call(name, *arguments))


for _name, _key in _KEY_OF_METHOD.items():
    setattr(AbstractState, _name, _reading(_name, _key))
for _name, _method in vars(Modelled).items():
    if _name[0] != "_" and _name not in _INTERNAL and not hasattr(AbstractState, _name):
        setattr(AbstractState, _name, _forwarding(_method))
