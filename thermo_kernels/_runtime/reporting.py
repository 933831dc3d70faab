"""What `errors=` means, for every function that takes it."""

import sys
import warnings
from collections.abc import Callable
from typing import Literal, TypeAlias

import numpy as np

from .._base.errors import StateError, StateWarning
from .arrays import Faults

Errors: TypeAlias = Literal["raise", "nan"] | None


def check_errors(errors: object) -> None:
    if errors is not None and errors not in ("raise", "nan"):
        raise ValueError(f"errors must be 'raise', 'nan' or None (raise for scalars, warn for arrays), not {errors!r}")


def warn(message: str) -> None:
    """A StateWarning that points at the first caller outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == __name__.partition(".")[0]:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, StateWarning, stacklevel=level)


def report(faults: Faults | None, shape: tuple[int, ...], errors: Errors, explain: Callable[[Faults], str]) -> None:
    """Raise, warn once or stay silent. `explain` words the first fault; the shape () stands for a scalar call."""
    if faults is None or errors == "nan":
        return
    if not shape:
        raise StateError(explain(faults), faults.status)
    index = ", ".join(map(str, np.unravel_index(faults.position, shape)))
    count = f"{faults.total} of {np.prod(shape)} states {'is' if faults.total == 1 else 'are'}"
    first = f"The first, at [{index}] ({faults.status.name}): {explain(faults)}"
    if errors == "raise":
        raise StateError(f"{count} invalid. {first}", faults.status)
    warn(f"{count} invalid and set to NaN. {first}")
