"""The vapour-compression cycle."""

import functools
from typing import Any

import numpy as np

from .._api.fluid import Fluid
from .._api.substance import limits_of
from .._base.codes import Status
from .._base.units import PLANT_SIZES
from .._runtime.arrays import Array
from .._runtime.calls import Errors
from ._design import Design, those_given
from ._results import VaporCompressionCycle
from ._saturation import CONDENSER, EVAPORATOR, ON_THE_LINE, Inlet, Point, chosen_point, outlet

_CROSSING_TOLERANCE = 1e-6  # K; the rounding of a flash must not look like heat that flows from cold to hot


def _check_combination(given: set[str]) -> None:
    """Raise TypeError unless these arguments describe exactly one cycle."""
    if len(given & {"T_evap", "p_evap"}) != 1:
        raise TypeError("give either T_evap or p_evap")
    if given & {"T_cond", "p_cond", "p_high", "T_out"} not in ({"T_cond"}, {"p_cond"}, {"p_high", "T_out"}):
        raise TypeError("give either T_cond or p_cond; or, for a gas cooler, both p_high and T_out")
    sizes = [name for name in PLANT_SIZES if name in given]
    if len(sizes) > 1:
        raise TypeError(f"give only one of {' and '.join(sizes)}, because each fixes the size of the plant")
    if "eta_v" in given and not sizes:
        raise TypeError(f"eta_v only changes the size of the plant; give one of {', '.join(PLANT_SIZES)} with it")


def _high_side(design: Design, point: str | None) -> list[Array]:
    """p, T and h at the outlet of the condenser or gas cooler."""
    if "p_high" not in design.inputs:
        return outlet(design, CONDENSER, point, ("h",))
    p, T = design.inputs["p_high"], design.inputs["T_out"]
    design.refuse(
        design.inputs["subcooling"] != 0, Status.INVALID_INPUT, "subcooling goes with T_cond or p_cond; lower T_out"
    )
    return [p, T, *design.flash("gas cooler outlet", ("h",), T=T, p=p)]


def _warming(eta_ihx: Array, T_vapor: Array, T_liquid: Array) -> Array:
    """How much the internal heat exchanger warms the vapour, K."""
    return eta_ihx * np.maximum(T_liquid - T_vapor, 0.0)


def _valve_enthalpy(fluid: Fluid, p: Array, h_liquid: Array, T_liquid: Array, superheat: Array, eta: Array) -> Array:
    """The enthalpy after the internal heat exchanger, at a trial value p of the evaporating pressure."""
    T_vapor = fluid.props("T", p=p, Q=1.0, errors="nan") + superheat
    h_cold, h_warm = (
        fluid.props("h", T=T, p=p, errors="nan") for T in (T_vapor, T_vapor + _warming(eta, T_vapor, T_liquid))
    )
    return np.asarray(h_liquid - (h_warm - h_cold))


def _evaporator_inlet(design: Design, T_liquid: Array, h_liquid: Array) -> Inlet:
    if "eta_ihx" not in design.inputs:
        return Inlet(lambda p, h: h, (h_liquid,))
    arguments = h_liquid, T_liquid, design.inputs["superheat"], design.inputs["eta_ihx"]
    return Inlet(functools.partial(_valve_enthalpy, design.fluid), arguments)


def _after_exchanger(design: Design, p: Array, T_vapor: Array, T_liquid: Array, before: list[Array]) -> list[Array]:
    """v, s and h of the vapour after the internal heat exchanger, from those before it."""
    eta = design.inputs["eta_ihx"]
    design.refuse(
        (eta > 0) & (T_liquid < T_vapor),
        Status.IMPOSSIBLE_DESIGN,
        "the vapour enters the internal heat exchanger warmer than the liquid. Lower the superheat or the subcooling",
    )
    warming = _warming(eta, T_vapor, T_liquid)
    after = design.flash("compressor inlet", ("v", "s", "h"), T=T_vapor + warming, p=p)
    return [np.where(warming > ON_THE_LINE, *pair) for pair in zip(after, before, strict=True)]


def _compress(design: Design, p_high: Array, s1: Array, h1: Array) -> tuple[Array, Array, Array]:
    """The work, and T and h at the compressor's outlet."""
    eta_s = design.inputs["eta_s"]
    if np.all(eta_s == 1):
        T2, h2 = design.flash("compressor outlet", ("T", "h"), p=p_high, s=s1)
        return h2 - h1, T2, h2
    work = (design.flash("compressor outlet", ("h",), p=p_high, s=s1)[0] - h1) / eta_s
    h2 = h1 + work
    return work, design.flash("compressor outlet", ("T",), p=p_high, h=h2)[0], h2


def _check_inputs(design: Design) -> None:
    """The checks that need no state."""
    given = design.inputs
    for name in ("eta_s", "eta_v"):
        if name in given:
            design.require_efficiency(name)
    if (eta := given.get("eta_ihx")) is not None:
        design.refuse((eta < 0) | (eta > 1), Status.INVALID_INPUT, "eta_ihx must be between 0 and 1")
    for name in given.keys() & PLANT_SIZES:
        size = given[name]
        design.refuse((size < 0) | np.isinf(size), Status.INVALID_INPUT, f"{name} must be finite and not negative")


def _check_lift(design: Design, p_low: Array, p_high: Array) -> None:
    """Refuse the designs whose high side is not above their low side."""
    given = design.inputs
    name = next((name for name in ("p_high", "p_cond") if name in given), "the condensing pressure")
    design.refuse(p_high <= p_low, Status.IMPOSSIBLE_DESIGN, f"{name} must be above the evaporating pressure")


def _sizes(design: Design, per_kilogram: dict[str, Array], v1: Array) -> dict[str, Array]:
    """All the sizes of the plant from the one that is given, if any is."""
    given = design.inputs
    for name in given.keys() & PLANT_SIZES:
        per_mass_flow = {
            "capacity": per_kilogram["heat_in"],
            "heating_capacity": per_kilogram["heat_out"],
            "power": per_kilogram["work"],
            "mass_flow": 1.0,
            "swept_volume": v1 / given.get("eta_v", 1.0),
        }
        mass_flow = given[name] / per_mass_flow[name]
        return {other: mass_flow * factor for other, factor in per_mass_flow.items()} | {name: given[name]}
    return {}


def _solve(design: Design, evap_point: str | None, cond_point: str | None) -> dict[str, Any]:
    """The fields of the result. State 1 is the compressor's inlet, and state 2 its outlet."""
    given = design.inputs
    _check_inputs(design)
    # A mean temperature depends on the evaporator's inlet, and so must wait for the high side.
    waits = evap_point == "mean" and limits_of(design.fluid).glides
    vapor = [] if waits else outlet(design, EVAPORATOR, evap_point, ("v", "s", "h"))
    if by_temperatures := "T_evap" in given and "T_cond" in given:
        design.refuse(given["T_cond"] <= given["T_evap"], Status.IMPOSSIBLE_DESIGN, "T_cond must be above T_evap")
    p_high, T_liquid, h_liquid = _high_side(design, cond_point)
    if waits:
        vapor = outlet(design, EVAPORATOR, evap_point, ("v", "s", "h"), _evaporator_inlet(design, T_liquid, h_liquid))
    p_low, T_vapor, v1, s1, h_vapor = vapor
    if (evap_point, cond_point) != ("dew", "bubble"):  # with these two, the check of the temperatures was enough
        _check_lift(design, p_low, p_high)

    h1, h_valve, results = h_vapor, h_liquid, {}
    if has_exchanger := "eta_ihx" in given:
        v1, s1, h1 = _after_exchanger(design, p_low, T_vapor, T_liquid, [v1, s1, h_vapor])
        results["heat_ihx"] = h1 - h_vapor
        h_valve = h_liquid - results["heat_ihx"]
        (T_valve,) = design.flash("valve inlet", ("T",), p=p_high, h=h_valve)
        design.refuse(
            (h_valve < h_liquid) & (T_valve < T_vapor - _CROSSING_TOLERANCE),
            Status.IMPOSSIBLE_DESIGN,
            "the liquid would leave the internal heat exchanger colder than the vapour enters it. Lower eta_ihx",
        )
    work, T2, h2 = _compress(design, p_high, s1, h1)
    heat_in = h_vapor - h_valve
    design.refuse((heat_in <= 0) | (work <= 0), Status.IMPOSSIBLE_DESIGN, "the evaporator takes up no heat")
    # A pure liquid that is throttled from above T_evap ends between two valid states of one isobar, and needs no check.
    if not by_temperatures or limits_of(design.fluid).glides or np.any(T_liquid < given["T_evap"]):
        design.flash("evaporator inlet", (), p=p_low, h=h_valve)

    results |= {"work": work, "heat_in": heat_in, "heat_out": h2 - h_liquid, "T_discharge": T2}
    results |= {"cop": heat_in / work, "volumetric_capacity": heat_in / v1, **_sizes(design, results, v1)}
    corners = [(p_low, h1), (p_high, h2), (p_high, h_liquid), (p_low, h_valve)]
    if has_exchanger:
        corners[3:] = [(p_high, h_valve), (p_low, h_valve), (p_low, h_vapor)]
    return design.finish(corners, results)


def vapor_compression(
    fluid: Fluid | str,
    *,
    T_evap: Any = None,
    p_evap: Any = None,
    evap_point: Point | None = None,
    T_cond: Any = None,
    p_cond: Any = None,
    cond_point: Point | None = None,
    superheat: Any = 0.0,
    subcooling: Any = 0.0,
    eta_s: Any = 1.0,
    p_high: Any = None,
    T_out: Any = None,
    eta_ihx: Any = None,
    capacity: Any = None,
    heating_capacity: Any = None,
    power: Any = None,
    mass_flow: Any = None,
    swept_volume: Any = None,
    eta_v: Any = None,
    errors: Errors = None,
) -> VaporCompressionCycle:
    """Solve a refrigerator or heat pump: a compressor, a condenser, an expansion valve and an evaporator.

    Every number may be an array, and arrays broadcast.

    Parameters
    ----------
    fluid : Fluid or str
        The refrigerant. A name stands for its default model.
    T_evap, p_evap : float or array
        The evaporating temperature (K) or absolute pressure (Pa). Give one of them.
    evap_point : {'dew', 'mean', 'bubble'}, optional
        What `T_evap` stands for in a blend. The default is the dew point. The mean is that of the evaporator's inlet
        temperature and its dew point.
    T_cond, p_cond : float or array
        The condensing temperature (K) or absolute pressure (Pa). Give one of them, or else `p_high` and `T_out`.
    cond_point : {'bubble', 'mean', 'dew'}, optional
        What `T_cond` stands for in a blend. The default is the bubble point. The mean is that of the dew point and
        the bubble point.
    superheat : float or array, optional
        How far the evaporator's outlet is above the dew point, K.
    subcooling : float or array, optional
        How far the condenser's outlet is below the bubble point, K.
    eta_s : float or array, optional
        The compressor's isentropic efficiency, above 0 and at most 1.
    p_high, T_out : float or array, optional
        The pressure (Pa) and outlet temperature (K) of the gas cooler of a transcritical cycle.
    eta_ihx : float or array, optional
        Adds an internal heat exchanger of this effectiveness, from 0 to 1. The effectiveness is the vapour's rise in
        temperature, divided by the difference between the two inlet temperatures. The cycle then has six states.
    capacity, heating_capacity, power, mass_flow, swept_volume : float or array, optional
        The size of the plant. Give at most one, and the result has all five: the heat flow of the evaporator or of
        the condenser (W), the compressor's power (W), the mass flow (kg/s) or the compressor's displacement (m3/s).
    eta_v : float or array, optional
        The compressor's volumetric efficiency, which relates `swept_volume` to `mass_flow`. The default is 1.
    errors : {None, 'raise', 'nan'}, optional
        By default one bad design raises `StateError`, and a sweep gives NaN for it with one `StateWarning`.
        'raise' always raises, and 'nan' gives NaN without a warning.

    Returns
    -------
    VaporCompressionCycle
        The states, the COP, the work and heat in J/kg, and the size of the plant if one was given.

    Examples
    --------
    A chiller of 10 kW:

    >>> from thermo_kernels import cycles
    >>> chiller = cycles.vapor_compression(
    ...     "R134a", T_evap=263.15, T_cond=313.15, superheat=5, subcooling=3, eta_s=0.75, capacity=10e3
    ... )
    >>> print(f"COP {chiller.cop:.2f}, {chiller.power:.0f} W, {3600 * chiller.swept_volume:.1f} m3/h")
    COP 3.13, 3193 W, 25.3 m3/h

    Transcritical CO2 with an internal heat exchanger, at three pressures:

    >>> co2 = cycles.vapor_compression("CO2", p_evap=30e5, p_high=[80e5, 90e5, 100e5], T_out=308.15, eta_ihx=0.6)
    >>> co2.cop.round(2)
    array([2.34, 3.01, 2.87])
    """
    arguments = those_given(T_evap=T_evap, p_evap=p_evap, T_cond=T_cond, p_cond=p_cond, p_high=p_high, T_out=T_out)
    arguments |= {"superheat": superheat, "subcooling": subcooling, "eta_s": eta_s}
    arguments |= those_given(eta_ihx=eta_ihx, capacity=capacity, heating_capacity=heating_capacity, power=power)
    arguments |= those_given(mass_flow=mass_flow, swept_volume=swept_volume, eta_v=eta_v)
    _check_combination(set(arguments))
    points: dict[str, Any] = {
        "evap_point": chosen_point(EVAPORATOR, evap_point, T_evap),
        "cond_point": chosen_point(CONDENSER, cond_point, T_cond),
    }
    with np.errstate(all="ignore"):
        return VaporCompressionCycle(**_solve(Design(fluid, arguments, errors), **points), **points)
