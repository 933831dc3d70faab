"""`Envelope`: the traced dew and bubble lines of one composition, less the parts that the direct flash rejects."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..._base.codes import Phase, Status
from ..._base.errors import StateError
from ..._base.wording import amount
from ..._boundaries.blend.fitting.equilibrium import UntraceableError
from ..._loading.blends.binary_parameters import mixture_of
from ..._loading.blends.envelope_tracing import TracedEnvelope, trace_envelope
from ..._mixtures.chain import SUM_TOLERANCE
from ..._runtime.arrays import Array, values_of
from ..engines import components_named
from .calls import composition_fault
from .components import ComponentSet

_NEIGHBOURS = 1 + np.array([[1e-4, -1e-4, 0, 0], [0, 0, 5e-4, -5e-4]])[..., None]
"""The factors on T and on p that give four states around a point of the line, of which at least one lies outside."""
_SAME_BRANCH = 0.3  # in ln rho; beside a critical point, a neighbour's density differs by up to half as much
_KEPT = Status.OK, Status.NOT_CONVERGED  # a flash that fails is no sign of another phase
_REASONS = {
    Status.SOLID: "water or CO2 would freeze out",
    Status.THREE_PHASES: "a third phase forms first",
    Status.TWO_LIQUIDS: "the mixture splits into two liquids",
    Status.NO_SOLUTION: "another phase forms first",
    Status.T_TOO_HIGH: "it is too hot for the range",
    Status.T_TOO_LOW: "it is too cold for the range",
}


class Point(NamedTuple):
    """A temperature in K and a pressure in Pa. Both are NaN if the envelope has no such point."""

    T: float
    p: float


_NO_POINT = Point(math.nan, math.nan)


@dataclass(frozen=True, eq=False)
class Envelope:
    """The edge of the two-phase region of one composition. Get it from `Mixture.envelope`.

    The points run from the dew point at a low pressure, over the top, to the bubble point at a low temperature. Parts
    at which a solid or another liquid comes first are left out, and `caveats` says where and why.

    Attributes
    ----------
    mixture : Mixture
        What it is the envelope of.
    mole_fractions : tuple of float
        The composition, in the order of the components.
    T, p : array
        The points, in K and Pa. One NaN stands for a part that is left out between two others.
    is_dew : array
        True for a dew point, and False for a bubble point.
    critical_point, cricondentherm, cricondenbar : named tuple
        The critical point, and the line's highest summits in T and in p. Each has `T` and `p`, which are NaN if there
        is no such point. A line that is not closed may rise higher at its end.
    is_closed : bool
        Whether the line goes over the top without a gap, and comes down again as a bubble line.
    caveats : tuple of str
        What is left out or untested, and how a line that is not closed ends.

    Examples
    --------
    >>> import thermo_kernels as tk
    >>> gas = tk.mixture(["methane", "n-butane"], model="gerg2008")
    >>> envelope = gas.envelope(mole_fractions=[0.5, 0.5])
    >>> print(f"one phase above {envelope.cricondenbar.p / 1e5:.1f} bar")
    one phase above 115.0 bar
    """

    mixture: Any
    mole_fractions: tuple[float, ...]
    T: Array = field(repr=False)
    p: Array = field(repr=False)
    is_dew: Array = field(repr=False)
    critical_point: Point
    cricondentherm: Point
    cricondenbar: Point
    is_closed: bool
    caveats: tuple[str, ...]


def _mole_fractions(mixture: Any, components: ComponentSet, fractions: dict[str, Any]) -> Array:
    values = [values_of(name, value) for name, value in fractions.items()]
    if any(value.size != 1 for value in values):
        raise ValueError("an envelope is of one composition, so each fraction must be one number")
    z = np.array([value.item() for value in values], float)
    if np.isnan(z).any():
        raise StateError(f"{mixture.name}: a fraction is NaN.", Status.MISSING_INPUT)
    if z.min() < 0 or abs(z.sum() - 1) > SUM_TOLERANCE:
        raise StateError(f"{mixture.name}: {composition_fault(components, z)}.", Status.COMPOSITION_OUT_OF_RANGE)
    if next(iter(fractions)).startswith("mass"):
        z = z / list(mixture.molar_masses.values())
    return z / z.sum()


def _verdicts(mixture: Any, z: Array, line: TracedEnvelope) -> Array:
    """OK for a point that has its own single phase just outside it, and no refused phase around it. Else a cause."""
    T, p = _NEIGHBOURS * np.array([line.T, line.p])[:, None]
    status, phase, rho = mixture.props(("status", "phase", "rho"), T=T, p=p, mole_fractions=z, errors="nan")
    change = np.log(rho / (line.rho * (z @ list(mixture.molar_masses.values()))))
    is_confirmed = ((status == Status.OK) & (phase != Phase.TWO_PHASE) & (abs(change) < _SAME_BRANCH)).any(0)
    has = {cause: (status == cause).any(0) for cause in (*_REASONS, Status.NOT_CONVERGED)}
    other_phases = [Status.SOLID, Status.THREE_PHASES, Status.TWO_LIQUIDS]
    refusals = [Status.T_TOO_HIGH, Status.T_TOO_LOW, Status.NOT_CONVERGED]
    conditions = [*(has[cause] for cause in other_phases), is_confirmed, *(has[cause] for cause in refusals)]
    return np.select(conditions, [*other_phases, Status.OK, *refusals], Status.NO_SOLUTION)


def _caveats(line: TracedEnvelope, verdicts: Array) -> list[str]:
    def place(i: int) -> str:
        return f"{amount('T', line.T[i], 4)} and {amount('p', line.p[i], 3)}"

    caveats = []
    for run in np.split(np.arange(len(verdicts)), np.flatnonzero(np.diff(verdicts)) + 1):
        if cause := Status(int(verdicts[run[0]])):
            where = f"from {place(run[0])} to {place(run[-1])}" if len(run) > 1 else f"at {place(run[0])}"
            if cause == Status.NOT_CONVERGED:
                caveats.append(f"The line is not tested for another phase {where}, because the flash failed there.")
            else:
                caveats.append(f"The line is left out {where}, because {_REASONS[cause]}.")
    for i in np.flatnonzero((line.T == line.T_critical) & ~np.isin(verdicts, _KEPT)):
        caveats.append(f"The line has a critical point at {place(int(i))}, but that lies in a part that is left out.")
    if not line.is_closed and verdicts[-1] in _KEPT:
        caveats.append(f"The line is open. It was followed as far as {place(-1)}.")
    return caveats


def _highest_summit(values: Array) -> Array:
    """The index of the highest local maximum, in an array that is empty if there is none."""
    summits = 1 + np.flatnonzero((values[1:-1] >= values[:-2]) & (values[1:-1] >= values[2:]))
    return summits[np.argsort(-values[summits])[:1]]


def envelope_of(mixture: Any, components: ComponentSet, fractions: dict[str, Any]) -> Envelope:
    """`fractions` is the result of `fraction_inputs`."""
    z, pure = _mole_fractions(mixture, components, fractions), components_named(components.names, components.model)
    try:
        line = trace_envelope(pure, mixture_of(pure, components.given), z)
    except UntraceableError as error:
        raise StateError(f"{mixture.name} has no envelope here: {error}.", Status.NO_SATURATION) from None
    verdicts = _verdicts(mixture, z, line)
    is_kept, caveats = np.isin(verdicts, _KEPT), _caveats(line, verdicts)
    if not is_kept.any():
        raise StateError(f"{mixture.name} has no stable envelope here. {' '.join(caveats)}", Status(int(verdicts[0])))

    def point(indexes: Array) -> Point:
        return next((Point(float(line.T[i]), float(line.p[i])) for i in indexes if is_kept[i]), _NO_POINT)

    kept = np.flatnonzero(is_kept)
    gaps = np.flatnonzero(np.diff(kept) > 1) + 1
    T, p = (np.insert(values[kept], gaps, np.nan) for values in (line.T, line.p))
    is_dew = np.insert(line.is_dew[kept], gaps, False)
    for array in (T, p, is_dew):
        array.flags.writeable = False
    return Envelope(
        mixture=mixture,
        mole_fractions=tuple(z.tolist()),
        T=T,
        p=p,
        is_dew=is_dew,
        critical_point=point(np.flatnonzero((line.T == line.T_critical) & (line.p == line.p_critical))),
        cricondentherm=point(_highest_summit(line.T)),
        cricondenbar=point(_highest_summit(line.p)),
        is_closed=bool(line.is_closed and not gaps.size and is_dew[0] and not is_dew[-1]),
        caveats=tuple(caveats),
    )
