"""What the back ends of an `AbstractState` share: its methods' keys, and the way to the real CoolProp."""

import functools
from abc import ABC, abstractmethod
from typing import Any

from ._enums import KEY_OF
from ._equation import ALPHA_METHODS
from ._errors import Refusal
from ._flash.substance import Shortcut, Solution
from ._real import PassedOn, is_setter, lacking, pass_on

KEY_OF_METHOD = {
    "T": "T",
    "p": "P",
    "Q": "Q",
    "rhomass": "Dmass",
    "rhomolar": "Dmolar",
    "gibbsmass": "Gmass",
    "gibbsmolar": "Gmolar",
    "gibbsmolar_residual": "Gmolar_residual",
    "speed_sound": "speed_of_sound",
    "compressibility_factor": "Z",
    "acentric_factor": "acentric",
    **{name: name for name in ALPHA_METHODS},
    **{
        name: name.upper()
        for name in """Qmass tau delta hmass hmolar smass smolar umass umolar helmholtzmass helmholtzmolar cpmass
        cpmolar cvmass cvmolar cp0mass cp0molar viscosity conductivity Prandtl surface_tension PIP Bvirial Cvirial
        dBvirial_dT dCvirial_dT hmolar_residual smolar_residual hmass_idealgas hmolar_idealgas smass_idealgas
        smolar_idealgas umass_idealgas umolar_idealgas isothermal_compressibility isobaric_expansion_coefficient
        fundamental_derivative_of_gas_dynamics molar_mass gas_constant T_critical p_critical rhomass_critical
        rhomolar_critical T_reducing rhomass_reducing rhomolar_reducing Ttriple p_triple Tmin Tmax pmax
        dipole_moment""".split()  # noqa: SIM905
    },
}
"""The methods that only read one output, with the key by which `PropsSI` knows it."""


def key_name(key: int) -> str:
    if key not in KEY_OF:
        raise TypeError(f"{key!r} is not a parameter, such as iHmass")
    return KEY_OF[key]


@functools.lru_cache(maxsize=1024)
def derivative_key(of: int, by: int, at: int | None = None, *then: int) -> str:
    """Spell a first or second derivative as `PropsSI` does. With no `at`, it is along the saturation line."""
    key = f"d({key_name(of)})/d({key_name(by)})|{'sigma' if at is None else key_name(at)}"
    return f"d({key})/d({key_name(then[0])})|{key_name(then[1])}" if then else key


class Backend(ABC):
    """A back end on this library. `AbstractState.update` tries `shortcuts` itself, and sets `pair` and `values`."""

    def __init__(self) -> None:
        self.values: Solution | None = None
        self.pair = 0
        self.shortcuts: dict[int, Shortcut] = {}

    @abstractmethod
    def read(self, key: str) -> float:
        """Return the output that `PropsSI` knows by this key."""

    @abstractmethod
    def _real_that_answers(self, name: str) -> PassedOn | None:
        """Return the real CoolProp's state if an earlier call that was passed on makes it answer this method too."""

    @abstractmethod
    def _call_real(self, name: str, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        """Bring the real CoolProp's state up to date, and call its method."""

    @staticmethod
    def _only_reads(method: str) -> bool:
        return not (method.startswith("update") or method == "clear" or is_setter(method))

    def call(self, name: str, *arguments: Any, **keywords: Any) -> Any:
        """Call one of CoolProp's methods: here if possible, and otherwise on the real CoolProp's state."""
        if real := self._real_that_answers(name):
            return real.call(name, *arguments, **keywords)
        try:
            if name in KEY_OF_METHOD:
                return self.read(KEY_OF_METHOD[name])
            if not (method := getattr(self, name, None)):
                raise lacking(f"AbstractState.{name}")
            return method(*arguments, **keywords)
        except (ValueError, ArithmeticError) as error:
            reason = error if isinstance(error, ValueError) else ValueError(f"{name} has no value here: {error}")
            return pass_on(reason, lambda _: self._call_real(name, arguments, keywords))

    def _solution(self) -> Solution:
        if self.values is None:
            raise Refusal("there is no state to read: update() has not been called, or has failed")
        return self.values
