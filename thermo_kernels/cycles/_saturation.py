"""The pressure of an evaporator or condenser, and the state at its outlet.

A blend boils over a range of temperatures, its glide. So one temperature fixes the pressure only together with the
point of the glide that it stands for.
"""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple, get_args

import numpy as np
from scipy.optimize.elementwise import find_root

from .._api.fluid import Fluid
from .._api.substance import limits_of
from .._base.codes import Status
from .._runtime.arrays import Array
from ._design import Design

Point = Literal["dew", "bubble", "mean"]
POINTS = get_args(Point)

ON_THE_LINE = 1e-9  # K; this close to saturation, T and p do not tell the liquid from the vapour
_MEAN_TOLERANCE = 1e-6  # K; a search that misses the mean by more has ended at the edge of the model, not at a root
_BRACKET_MARGIN = 1e-6  # relative; keeps the bracket open for an azeotrope, whose dew and bubble pressures are equal


class Side(NamedTuple):
    """An evaporator or a condenser, and the names of its arguments."""

    place: str
    T: str
    p: str
    point: str
    offset: str
    Q: float
    """The quality at the point from which the offset counts."""


EVAPORATOR = Side("evaporator", "T_evap", "p_evap", "evap_point", "superheat", 1.0)
CONDENSER = Side("condenser", "T_cond", "p_cond", "cond_point", "subcooling", 0.0)


class Inlet(NamedTuple):
    """The enthalpy at an evaporator's inlet, as ``enthalpy(p, *arguments)``. The arguments hold a value per design."""

    enthalpy: Callable[..., Array]
    arguments: tuple[Array, ...]


def chosen_point(side: Side, point: str | None, T: Any) -> str | None:
    """Check what the caller says that T stands for. The default is the outlet's end of the glide."""
    if point is not None and point not in POINTS:
        raise ValueError(f"{side.point} must be 'dew', 'bubble' or 'mean', not {point!r}")
    if T is None and point is not None:
        raise TypeError(f"{side.point} says what {side.T} stands for; leave it out when you give a pressure")
    return None if T is None else point or ("dew" if side.Q else "bubble")


def mean_temperature(fluid: Fluid, p: Any, h_inlet: Any) -> Any:
    """Midway between the dew point and the coldest wet state: an evaporator's inlet, or else the bubble point."""
    T_dew, T_cold = (fluid.props("T", p=p, Q=Q, errors="nan") for Q in (1.0, 0.0))
    if h_inlet is not None:
        T_inlet = np.minimum(fluid.props("T", p=p, h=h_inlet, errors="nan"), T_dew)
        T_cold = np.where(T_inlet < T_cold, T_cold, T_inlet)  # subcooled liquid starts to boil at the bubble point
    return (T_dew + T_cold) / 2


def _pressure_at_mean(design: Design, side: Side, inlet: Inlet | None) -> Array:
    """Search between the pressures at which the given temperature is the dew point and the bubble point."""
    fluid, T = design.fluid, design.inputs[side.T]
    (p_dew,) = design.flash(side.place, ("p",), T=T, Q=1.0)
    high = np.fmin(fluid.props("p", T=T, Q=0.0, errors="nan") * (1 + _BRACKET_MARGIN), limits_of(fluid).p_dome)
    middle = np.sqrt(p_dew * high)

    def excess(p: Array, T: Array, middle: Array, *arguments: Array) -> Array:
        miss = mean_temperature(fluid, p, inlet and inlet.enthalpy(p, *arguments)) - T
        # An end of the bracket may lie outside the model although the root does not.
        return np.where(np.isnan(miss), np.where(p < middle, -1.0, 1.0), miss)

    arguments = (T, middle, *(inlet.arguments if inlet else ()))
    root = find_root(excess, (p_dew * (1 - _BRACKET_MARGIN), high), args=arguments, tolerances={"fatol": 1e-10})
    design.refuse(
        ~(abs(root.f_x) < _MEAN_TOLERANCE),
        Status.NO_SOLUTION,
        f"the model has no pressure at which the {side.place}'s mean temperature is {side.T}. "
        f"Give {side.p}, or the dew point",
    )
    return np.asarray(root.x)


def _fixing_input(design: Design, side: Side, point: str | None, inlet: Inlet | None) -> dict[str, Array]:
    """The T or p that fixes the saturated state at the outlet's end of the glide."""
    if point is None:
        return {"p": design.inputs[side.p]}
    T, Q = design.inputs[side.T], float(point == "dew")
    if (point != "mean" and side.Q == Q) or not limits_of(design.fluid).glides:
        return {"T": T}
    if point == "mean":
        return {"p": _pressure_at_mean(design, side, inlet)}
    return {"p": design.flash(side.place, ("p",), T=T, Q=Q)[0]}


def outlet(
    design: Design, side: Side, point: str | None, names: tuple[str, ...], inlet: Inlet | None = None
) -> list[Array]:
    """p, T and these other properties at the outlet, after any superheat or subcooling."""
    offset = design.inputs.get(side.offset, np.zeros(()))
    is_off_the_line = offset > ON_THE_LINE
    if not (all_are_off := is_off_the_line.all()):
        design.refuse(offset < 0, Status.INVALID_INPUT, f"{side.offset} must not be negative")
    given = _fixing_input(design, side, point, inlet)
    # A fresh array of a million floats costs a fifth of a flash, so each flash gives only what will be used.
    sought = ("p" if "T" in given else "T", *(() if all_are_off else names))
    other, *values = design.flash(side.place, sought, **given, Q=side.Q)
    p, T = (other, given["T"]) if "T" in given else (given["p"], other)
    if all_are_off:
        T = T + offset if side.Q else T - offset
        return [p, T, *design.flash(f"{side.place} outlet", names, T=T, p=p)]
    if is_off_the_line.any():
        T = T + np.where(is_off_the_line, offset if side.Q else -offset, 0.0)
        beyond = design.flash(f"{side.place} outlet", names, T=T, p=p)
        values = [np.where(is_off_the_line, *pair) for pair in zip(beyond, values, strict=True)]
    return [p, T, *values]
