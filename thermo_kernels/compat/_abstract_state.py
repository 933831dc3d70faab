"""CoolProp's `AbstractState`."""

import copy
import functools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Self

from ._backend import KEY_OF_METHOD, Backend
from ._coolants.names import COOLANT_BACKENDS
from ._coolants.state import CoolantState
from ._modelled import Modelled
from ._names import extract_backend
from ._real import PassedOn, pass_on

_INTERNAL = ("call", "read", "substance")
_ONLY_IN_COOLPROP = """build_options_json build_spinodal change_EOS chemical_potential chemical_potentials
    conductivity_contributions conformal_state criticality_contour_values d4alphar_dDelta2_dTau2 d4alphar_dDelta3_dTau
    d4alphar_dDelta4 d4alphar_dDelta_dTau3 d4alphar_dTau4 get_binary_interaction_string get_fluid_parameter_double
    get_reducing_state get_spinodal_data get_state gibbsmass_excess gibbsmolar_excess helmholtzmass_excess
    helmholtzmolar_excess hmass_excess hmolar_excess ideal_curve neff saturation_ancillary second_saturation_deriv
    set_T set_binary_interaction_string set_cubic_alpha_C set_fluid_parameter_double smass_excess smolar_excess
    tangent_plane_distance true_critical_point umass_excess umolar_excess update_QT_pure_superanc
    viscosity_contributions volumemass_excess volumemolar_excess""".split()  # noqa: SIM905


def _backend_for(backend: str, fluids: str) -> Backend | PassedOn:
    """Make the object that does the work: this library's if it has the fluid, and the real CoolProp's otherwise."""
    if backend == "?":
        backend, fluids = extract_backend(fluids)
    try:
        return CoolantState(fluids) if backend in COOLANT_BACKENDS else Modelled(backend, fluids)
    except ValueError as error:
        return pass_on(error, lambda _: PassedOn(backend, fluids))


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
            self._tk = _backend_for(backend, fluids)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_tk": copy.copy(self._tk)}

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
        return values[0] if (values := self._tk.values) else self._tk.call("T")

    def p(self) -> float:
        return values[1] if (values := self._tk.values) else self._tk.call("p")

    def rhomass(self) -> float:
        return 1.0 / values[2] if (values := self._tk.values) else self._tk.call("rhomass")

    def hmass(self) -> float:
        return values[3] if (values := self._tk.values) else self._tk.call("hmass")

    def smass(self) -> float:
        return values[4] if (values := self._tk.values) else self._tk.call("smass")

    if TYPE_CHECKING:  # the other methods come from the loops at the end of this module

        def __getattr__(self, name: str) -> Callable[..., Any]: ...


def _reading(method: str, key: str) -> Callable[[AbstractState], float]:
    """Make the method that reads one property."""

    def read(self: AbstractState) -> float:
        backend = self._tk
        if backend.values:
            try:
                return backend.read(key)
            except ValueError:
                pass  # the general path raises it again, or passes it on
        return backend.call(method)

    read.__name__, read.__doc__ = method, f"What `PropsSI` calls {key!r}."
    return read


def _forwarding(name: str) -> Callable[..., Any]:
    """Make the method that leaves its call to the back end."""

    def method(self: AbstractState, *arguments: Any, **keywords: Any) -> Any:
        return self._tk.call(name, *arguments, **keywords)

    method.__name__, method.__doc__ = name, "Call the real CoolProp's method of this name, which must be installed."
    return functools.wraps(getattr(Modelled, name))(method) if hasattr(Modelled, name) else method


for _name, _key in KEY_OF_METHOD.items():
    if not hasattr(AbstractState, _name):
        setattr(AbstractState, _name, _reading(_name, _key))
for _name in (*dir(Modelled), *_ONLY_IN_COOLPROP):
    if _name[0] != "_" and _name not in _INTERNAL and not hasattr(AbstractState, _name):
        setattr(AbstractState, _name, _forwarding(_name))
