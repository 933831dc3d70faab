"""The isentrope tables of Talcott (1977)."""

import numpy as np

from ..._api.fluid import Fluid
from ..._api.substance import limits_of, offers
from ..._api.tables import Column, Table
from ..._base.codes import Phase
from ..._base.units import Unit, parse_unit, unit_of
from ..._runtime.arrays import Array
from .layout import blocks, printed

# The program made h and s dimensionless with the molar mass of CF4, whatever the fluid, and h with the ice point.
_PER_R, _PER_RT = Unit("", 4186.8 / 44.289180), Unit("", 2326 / 0.090075418)
_T_TOP = 1060 / 1.8
_ENTROPIES = {"R11": (9, 15.5), "R12": (7, 16), "R14": (24, 40.5), "R113": (8, 13), "R114": (7, 15), "RC318": (6, 14)}
_LARGEST_VOLUME = {"R11": 18.9928, "R12": 17.0662, "R13B1": 11.1717}  # m3/kg, in the tables that survive
_HOTTEST_SATURATION = {"R11": 654.67, "R113": 679.67, "R114": 435.67, "RC318": 675.69}  # degR; the others reach Tc


def _temperatures(fluid: Fluid, s: float) -> Array:
    """From the dew line or the largest volume, in steps of 10 K, with a short last step to the other boundary."""
    v_max = _LARGEST_VOLUME.get(fluid.name) or fluid.props("v", T=fluid.T_min, Q=1.0)
    hottest = _HOTTEST_SATURATION.get(fluid.name)
    v_min = fluid.props("v", T=hottest / 1.8, Q=1.0) if hottest else 1 / limits_of(fluid).rho_critical

    def inside(T: Array) -> Array:
        v, phase = fluid.props(("v", "phase"), T=T, s=s, errors="nan")
        return np.flatnonzero((phase <= Phase.SUPERCRITICAL) & (v >= v_min) & (v <= v_max))

    T = np.linspace(fluid.T_min, _T_TOP, 2001)
    if not (found := inside(T)).size:
        return np.empty(0)
    ends = []
    for within, beyond in ((T[found[0]], T[max(found[0] - 1, 0)]), (T[found[-1]], T[min(found[-1] + 1, 2000)])):
        fine = np.linspace(within, beyond, 5001)
        ends.append(fine[inside(fine)[-1]])
    T = np.r_[np.arange(ends[0], ends[1], 10.0), ends[1]]
    return T[inside(T)]


def isentropes(fluid: Fluid) -> Table:
    low, high = _ENTROPIES.get(fluid.name, (0, 40))
    entropies = _PER_R.to_SI(np.arange(low, high + 0.1, 0.5))
    T, s = blocks(entropies, (_temperatures(fluid, s) for s in entropies))
    state = fluid.state(T=T, s=s)
    shown = {
        "T": ("T", unit_of("T")),
        "v": ("v", unit_of("v")),
        "p": ("p", parse_unit("p", "atm")),
        "h/RT": ("h", _PER_RT),
    }
    shown |= {"a": ("a", unit_of("a")), "cp/R": ("cp", _PER_R)} | {
        name: (name, Unit("")) for name in ("gamma", "gamma_s", "Z")
    }
    columns = [
        printed("s/R", _PER_R, s, 1),
        *(printed(label, unit, getattr(state, name), 4) for label, (name, unit) in shown.items()),
    ]
    if offers(fluid, "mu"):
        for name in ("mu", "k"):
            values = getattr(state, name)
            columns.append(Column(name, unit_of(name).label, values, cells=[f"{x:.3e}" for x in values]))
        columns.append(printed("Pr", Unit(""), state.Pr, 4))
    return Table(f"Isentropes of {fluid.name}, after Talcott (1977)", columns, ("s/R",))
