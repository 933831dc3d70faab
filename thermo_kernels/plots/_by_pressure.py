"""The states of a T-s or h-s diagram, found with pairs that hold p.

A recipe with no fit needs this, because its flash is tens of times slower for a pair without p.
"""

import numpy as np

from .._api.fluid import Fluid
from .._api.state import State
from .._kernels.tolerances import P_MIN
from .._runtime.arrays import Array

_THIN_GAS_NODES, _OTHER_NODES = 6, 60  # in a thin gas s is linear in log p, so a few pressures are enough


def states_by_pressure(fluid: Fluid, s: Array, name: str, values: Array, p_low: float) -> State:
    """States with these entropies, and close to these values of T or h. `p_low` is the dome's lowest pressure in view.

    Along an isotherm or an isenthalp, s falls as p rises. So each line is flashed at a row of pressures, and the
    pressure at each s is interpolated. That is exact enough to choose lines and to shade the edge of the model.
    """
    thin = np.geomspace(2 * P_MIN, p_low / 10, _THIN_GAS_NODES, endpoint=False)
    nodes = np.r_[thin, np.geomspace(p_low / 10, fluid.p_max, _OTHER_NODES)]
    levels, line_of = np.unique(values, return_inverse=True)
    entropies = fluid.props("s", p=nodes, **{name: levels[:, None]}, errors="nan")
    log_p = np.full(s.shape, np.nan)
    for index, line in enumerate(entropies):
        if (valid := np.isfinite(line)).any():
            here = line_of.reshape(s.shape) == index
            rising = np.maximum.accumulate(-line[valid])
            log_p[here] = np.interp(-s[here], rising, np.log(nodes[valid]), left=np.nan, right=np.nan)
    return fluid.state(p=np.minimum(np.exp(log_p), fluid.p_max), s=s, errors="nan")
