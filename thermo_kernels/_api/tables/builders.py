"""Superheat, saturation and isentrope tables. Default grids are round in the units that `unit_of` gives."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ..._base import units
from ..._base.codes import Phase, Status
from ..._base.errors import StateError
from ..._base.wording import amount, either
from ..._runtime.arrays import Array
from ..._runtime.arrays.broadcasting import new_output
from ..._runtime.calls import warn
from ..imposed_phase import imposed_phase
from ..substance import explain_state, is_flashed_directly, limits_of, offers
from . import grids
from .column import Column, si_column
from .grids import UnitOf
from .subject import Subject, datum_note, label_of, phase_notes, substance
from .table import Table

Props = str | Iterable[str] | None

TRANSPORT = ("mu", "k", "Pr")  # listed here, since programs rely on the default columns
_USUAL = ("v", "h", "s")
_ALONG_ISENTROPES = ("T", "v", "p", "h", "a", "cp", "gamma", "gamma_s", "Z")
# A liquid is blank by design; any other cause of a blank is the caller's to know about.
_BLANK_BY_DESIGN = (Status.OK, Status.MISSING_INPUT, Status.LIQUID_OUT_OF_RANGE, Status.SOLID)
_SHARED_BY_BOTH_PHASES = ("T", "p", "sigma", "T_dew", "T_bubble", "superheat", "subcooling", "phase", "status")


def usual_transport(fluid: Subject) -> tuple[str, ...]:
    """What default columns include of it. Programs read the reference equations' CSV as it is, without any."""
    return (
        TRANSPORT
        if fluid.model not in ("helmholtz", "mixture", "gerg2008", "pseudo-pure") and offers(substance(fluid), "mu")
        else ()
    )


def chosen_names(props: Props, default: Sequence[str], axes: Sequence[str]) -> list[str]:
    given = default if props is None else [props] if isinstance(props, str) else props
    if names := [name for name in dict.fromkeys(given) if name not in axes]:
        return names
    option = either(python="props", command="--props")
    raise ValueError(f"{option} must name a property besides {' and '.join(axes)}, which the table has anyway")


def _empty(why: str, status: int) -> StateError:
    return StateError(f"the table has no valid cell. {why}", Status(status))


def _first_fault(fluid: Subject, status: Array, bad: Array, phase: str | None = None, **inputs: Any) -> StateError:
    at = int(np.argmax(bad))
    values = {name: float(np.broadcast_to(x, status.shape).flat[at]) for name, x in inputs.items()}
    medium = imposed_phase(substance(fluid), phase) if phase else substance(fluid)
    return _empty(explain_state(medium, Status(status.flat[at]), values), status.flat[at])


def _require_a_value(fluid: Subject, columns: Sequence[Column]) -> None:
    if all(column.is_numeric and np.isnan(column.values).all() for column in columns):
        names = " or ".join(dict.fromkeys(column.quantity for column in columns))
        raise _empty(f"{label_of(fluid)} has no {names} at any of these states.", Status.OK)


def _blanked(values: Array, blank: Array) -> Array:
    values = values.astype(float, copy=False)
    np.copyto(values, np.nan, where=blank)
    return values


def _spread(values: Array, shape: tuple[int, ...]) -> Array:
    whole = new_output(shape)
    whole[...] = values
    return whole


def superheat_table(fluid: Subject, T: Any, p: Any, props: Props = None, unit_of: UnitOf = units.unit_of) -> Table:
    names = chosen_names(props, _USUAL, ("T", "p"))
    p = grids.pressures(fluid, unit_of) if p is None else grids.axis("p", p)
    T = grids.superheat_temperatures(fluid, p, unit_of) if T is None else grids.axis("T", T)
    *values, phase, status = fluid.props((*names, "phase", "status"), T=T, p=p[:, None], errors="nan")
    *dew, T_sat, dew_status = fluid.props((*names, "T", "status"), p=p, Q=1.0, errors="nan")
    blank = (phase != Phase.GAS.value) & (phase != Phase.SUPERCRITICAL.value)
    unexpected = ~np.isin(status, _BLANK_BY_DESIGN) if status.any() else np.zeros((), bool)
    if blank.all():
        if unexpected.any() or (status == Status.MISSING_INPUT).all():
            raise _first_fault(fluid, status, unexpected, T=T, p=p[:, None])
        gas_from = np.nanmin(T_sat, initial=grids.top_of_dome(fluid)[0])
        why = f"At these pressures {label_of(fluid)} is a gas only from {amount('T', gas_from)}. Raise T, or lower p."
        raise _empty(why, Status.NO_SOLUTION)
    body = [si_column(name, name, _blanked(x, blank)) for name, x in zip(names, values, strict=True)]
    _require_a_value(fluid, body)
    if unexpected.any():
        fluid.props("v", T=np.where(unexpected, T, np.nan), p=p[:, None])  # for its warning
    axes = [("p", "p", p[:, None]), ("T_sat", "T", T_sat[:, None]), ("T", "T", T)]
    saturated = [si_column(name, name, _blanked(x, dew_status != 0)) for name, x in zip(names, dew, strict=True)]
    columns = [*(si_column(name, kind, _spread(x, blank.shape)) for name, kind, x in axes), *body]
    return Table(f"Superheated {label_of(fluid)}", columns, ("p", "T_sat"), [datum_note(fluid, unit_of)], saturated)


def _why_not_saturated(fluid: Subject, status: Status, given: str, value: float) -> str:
    if status not in (Status.OK, Status.NO_SATURATION, Status.NEAR_CRITICAL, Status.T_TOO_HIGH, Status.P_TOO_HIGH):
        return explain_state(substance(fluid), status, {given: value, "Q": 0.0})
    if is_flashed_directly(substance(fluid)) and status:
        return explain_state(substance(fluid), status, {given: value, "Q": 0.0})
    limits = limits_of(substance(fluid))
    top = limits.T_dome if given == "T" else min(limits.p_dome, fluid.p_max)
    return (
        f"{label_of(fluid)} at {given} = {amount(given, value, 10)}: its liquid and vapour are tabulated only up to "
        f"{amount(given, top, 8)}. Choose a lower {given}, or a superheat table for the states beyond."
    )


def saturation_table(fluid: Subject, T: Any, p: Any, props: Props = None, unit_of: UnitOf = units.unit_of) -> Table:
    if T is not None and p is not None:
        raise TypeError("give either T or p")
    if T is None and p is None:
        T = grids.saturation_temperatures(fluid, unit_of)
    given, other, axis = ("T", "p", grids.axis("T", T)) if p is None else ("p", "T", grids.axis("p", p))
    names = list(dict.fromkeys([other, *chosen_names(props, _USUAL, (given,))]))
    *values, h, status = fluid.props((*names, "h", "status"), **{given: axis}, Q=[[0.0], [1.0]], errors="nan")
    columns = []
    for name, (liquid, vapor) in zip(names, values, strict=True):
        if name in _SHARED_BY_BOTH_PHASES and not limits_of(substance(fluid)).glides:
            columns.append(si_column(name, name, liquid))
        else:
            latent = [si_column("h_fg", name, vapor - liquid)] if name == "h" else []
            columns += [si_column(f"{name}_f", name, liquid), *latent, si_column(f"{name}_g", name, vapor)]
    # Just below Tc a historical model has psat and the liquid's volume, and nothing else.
    incomplete = np.isnan(h).any(axis=0) & ~np.isnan(axis)
    if incomplete.any() or status.all():
        at = int(np.argmax(incomplete))
        cause = Status(status[:, at].max())
        why = _why_not_saturated(fluid, cause, given, axis[at])
        if all(np.isnan(column.values).all() for column in columns if column.is_numeric) and status.all():
            raise _empty(why, cause)
        warn(f"{incomplete.sum()} of {axis.size} rows of the table have blanks. The first is {why}")
    return Table(
        f"Saturated {label_of(fluid)}", [si_column(given, given, axis), *columns], (), [datum_note(fluid, unit_of)]
    )


def isentrope_table(
    fluid: Subject,
    s: Array | None,
    T: Array | None,
    p: Array | None,
    props: Props = None,
    unit_of: UnitOf = units.unit_of,
    phase: str | None = None,
) -> Table:
    """By default Talcott's columns. On a default grid, states outside the range are left out."""
    chosen = s is not None and (T is not None or p is not None)
    given, axis = ("p", p) if p is not None else ("T", grids.isentrope_temperatures(fluid, unit_of) if T is None else T)
    inputs = {"s": (grids.entropies(fluid, unit_of) if s is None else s)[:, None], given: axis}
    names = chosen_names(props, (*_ALONG_ISENTROPES, *usual_transport(fluid), "Q"), ("s",))
    names = names if props is None else list(dict.fromkeys([given, *names]))
    *values, found_p, status = fluid.props((*names, "p", "status"), **inputs, phase=phase, errors="nan")
    keep = chosen | ((status == 0) & (found_p >= limits_of(substance(fluid)).p_sat_min))
    if status.all():
        raise _first_fault(fluid, status, status != 0, phase, **inputs)
    if not keep.any():
        axes = either(python="s, and T or p", command="--s, and --T or --p")
        why = f"These isentropes of {label_of(fluid)} lie below its lowest vapour pressure; give {axes}."
        raise _empty(why, Status.P_TOO_LOW)
    found = {"s": inputs["s"]} | dict(zip(names, values, strict=True)) | {given: axis}
    columns = [si_column(name, name, np.broadcast_to(x, status.shape)[keep]) for name, x in found.items()]
    _require_a_value(fluid, [column for column in columns if column.name not in inputs] or columns)
    if chosen and status.any():
        fluid.props("v", **inputs, phase=phase)  # for its warning
    return Table(f"Isentropes of {label_of(fluid)}", columns, ("s",), [datum_note(fluid, unit_of), *phase_notes(phase)])
