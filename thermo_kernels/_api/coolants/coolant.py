"""The class `Coolant`. Its calls take the same shortcuts and the same general path as a `Fluid`'s."""

import functools
import math
from collections.abc import Iterable, Sequence
from typing import Any

from numpy.typing import ArrayLike

from ..._base.codes import Status
from ..._base.errors import UnsupportedPropertyError
from ..._base.once import once
from ..._base.quantities import derivative_of
from ..._base.signatures import keywords_are
from ..._base.wording import amount, either, may_lack_a_unit
from ..._coolants.model import P_DATUM, P_MAX, T_DATUM, CoolantModel
from ..._runtime.calls import Errors
from ..._runtime.handle import Handle
from ..._runtime.input_pairs import PAIRS, Pair
from ..._runtime.linked_coolant import CoolantEngine
from ..._runtime.shortcuts.registry import Shortcuts
from .. import evaluation
from ..evaluation import WHOLE_STATE, given_inputs
from ..medium import Medium
from ..messages import describe
from ..state import State
from .names import code_and_fraction

_PAIRS = {("T", "p"), ("p", "h"), ("p", "s"), ("T", "Q")}
_RESPONSES = ("cp", "cv", "beta", "kappa", "mu_JT")
_ALWAYS = ("T", "p", "v", "rho", "h", "s", "u", "g", "Q", "phase", "status", *_RESPONSES)
_NEEDS = {"mu": ("mu",), "k": ("k",), "Pr": ("mu", "k")}
_KEPT_COOLANTS = 256


class Coolant(Medium):
    """A glycol, brine or heat-transfer oil at one concentration. Get it from `coolant`.

    It is an incompressible liquid. It is immutable, pickles, and may be shared between threads.

    Attributes
    ----------
    name : str
        Its code with its concentration, such as "MEG-30%".
    code, description, source : str
        As `coolants` lists them.
    fraction : float or None
        The share of what is not water, from 0 to 1. It is None for an oil or a ready-mixed brine.
    basis : {"mass", "volume", None}
        What the fraction means.
    T_freeze : float
        The freezing point, K. It is NaN where the data give none; T_min then keeps it liquid.
    T_min, T_max, p_max : float
        The range, in K and Pa. T_min is never below T_freeze.
    datum : str
        In words, what h and s are measured from.
    model : str
        Always "incompressible".

    Examples
    --------
    >>> import thermo_kernels as tk
    >>> brine = tk.coolant("MEG-30%")
    >>> round(brine.T_freeze, 1), round(brine.props("cp", T=280.0, p=2e5))  # K, J/(kg K)
    (258.6, 3679)
    """

    model = "incompressible"
    datum = f"h = 0 and s = 0 at {T_DATUM} K and {P_DATUM:g} Pa, at each concentration anew"
    p_max = P_MAX
    code: str
    description: str
    source: str
    fraction: float | None
    basis: str | None
    T_freeze: float
    T_min: float
    T_max: float
    _model: CoolantModel
    _responses = _RESPONSES

    def __init__(self, code: str, fraction: float | None) -> None:
        model = CoolantModel(code, fraction)
        engine = CoolantEngine(model)
        self.__dict__.update(
            {key: getattr(model.info, key) for key in ("code", "description", "source", "basis", "T_max")},
            name=code if fraction is None else f"{code}-{100 * fraction:.10g}%",
            fraction=fraction,
            T_freeze=model.T_freeze,
            T_min=model.T_min,
            _model=model,
            _identity=(_coolant, (code, fraction)),
            _engine=engine,
            _solver=engine,
            _shortcuts=Shortcuts(),
        )

    @property
    def caveats(self) -> tuple[str, ...]:
        """What a user should know about this coolant's data."""
        T_known = self._model.T_min_p_sat
        caveats = ["It is a fit to tables, whose viscosity it typically misses by 6 % at worst.", *self._model.caveats]
        if T_known > self.T_min:
            below = f" below {T_known:.6g} K" * math.isfinite(T_known)
            caveats.append(
                f"Its vapour pressure is not known{below}, so boiling is not noticed{' there' * bool(below)}."
            )
        if self.basis:
            caveats.append("There is no heat of mixing, so h and s of two concentrations cannot be compared.")
        return tuple(caveats)

    @keywords_are("Q", before="errors")
    def state(
        self,
        *,
        T: ArrayLike | None = None,
        p: ArrayLike | None = None,
        h: ArrayLike | None = None,
        s: ArrayLike | None = None,
        errors: Errors = None,
        **other: Any,
    ) -> State[Any]:
        """The state at a pressure and one of T, h and s.

        Parameters
        ----------
        T, p, h, s : float or array
            In K, Pa, J/kg and J/(kg K). Arrays broadcast.
        Q : float or array
            `T` with `Q=0` gives the liquid at its vapour pressure, for the coolants that have one.
        errors : {None, "raise", "nan"}
            By default a bad state raises `StateError` for scalars, and is NaN with one `StateWarning` for arrays. A
            frozen one has the status SOLID, and a boiling one BELOW_VAPOR_PRESSURE.

        Returns
        -------
        State
            With T, p, v, rho, h, s, u, g, cp, cv, beta, kappa, mu_JT, mu, k and Pr, and first derivatives.

        Examples
        --------
        >>> import thermo_kernels as tk
        >>> round(tk.coolant("MEG-30%").state(T=280.0, p=2e5).rho, 2)
        1042.87
        """
        values = self._shortcuts.call(WHOLE_STATE, other or None, errors, T, p, None, h, s)
        return State(self, values or evaluation.state(self, given_inputs((T, p, None, h, s), other), errors))

    @keywords_are("Q", before="out")
    def props(
        self,
        names: str | Sequence[str],
        *,
        T: ArrayLike | None = None,
        p: ArrayLike | None = None,
        h: ArrayLike | None = None,
        s: ArrayLike | None = None,
        out: Any = None,
        errors: Errors = None,
        **other: Any,
    ) -> Any:
        """Like `state`, but computes only the named properties: one value for a name, and a tuple for several.

        pandas, xarray, pint and dask work as in `Fluid.props`.

        Parameters
        ----------
        names : str or tuple of str
            Properties such as "rho", "cp", "mu" and "k", or derivatives such as "dh/dT|p".
        T, p, h, s, Q : float or array
            Two of them, as for `state`, in K, Pa, J/kg and J/(kg K).
        out, errors : optional
            As for `Fluid.props`.

        Returns
        -------
        float, array or tuple
            In SI units.

        Examples
        --------
        >>> import thermo_kernels as tk
        >>> brine = tk.coolant("ethylene glycol", 0.3)
        >>> cp, mu = brine.props(("cp", "mu"), T=280.0, p=2e5)
        >>> print(f"{cp:.0f} J/(kg K), {1000 * mu:.2f} mPa s")
        3679 J/(kg K), 3.33 mPa s
        """
        results = self._shortcuts.call(names, other or out, errors, T, p, None, h, s)
        if results is None:
            return evaluation.props(self, names, out, errors, **given_inputs((T, p, None, h, s), other))
        return results

    @once
    def handle(self) -> Handle:
        """What `jit.state_Tp`, `state_ph`, `state_ps`, `derived` and `property` take as their first argument."""
        return Handle(self, self._engine)

    def _pair_of(self, inputs: Iterable[str]) -> Pair:
        if (pair := PAIRS.get(tuple(inputs))) and pair.names in _PAIRS:
            return pair
        raise TypeError(f"a coolant takes (T, p), (p, h) or (p, s), or T with Q = 0; got ({', '.join(inputs)})")

    def _offers(self, name: str) -> bool:
        if variables := derivative_of(name):
            return "Q" not in variables
        return name in _ALWAYS or (name in _NEEDS and all(map(self._model.has, _NEEDS[name])))

    def _unsupported(self, name: str) -> Exception:
        offered = ", ".join(filter(self._offers, (*_ALWAYS, *_NEEDS)))
        return UnsupportedPropertyError(f"the coolant {self.name} has no {name}; it has {offered}")

    def _cause(self, status: Status, inputs: dict[str, float]) -> str:
        if status == Status.BELOW_VAPOR_PRESSURE:
            if "Q" in inputs:
                return "a coolant is a liquid, so Q must be 0"
            p_sat = self.props("p", T=inputs.get("T", math.nan), Q=0.0, errors="nan")
            return "it would boil" + f", because its vapour pressure is {amount('p', p_sat)}" * math.isfinite(p_sat)
        T_known = self._model.T_min_p_sat
        in_celsius = "T" in inputs and self.T_min <= inputs["T"] + 273.15 <= self.T_max and inputs["T"] < self.T_min
        hint = either(python="T must be in kelvin, not degC", command=f"for degC, write {inputs.get('T', 0):g}C")
        return {
            Status.MISSING_INPUT: "an input is NaN",
            Status.INVALID_INPUT: "every input must be finite, and T and p positive",
            Status.SOLID: f"it is frozen, below T_freeze = {amount('T', self.T_freeze)}",
            Status.T_TOO_LOW: f"the temperature is below T_min = {amount('T', self.T_min)}",
            Status.T_TOO_HIGH: f"the temperature is above T_max = {amount('T', self.T_max)}",
            Status.P_TOO_HIGH: f"the pressure is above p_max = {amount('p', P_MAX)}",
            Status.QUALITY_OUT_OF_RANGE: "a coolant is a liquid, so Q must be 0",
            Status.NO_SATURATION: "its vapour pressure is not known"
            + f" below {amount('T', T_known)}" * math.isfinite(T_known),
        }[status] + f". Check the units: {hint}" * bool(in_celsius and may_lack_a_unit("T"))

    def _why_refused(self, status: Status, inputs: dict[str, float], packed: bool) -> str:
        return f"{self.name} at {describe(inputs)}: {self._cause(status, inputs)}."

    def _why_undefined(self, name: str, inputs: dict[str, float], solution: tuple[float, ...]) -> str:
        return f"{self.name} at {describe(inputs)} has no {name}: its volume cannot change apart from T."

    def __repr__(self) -> str:
        return f"<Coolant {self.name}{f' by {self.basis}' if self.basis else ''}: {self.description}>"


# Stored pickles name this function and hold its arguments, so neither may change.
@functools.lru_cache(maxsize=_KEPT_COOLANTS)
def _coolant(code: str, fraction: float | None) -> Coolant:
    return Coolant(code, fraction)


def coolant(name: str, fraction: float | None = None, *, basis: str | None = None) -> Coolant:
    """A glycol, brine or heat-transfer oil. `coolants` lists them.

    Parameters
    ----------
    name : str
        A code such as "MEG" or "T66", or a plain name such as "ethylene glycol" or "Therminol 66". It may end in the
        fraction, as in "MEG-30%" or "MEG[0.3]".
    fraction : float, optional
        For a solution in water, the share of what is not water, from 0 to 1. It is in the coolant's own `basis`.
    basis : {"mass", "volume"}, optional
        What your fraction means. It chooses between the two fits of each glycol, of which the one by mass is the
        default. For any other solution, a basis that is not its own raises an error.

    Returns
    -------
    Coolant

    Examples
    --------
    >>> import thermo_kernels as tk
    >>> brine = tk.coolant("MEG", 0.3)
    >>> brine.basis, round(brine.T_freeze - 273.15, 1)
    ('mass', -14.6)
    >>> tk.coolant("propylene glycol", 0.4, basis="volume").name
    'APG-40%'
    """
    return _coolant(*code_and_fraction(name, fraction, basis))
