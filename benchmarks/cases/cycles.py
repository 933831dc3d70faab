"""A sweep of vapour-compression designs, against the same cycle from PropsSI arrays."""

from functools import partial
from typing import Any

import numpy as np

import thermo_kernels as tk
from thermo_kernels import cycles

from ..peers import coolprop
from ..timing import Comparison, Work


def designs(count: int) -> dict[str, Any]:
    rng = np.random.default_rng(1)
    spans = {
        "T_evap": (250, 280),
        "T_cond": (300, 325),
        "superheat": (2, 10),
        "subcooling": (1, 8),
        "eta_s": (0.6, 0.9),
    }
    return {name: rng.uniform(low, high, count) for name, (low, high) in spans.items()}


def with_coolprop(name: str, T_evap: Any, T_cond: Any, superheat: Any, subcooling: Any, eta_s: Any) -> dict[str, Any]:
    """With phases imposed and several outputs per call, which is its fastest form."""
    PropsSI = coolprop().PropsSI
    p_low, p_high = PropsSI("P", "T", T_evap, "Q", 1, name), PropsSI("P", "T", T_cond, "Q", 0, name)
    h1, s1, rho1 = np.transpose(PropsSI(["H", "S", "D"], "T", T_evap + superheat, "P|gas", p_low, name))
    h2 = h1 + (PropsSI("H", "P", p_high, "S", s1, name) - h1) / eta_s
    h3 = PropsSI("H", "T", T_cond - subcooling, "P|liquid", p_high, name)
    flows = {"work": h2 - h1, "heat_in": h1 - h3, "heat_out": h2 - h3, "volumetric_capacity": (h1 - h3) * rho1}
    return flows | {"cop": (h1 - h3) / (h2 - h1), "T_discharge": PropsSI("T", "P", p_high, "H", h2, name)}


def _prepare(name: str, model: str) -> tuple[Work, Work]:
    ours = partial(cycles.vapor_compression, tk.fluid(name, model), **designs(200_000), errors="raise")
    return Work(ours, 200_000), Work(partial(with_coolprop, name, **designs(500)), 500)


COMPARISONS = [
    Comparison(f"cycle {name} {model} : PropsSI arrays", partial(_prepare, name, model), rounds=4)
    for name, model in (
        ("R134a", "helmholtz"),
        ("ammonia", "helmholtz"),
        ("R22", "talcott1977"),
        ("ammonia", "milora1977"),
    )
]
