"""One state or ten at a time, from Python and from compiled code. Times are per call."""

from functools import partial
from typing import Any

import numba
import numpy as np

from thermo_kernels import jit

from ..peers import coolprop, coolprop_name, coolprop_states, update_loop
from ..regions import random_states
from ..timing import Work
from ..workloads import HELMHOLTZ, fluid_of, per_fluid

CALLS = 5000
HISTORICAL = ("ammonia milora1977", "R22 talcott1977")


def _scalars(label: str, form: str) -> Work:
    fluid, states = fluid_of(label), random_states(fluid_of(label), "vapour", CALLS)
    inputs = list(zip(*(states[name].tolist() for name in "Tph"), strict=True))
    props, state = fluid.props, fluid.state
    loops = {
        "props(T,p)": lambda: [props("h", T=T, p=p) for T, p, _ in inputs],
        "props(p,h)": lambda: [props("T", p=p, h=h) for _, p, h in inputs],
        "state(p,h)": lambda: [state(p=p, h=h).T for _, p, h in inputs],
    }
    return Work(loops[form], CALLS)


def _tens(label: str) -> Work:
    props, states = fluid_of(label).props, random_states(fluid_of(label), "vapour", CALLS)
    inputs = list(zip(states["p"].reshape(-1, 10), states["h"].reshape(-1, 10), strict=True))
    return Work(lambda: [props("T", p=p, h=h) for p, h in inputs], len(inputs))


def _props_si(label: str, output: str, given: str) -> Work:
    PropsSI, name, states = coolprop().PropsSI, coolprop_name(label), coolprop_states(label, "vapour", 100)
    key, inputs = given.upper(), list(zip(states["p"].tolist(), states[given].tolist(), strict=True))
    return Work(lambda: [PropsSI(output, "P", p, key, x, name) for p, x in inputs], len(inputs))


@numba.njit
def _compiled_loop(handle: Any, p: Any, h: Any, T: Any) -> None:
    for i in range(p.size):
        T[i] = jit.state_ph(handle, p[i], h[i]).T


def _compiled(label: str) -> Work:
    fluid, states = fluid_of(label), random_states(fluid_of(label), "vapour", CALLS)
    return Work(partial(_compiled_loop, fluid.handle, states["p"], states["h"], np.zeros(CALLS)), CALLS)


_BICUBIC = partial(update_loop, backend="BICUBIC", pair="ph", region="vapour", count=CALLS)
COMPARISONS = [
    *per_fluid("scalar props(p,h) {} : BICUBIC update and T()", partial(_scalars, form="props(p,h)"), _BICUBIC),
    *per_fluid("a call with ten states (p,h) {} : one BICUBIC update and T()", _tens, _BICUBIC),
    *per_fluid("jit.state_ph {} : BICUBIC update and T()", _compiled, _BICUBIC, labels=(*HELMHOLTZ, *HISTORICAL)),
    *(
        row
        for form, output, given in (("props(T,p)", "H", "T"), ("state(p,h)", "T", "h"))
        for row in per_fluid(
            f"scalar {form} {{}} : PropsSI",
            partial(_scalars, form=form),
            partial(_props_si, output=output, given=given),
            labels=HISTORICAL,
        )
    ),
]
