"""Glycol and humid air, against CoolProp and against PsychroLib's ideal-gas formulas under Numba."""

from functools import partial
from typing import Any

import numpy as np

import thermo_kernels as tk
from thermo_kernels import humid_air

from ..peers import coolprop
from ..timing import Comparison, Work, sides

COUNT, CALLS = 100_000, 5000
_GLYCOL, _GLYCOL_OUTPUTS = "MEG-30%", ("rho", "h", "cp", "mu", "k")
_AIR_KEYS = {"T": "T", "p": "P", "RH": "R", "W": "W", "h": "H", "T_wb": "B"}


def _glycol_states(count: int) -> dict[str, Any]:
    rng = np.random.default_rng(1)
    T, p = rng.uniform(260, 370, count), rng.uniform(1e5, 1e6, count)
    return {"T": T, "p": p, "h": tk.coolant(_GLYCOL).props("h", T=T, p=p)}


def _air_states(count: int) -> dict[str, Any]:
    """From -20 to 50 degC, near one atmosphere."""
    rng = np.random.default_rng(1)
    states = {"T": rng.uniform(253.15, 323.15, count), "p": rng.uniform(9e4, 1.05e5, count)}
    states["RH"] = rng.uniform(0.05, 0.95, count)
    return states | dict(zip("Wh", humid_air.props(("W", "h"), **states), strict=True))


def _glycol(outputs: tuple[str, ...], given: str) -> Work:
    states = _glycol_states(COUNT)
    return Work(partial(tk.coolant(_GLYCOL).props, outputs, p=states["p"], **{given: states[given]}), COUNT)


def _glycol_update_loop() -> Work:
    CP, states = coolprop(), _glycol_states(CALLS)
    state, rows = CP.AbstractState("INCOMP", "MEG"), list(zip(states["p"].tolist(), states["T"].tolist(), strict=True))
    state.set_mass_fractions([0.3])
    update, pair = state.update, CP.PT_INPUTS
    rho, h, cp, mu, k = state.rhomass, state.hmass, state.cpmass, state.viscosity, state.conductivity
    return Work(lambda: [(update(pair, p, T), rho(), h(), cp(), mu(), k()) for p, T in rows], CALLS)


def _glycol_props_si() -> Work:
    states = _glycol_states(CALLS)
    return Work(partial(coolprop().PropsSI, "T", "P", states["p"], "H", states["h"], f"INCOMP::{_GLYCOL}"), CALLS)


def _air(outputs: tuple[str, ...], given: tuple[str, ...]) -> Work:
    states = _air_states(COUNT)
    return Work(partial(humid_air.props, outputs, **{name: states[name] for name in given}), COUNT)


def _ha_props_si(outputs: tuple[str, ...], given: tuple[str, ...]) -> Work:
    states, HAPropsSI = _air_states(200), coolprop().HAPropsSI
    arguments = [item for name in given for item in (_AIR_KEYS[name], states[name])]
    return Work(lambda: [HAPropsSI(_AIR_KEYS[name], *arguments) for name in outputs], 200)


def _psychrolib_wet_bulb() -> Work:
    import psychrolib  # it makes each function a ufunc if it finds Numba

    psychrolib.SetUnitSystem(psychrolib.SI)
    states = _air_states(COUNT // 10)
    return Work(partial(psychrolib.GetTWetBulbFromRelHum, states["T"] - 273.15, states["RH"], states["p"]), COUNT // 10)


def _scalars(kind: str) -> Work:
    air, glycol = _air_states(CALLS), _glycol_states(CALLS)
    airs = list(zip(*(air[name].tolist() for name in ("T", "p", "RH", "W", "h")), strict=True))
    liquids = list(zip(*(glycol[name].tolist() for name in "Tph"), strict=True))
    of_air, of_glycol, of_R134a = humid_air.props, tk.coolant(_GLYCOL).props, tk.fluid("R134a").props
    loops = {
        "glycol (T,p) to h": lambda: [of_glycol("h", T=T, p=p) for T, p, _ in liquids],
        "glycol (p,h) to T": lambda: [of_glycol("T", p=p, h=h) for _, p, h in liquids],
        "humid air (T,p,RH) to h": lambda: [of_air("h", T=T, p=p, RH=RH) for T, p, RH, _, _ in airs],
        "humid air (p,h,W) to T": lambda: [of_air("T", p=p, h=h, W=W) for _, p, _, W, h in airs],
        "humid air wet bulb": lambda: [of_air("T_wb", T=T, p=p, RH=RH) for T, p, RH, _, _ in airs],
        "R134a": lambda: [of_R134a("h", T=T, p=p) for T, p, _, _, _ in airs],
    }
    return Work(loops[kind], CALLS)


_AIR_ROWS = {
    "(T,p,RH) to W and h": (("W", "h"), ("T", "p", "RH")),
    "wet bulb": (("T_wb",), ("T", "p", "RH")),
    "(p,h,W) to T": (("T",), ("p", "h", "W")),
}
_SCALAR_ROWS = ("glycol (T,p) to h", "glycol (p,h) to T", "humid air (T,p,RH) to h", "humid air (p,h,W) to T")
COMPARISONS = [
    Comparison(
        "glycol (T,p) to rho, h, cp, mu and k : CoolProp update",
        sides(partial(_glycol, _GLYCOL_OUTPUTS, "T"), _glycol_update_loop),
    ),
    Comparison("glycol (p,h) to T : PropsSI on arrays", sides(partial(_glycol, ("T",), "h"), _glycol_props_si)),
    *(
        Comparison(f"humid air {name} : HAPropsSI on arrays", sides(partial(_air, *row), partial(_ha_props_si, *row)))
        for name, row in _AIR_ROWS.items()
    ),
    Comparison(
        "humid air wet bulb : PsychroLib under Numba",
        sides(partial(_air, *_AIR_ROWS["wet bulb"]), _psychrolib_wet_bulb),
    ),
    *(
        Comparison(
            f"scalar {kind} : our scalar R134a (T,p) to h", sides(partial(_scalars, kind), partial(_scalars, "R134a"))
        )
        for kind in (*_SCALAR_ROWS, "humid air wet bulb")
    ),
]
