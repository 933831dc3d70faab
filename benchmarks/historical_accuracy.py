"""Print how far each historical model lies from the modern reference equation, as the table in docs/fluids.md.

python -m benchmarks.historical_accuracy
"""

from typing import Any

import numpy as np

import thermo_kernels as tk

from .round_trips import HISTORICAL

HEADINGS = (
    "Fluid",
    "Model",
    "psat",
    "liquid v",
    "liquid cp",
    "latent heat",
    "vapour v",
    "vapour cp",
    "vapour a",
    "dense v",
    "dense cp",
)


def _cell(old: Any, new: Any) -> str:
    percent = 100 * abs(old / new - 1)
    percent = percent[np.isfinite(percent)]
    return f"{np.median(percent):.1f} / {percent.max():.1f}" if percent.size else ""


def row(old: tk.Fluid, new: tk.Fluid) -> list[str]:
    Tc, pc = old.T_critical, old.p_critical
    T_low, T_high = max(old.T_min, new.T_min), min(old.T_max, new.T_max)
    T_sat = np.linspace(T_low, 0.97 * Tc, 200)
    ends = [fluid.state(T=T_sat, Q=[[0.0], [1.0]], errors="nan") for fluid in (old, new)]
    saturated = [(x.p[1], x.v[0], x.cp[0], x.h[1] - x.h[0]) for x in ends]
    cells = [_cell(*both) for both in zip(*saturated, strict=True)]
    T = np.linspace(T_low, T_high, 200)[:, None]
    for p, T_from, names in (
        (np.geomspace(0.005, 0.5, 100) * pc, T_low, ("v", "cp", "a")),
        (np.linspace(0.5, 3, 100) * pc, 1.05 * Tc, ("v", "cp")),
    ):
        states = [fluid.state(T=T, p=p, errors="nan") for fluid in (old, new)]
        # Around the critical point the two equations' ridges of cp do not coincide, and any ratio can be found.
        gas = (states[0].phase <= 1) & (states[1].phase <= 1) & (T >= T_from)
        cells += [_cell(*(getattr(state, name)[gas] for state in states)) for name in names]
    return [old.name, old.model, *cells]


def table() -> str:
    modern = {info.name for info in tk.fluids() if info.model == "helmholtz"}
    pairs = [(info.name, info.model) for info in tk.fluids() if info.model in HISTORICAL and info.name in modern]
    rows = [
        HEADINGS,
        ["---"] * len(HEADINGS),
        *(row(tk.fluid(*pair), tk.fluid(pair[0], "helmholtz")) for pair in pairs),
    ]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in rows)


if __name__ == "__main__":
    print(table())
