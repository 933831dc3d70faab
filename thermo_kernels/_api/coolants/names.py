"""Finding a coolant and its fraction from what the user wrote."""

import difflib
import functools
import math
import numbers
import re

import numpy as np

from ..._base.codes import Status
from ..._base.errors import StateError, UnknownFluidError
from ..._base.wording import either
from ..._coolants.catalog import CoolantInfo, coolant_info, coolant_rows
from ..._kernels.tolerances import ROUNDING
from ..names import name_key

_DECIMALS = 12  # of a fraction, so that "MEG-0.7%" and 0.007 are one coolant although 0.7 / 100 is not 0.007
_NUMBER = r"(\d+\.?\d*(?:[eE][-+]?\d+)?|\.\d+)"
_WITH_FRACTION = re.compile(rf"(.+?)(?:[-\s]+{_NUMBER}\s*%|\[{_NUMBER}\])")


def coolants() -> list[CoolantInfo]:
    """One record for each built-in glycol, brine and heat-transfer oil.

    Returns
    -------
    list of CoolantInfo

    Examples
    --------
    >>> import thermo_kernels as tk
    >>> [info.code for info in tk.coolants() if "ethylene glycol" in info.aliases]
    ['AEG', 'MEG']
    """
    return [coolant_info(code) for code in coolant_rows()]


def coolants_matching(search: str) -> list[CoolantInfo]:
    """Those that have each word of the search within their code, their description or one of their names."""
    keys = [name_key(word) for word in split_name(search)[0].split()]
    texts = {info: name_key("|".join((info.code, info.description, *info.aliases))) for info in coolants()}
    return [info for info, text in texts.items() if all(key in text for key in keys)]


@functools.cache
def _by_key() -> dict[str, list[CoolantInfo]]:
    """The coolants with each code or plain name. Of two with one name, the one by mass comes first."""
    found: dict[str, list[CoolantInfo]] = {}
    for info in sorted(coolants(), key=lambda info: info.basis == "volume"):
        for key in {name_key(name) for name in (info.code, *info.aliases)}:
            found.setdefault(key, []).append(info)
    return found


def split_name(text: str) -> tuple[str, float | None]:
    """The name without CoolProp's prefix, and the fraction in a text such as "MEG-30%" or "MEG[0.3]"."""
    text = re.sub(r"^INCOMP::", "", text.strip(), flags=re.IGNORECASE)
    if match := _WITH_FRACTION.fullmatch(text):
        return match[1], float(match[2]) / 100 if match[2] else float(match[3])
    return text, None


def is_coolant(text: str) -> bool:
    """Whether this names a coolant, with a fraction or without."""
    return name_key(split_name(text)[0]) in _by_key()


def _find(name: str, basis: str | None) -> CoolantInfo:
    if not (found := _by_key().get(name_key(name))):
        spellings = {name_key(other): other for info in coolants() for other in (info.code, *info.aliases)}
        near = " or ".join(repr(spellings[key]) for key in difflib.get_close_matches(name_key(name), spellings))
        hint = f"Did you mean {near}? " * bool(near)
        if re.search(r"%|-[\d.]+$", name):
            hint = "Write a fraction as in 'MEG-30%' or 'MEG[0.3]'. " + hint
        lister = either(
            python="`thermo-kernels coolants` and coolants() list", command="`thermo-kernels coolants` lists"
        )
        raise UnknownFluidError(f"unknown coolant {name!r}. {hint}{lister} them.")
    if basis not in (None, "mass", "volume"):
        raise ValueError(f"basis must be 'mass' or 'volume', not {basis!r}")
    for info in found:
        if basis in (None, info.basis) or not info.basis:
            return info
    raise ValueError(f"the fraction of {found[0].code} is by {found[0].basis}, and is not converted to one by {basis}")


def _checked_fraction(info: CoolantInfo, fraction: object) -> float | None:
    label = f"{info.code} ({info.description})"
    if info.fraction_min is None or info.fraction_max is None:
        if fraction is not None:
            aqueous = f"aqueous {info.code.lower()}"
            hint = f"; its solution in water is {aqueous!r}" * (name_key(aqueous) in _by_key())
            raise ValueError(f"{label} is used as it is sold, so it takes no fraction{hint}")
        return None
    span = f"{100 * info.fraction_min:g} to {100 * info.fraction_max:g} % by {info.basis}"
    if fraction is None:
        example = f"{info.code}-{50 * (info.fraction_min + info.fraction_max):.2g}%"
        raise ValueError(f"{label} is a solution in water, so give its fraction, {span}, as in {example!r}")
    if isinstance(fraction, np.ndarray) and not fraction.shape:
        fraction = fraction[()]
    if isinstance(fraction, bool) or not isinstance(fraction, numbers.Real):
        raise TypeError(f"the fraction of {info.code} must be one number, not {fraction!r:.60}")
    # A float32 stands for the decimal that it prints as. Adding zero turns -0.0 into 0.0.
    x = round(float(str(fraction) if isinstance(fraction, np.floating) else fraction), _DECIMALS) + 0.0
    if not info.fraction_min - ROUNDING <= x <= info.fraction_max + ROUNDING:
        hint = "; give a fraction from 0 to 1, not a percentage" * bool(1 < x < math.inf)
        message = f"{label} is known from {span}, so not at {100 * x:.10g} %{hint}"
        raise StateError(message, Status.COMPOSITION_OUT_OF_RANGE)
    return min(max(x, info.fraction_min), info.fraction_max)


def code_and_fraction(text: str, fraction: float | None, basis: str | None) -> tuple[str, float | None]:
    """Check the arguments of `coolant`."""
    if not isinstance(text, str):
        raise TypeError(f"a coolant's name must be text, such as 'MEG-30%', not {text!r}")
    name, in_name = split_name(text)
    if in_name is not None and fraction is not None:
        raise ValueError(f"the fraction is given twice: in {text!r}, and as {fraction!r}")
    info = _find(name, basis)
    return info.code, _checked_fraction(info, fraction if in_name is None else in_name)
