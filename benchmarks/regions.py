"""Random states in each region of a fluid's surface, and beyond each edge of its range.

Private names are imported inside shared functions, which only the working tree runs: another revision may lack them.
"""

from typing import Any

import numpy as np

import thermo_kernels as tk

from .sharing import shared
from .timing import NoSuchStates

INSIDE = ("vapour", "liquid", "two-phase", "supercritical", "near-critical")
OUTSIDE = ("too hot", "too cold", "too compressed", "solid", "NaN")
VARIABLES = ("T", "p", "v", "h", "s", "u")
States = dict[str, Any]

_PRESSURES = dict.fromkeys(("R134a", "R32", "ammonia", "Water", "R22", "R14", "R508B", "isobutane"), (1e5, 20e5))
_PRESSURES["CarbonDioxide"] = (15e5, 60e5)
_DISTINCT_OUTSIDE = 4000  # too many for a branch predictor to learn, yet quick to sift where refusals are slow
_FEWEST = 50  # below this, the states that suit a pair are accidents at a corner of the region


@shared
def input_pairs() -> tuple[tuple[str, str], ...]:
    from thermo_kernels._base.quantities import PAIRS

    return PAIRS


def _dome(fluid: tk.Fluid) -> tuple[float, float]:
    """Its lowest pressure and its highest temperature."""
    from thermo_kernels._api.substance import limits_of

    limits = limits_of(fluid)
    return limits.p_sat_min, limits.T_dome


def _log_uniform(rng: np.random.Generator, low: float, high: float, count: int) -> Any:
    return np.exp(rng.uniform(np.log(low), np.log(high), count))


def _inputs_inside(fluid: tk.Fluid, region: str, count: int, rng: np.random.Generator) -> States:
    Tc, pc, (p_sat_min, T_dome) = fluid.T_critical, fluid.p_critical, _dome(fluid)
    if region == "supercritical":
        T_top, p_top = np.clip(fluid.T_max / Tc, 1, 1.3), np.clip(fluid.p_max / pc, 1, 3)
        return {"T": Tc * rng.uniform(1, T_top, count), "p": pc * rng.uniform(1, p_top, count)}
    if region == "near-critical":
        return {"T": Tc * rng.uniform(0.99, 1.01, count), "p": pc * rng.uniform(0.95, 1.05, count)}
    if region == "top of the dome":
        return {"T": T_dome * rng.uniform(0.99, 1, count), "Q": rng.random(count)}
    # Any other fluid gets what 1-20 bar and kelvins are to R134a, in reduced terms.
    p = _log_uniform(rng, *_PRESSURES.get(fluid.name, (max(pc / 40, p_sat_min), pc / 2)), count)
    kelvin = 1.0 if fluid.name in _PRESSURES else Tc / 374
    if region == "two-phase":
        return {"p": p, "Q": rng.random(count)}
    T = fluid.props("T", p=p, Q=1.0, errors="nan")
    if region == "vapour":
        return {"T": T + kelvin * rng.uniform(2, 100, count), "p": p}
    return {"T": np.maximum(T - kelvin * rng.uniform(2, 40, count), fluid.T_min + 3 * kelvin), "p": p}


def _sift(states: States, keep: Any, count: int) -> States:
    """`count` of the states to keep, repeated in random order if there are fewer."""
    chosen = np.flatnonzero(keep)
    if chosen.size < min(count, _FEWEST):
        raise NoSuchStates
    if chosen.size != count:
        chosen = np.random.default_rng(3).choice(chosen, count, replace=chosen.size < count)
    return {name: values[chosen] for name, values in states.items()}


@shared
def _inside(fluid: tk.Fluid, region: str, count: int) -> States:
    names, inputs = (*VARIABLES, "Q"), _inputs_inside(fluid, region, count, np.random.default_rng(1))
    states = dict(zip(names, fluid.props(names, **inputs, errors="nan"), strict=True))
    return _sift(states, np.isfinite(states["h"]), count)


def random_states(fluid: tk.Fluid, region: str, count: int) -> States:
    """Valid states in one of the regions INSIDE.

    Vapour, liquid and two-phase: p log-uniform in 1-20 bar (CO2: 15-60 bar), with 2-100 K of superheat, 2-40 K of
    subcooling or any Q. Supercritical: up to 1.3 Tc and 3 pc. Near-critical: within 1 % of Tc and 5 % of pc.
    """
    return dict(_inside(fluid, region, count))


def _continued(fluid: tk.Fluid, T: Any, p: Any, axis: str, valid: float) -> States:
    """What the variables would be at each (T,p), continued along `axis` from the edge between there and `valid`."""
    given = {"T": T, "p": p}

    def at(position: Any) -> Any:
        return np.array(fluid.props(VARIABLES, **given | {axis: position}, errors="nan"))

    inner, outer = np.full(T.size, valid), given[axis]
    for _ in range(20):
        middle = (inner + outer) / 2
        answered = np.isfinite(at(middle)[3])
        inner, outer = np.where(answered, middle, inner), np.where(answered, outer, middle)
    step = 1e-4 * inner * np.sign(valid - inner)
    edge = at(inner)
    with np.errstate(divide="ignore", invalid="ignore"):  # where even `valid` is not
        values = edge + (at(inner + step) - edge) * (given[axis] - inner) / step
    return dict(zip(VARIABLES, values, strict=True)) | given


@shared
def _outside(fluid: tk.Fluid, way: str) -> States:
    rng, n, pc, p_sat_min = np.random.default_rng(4), _DISTINCT_OUTSIDE, fluid.p_critical, _dome(fluid)[0]
    if way == "too hot":
        T, p = fluid.T_max * rng.uniform(1.005, 1.3, n), _log_uniform(rng, pc / 40, min(3 * pc, fluid.p_max), n)
        states = _continued(fluid, T, p, "T", 0.9 * fluid.T_max)
    elif way == "too cold":
        T, p = fluid.T_min * rng.uniform(0.9, 0.995, n), _log_uniform(rng, p_sat_min / 30, pc / 2, n)
        states = _continued(fluid, T, p, "T", 1.2 * fluid.T_min)
    elif way == "too compressed":
        T, p = rng.uniform(fluid.T_min, fluid.T_max, n), fluid.p_max * rng.uniform(1.01, 1.3, n)
        # A historical model ends at a density, which most of its isotherms reach far below p_max.
        states = _continued(fluid, T, p, "p", 0.9 * fluid.p_max if fluid.model == "helmholtz" else pc / 2)
    else:
        box = {"T": fluid.T_min * rng.uniform(1, 1.5, 20 * n), "p": rng.uniform(0, fluid.p_max, 20 * n)}
        solid = _sift(box, fluid.props("status", **box, errors="nan") == tk.Status.SOLID, n)
        states = _continued(fluid, solid["T"], solid["p"], "T", fluid.T_max)
    return _sift(states | {"Q": rng.random(n)}, states["v"] > 0, n)


@shared
def pair_inputs(fluid: tk.Fluid, pair: tuple[str, str], region: str, count: int) -> States:
    """Two arrays of inputs that all have an answer, in a region INSIDE, or that all have none, in one OUTSIDE."""
    wet = "Q" in pair
    if wet and region not in ("two-phase", "near-critical", "too hot", "too cold", "NaN"):
        raise NoSuchStates
    if region == "two-phase" and set(pair) == {"T", "p"}:
        raise NoSuchStates
    if region == "NaN":  # the first input, the second or both
        states, which = random_states(fluid, "two-phase" if wet else "vapour", count), np.arange(count) % 3
        return {name: np.where(which == i, states[name], np.nan) for i, name in enumerate(pair)}
    if region in OUTSIDE:
        states = _outside(fluid, region)
    else:
        states = random_states(fluid, "top of the dome" if wet and region == "near-critical" else region, count)
    inputs = {name: states[name] for name in pair}
    answered = fluid.props("status", **inputs, errors="nan") == tk.Status.OK
    return _sift(inputs, answered != (region in OUTSIDE), count)


@shared
def shuffled_states(fluid: tk.Fluid, count: int) -> States:
    """A third each of vapour, liquid and two-phase states, in random order."""
    parts = [random_states(fluid, region, count) for region in ("vapour", "liquid", "two-phase")]
    which = np.random.default_rng(2).integers(3, size=count)
    return {name: np.choose(which, [part[name] for part in parts]) for name in VARIABLES}


@shared
def superheat_axes(fluid: tk.Fluid, size: int) -> States:
    """T, p and s, `size` of each: every T and s is that of 2-100 K of superheat at the highest p."""
    low, high = _PRESSURES[fluid.name]
    T = fluid.props("T", p=high, Q=1.0) + np.linspace(2, 100, size)
    return {"T": T, "p": np.geomspace(low, high, size), "s": fluid.props("s", T=T, p=high)}
