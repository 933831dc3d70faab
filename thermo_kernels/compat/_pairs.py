"""The mixing parameters that a program sets for a pair of fluids, for one state or for all later ones."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from .._api.engines import components_named
from .._api.names import cas_number
from .._api.recipes import Recipe, check_pairs, usual_name
from .._loading.blends.binary_parameters import has_pair, mixture_of, published_pair
from .._models.mixture import Mixture
from ._errors import Refusal, with_words
from ._real import lacking, pass_on, share_setting
from ._settings import config, note_replaced, settings_have_changed


class Parameters(NamedTuple):
    """Those of Kunz and Wagner (2012), by CoolProp's names. `Fij` is the weight of the departure function."""

    betaT: float = 1.0
    gammaT: float = 1.0
    betaV: float = 1.0
    gammaV: float = 1.0
    Fij: float = 0.0

    def swapped(self) -> "Parameters":
        """The same, for the two fluids in the other order."""
        return self._replace(betaT=1 / self.betaT, betaV=1 / self.betaV)

    def with_value(self, key: str, value: float) -> "Parameters":
        checked_key(key)
        if not math.isfinite(value) or (value <= 0 and key != "Fij"):
            raise Refusal(f"{key} must be a positive number, not {value}")
        return self._replace(**{key: float(value)})


ChangedPairs = tuple[tuple[str, str, Parameters], ...]
"""For each pair whose parameters are not the built-in ones, the usual names of its fluids and those parameters."""

_for_all_states: dict[tuple[str, str], Parameters] = {}


def checked_key(key: str) -> str:
    if key not in Parameters._fields:
        raise Refusal(f"This key [{key}] is invalid; a pair has {', '.join(Parameters._fields)}")
    return key


def _cas_numbers(first: str, second: str) -> tuple[str, str]:
    return cas_number(first) or first, cas_number(second) or second


def _weight_of_departure(first: str, second: str) -> float:
    return published_pair(*_cas_numbers(first, second)).get("F", 0.0)


def _gammas(mixture: Mixture, T_mean: float, v_mean: float) -> tuple[float, float]:
    """The two gammas that give these means of the reducing temperatures and volumes of a binary mixture."""
    (T_1, T_2), (v_1, v_2) = mixture.T_reducing.pure, mixture.v_reducing.pure
    return T_mean / math.sqrt(T_1 * T_2), 8 * v_mean / (v_1 ** (1 / 3) + v_2 ** (1 / 3)) ** 3


def parameters_of(first: str, second: str, changed: ChangedPairs) -> Parameters:
    """The parameters of two fluids in this order: the changed ones, or else the built-in ones."""
    for one, other, parameters in changed:
        if {one, other} == {first, second}:
            return parameters if one == first else parameters.swapped()
    check_all_pairs((first, second), ())
    mixture = mixture_of(components_named((first, second)))
    ((i, _, T_mean, beta_T),), ((_, _, v_mean, beta_v),) = mixture.T_reducing.pairs, mixture.v_reducing.pairs
    gamma_T, gamma_v = _gammas(mixture, T_mean / beta_T, v_mean / beta_v)
    parameters = Parameters(beta_T, gamma_T, beta_v, gamma_v, _weight_of_departure(first, second))
    return parameters.swapped() if i else parameters


def by_simple_rule(first: str, second: str, rule: str) -> Parameters:
    """The parameters that the rule 'linear' or 'Lorentz-Berthelot' gives."""
    if rule == "Lorentz-Berthelot":
        return Parameters()
    if rule != "linear":
        raise Refusal(f"Your simple mixing rule [{rule}] was not understood; give 'linear' or 'Lorentz-Berthelot'")
    mixture = mixture_of(components_named((first, second)), ((first, second, Parameters()[:4]),))
    gamma_T, gamma_v = _gammas(mixture, sum(mixture.T_reducing.pure) / 2, sum(mixture.v_reducing.pure) / 2)
    return Parameters(gammaT=gamma_T, gammaV=gamma_v)


def with_pair(changed: ChangedPairs, first: str, second: str, parameters: Parameters) -> ChangedPairs:
    return *(pair for pair in changed if set(pair[:2]) != {first, second}), (first, second, parameters)


def changed_for_all_states(names: Sequence[str]) -> ChangedPairs:
    """The pairs among these fluids that the functions at the end of this module have changed."""
    return tuple((*pair, values) for pair, values in _for_all_states.items() if set(pair) <= set(names))


def check_all_pairs(names: Sequence[str], changed: ChangedPairs) -> None:
    """Raise a ValueError unless every pair of these fluids has parameters."""
    try:
        check_pairs(Recipe(tuple((name, 0.0) for name in names), "mole", changed), "/".join(names), ValueError)
    except ValueError as error:
        raise with_words(error, "Could not match the binary pair") from None


def mixture_with(names: Sequence[str], changed: ChangedPairs) -> Mixture:
    """The equation of a mixture. As in CoolProp, a changed pair keeps its departure function."""
    reducing = tuple((first, second, parameters[:4]) for first, second, parameters in changed)
    mixture, departures = mixture_of(components_named(names), reducing), []
    for first, second, parameters in changed:
        if parameters.Fij and (published := _weight_of_departure(first, second)):
            ((_, _, terms),) = mixture_of(components_named((first, second))).departures
            scaled = (replace(term, n=term.n * (parameters.Fij / published)) for term in terms)  # type: ignore[type-var]
            departures.append((names.index(first), names.index(second), tuple(scaled)))
    return replace(mixture, departures=(*mixture.departures, *departures))


def _known_pair(first: str, second: str) -> tuple[tuple[str, str], Mapping[str, object]]:
    """The usual names of two fluids, and their published row. A ValueError leaves the pair to the real CoolProp."""
    names = usual_name(first), usual_name(second)
    return names, published_pair(*_cas_numbers(*names))


def _set_for_all_states(names: tuple[str, str], parameters: Parameters) -> None:
    _for_all_states.pop(names[::-1], None)
    _for_all_states[names] = parameters
    settings_have_changed()


def apply_simple_mixing_rule(first: str, second: str, rule: str) -> None:
    """Give a pair that has no published parameters those of the rule 'linear' or 'Lorentz-Berthelot'."""
    try:
        names, row = _known_pair(first, second)
    except ValueError as error:
        return pass_on(error, lambda real: real.apply_simple_mixing_rule(first, second, rule))
    if (row or changed_for_all_states(names)) and not config["OVERWRITE_BINARY_INTERACTION"]:
        raise Refusal(
            f"CAS pair({first},{second}) already in binary interaction map; to replace its parameters, set the "
            "configuration key OVERWRITE_BINARY_INTERACTION"
        )
    _set_for_all_states(names, by_simple_rule(*names, rule))
    share_setting(frozenset(names), "apply_simple_mixing_rule", first, second, rule)


def _stored_pair(first: str, second: str, key: str) -> tuple[tuple[str, str], Parameters, str]:
    """The names and the parameters of a pair, and the field that CoolProp's key means."""
    names, row = _known_pair(first, second)
    changed, field = changed_for_all_states(names), "Fij" if key == "F" else key
    if field not in Parameters._fields or not (changed or has_pair(*_cas_numbers(*names))):
        raise lacking(f"{key!r} of the pair {first}/{second}")
    if not changed and row.get("CAS1", cas_number(names[0])) != cas_number(names[0]):
        raise Refusal(f"Could not match the binary pair [{first},{second}] - order of CAS numbers is backwards")
    return names, parameters_of(*names, changed), field


def get_mixture_binary_pair_data(first: str, second: str, key: str) -> str:
    """Return a parameter, such as 'betaT', of the pair with these CAS numbers. It comes as text."""
    try:
        _, parameters, field = _stored_pair(first, second, key)
    except ValueError as error:
        return pass_on(error, lambda real: real.get_mixture_binary_pair_data(first, second, key))
    return f"{getattr(parameters, field):.16g}"


def set_mixture_binary_pair_data(first: str, second: str, key: str, value: float) -> None:
    """Set a parameter, such as 'betaT', of the pair with these CAS numbers, for the states that are made later."""
    try:
        names, parameters, field = _stored_pair(first, second, key)
    except ValueError as error:
        pass_on(error, lambda real: real.set_mixture_binary_pair_data(first, second, key, value))
        if has_pair(first, second):  # this library has the pair, but not this parameter of it
            note_replaced("mixtures", "set_mixture_binary_pair_data")
        return
    _set_for_all_states(names, parameters.with_value(field, value))
    share_setting((names, key), "set_mixture_binary_pair_data", first, second, key, value)
