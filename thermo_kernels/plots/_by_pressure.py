"""The states of a T-s or h-s diagram, found with pairs that hold p.

A recipe with no fit needs this, because its flash is tens of times slower for a pair without p.
"""

import numpy as np
from scipy.interpolate import make_interp_spline

from .._api.fluid import Fluid
from .._api.state import State
from .._runtime.arrays import Array

_NODES = 70
_LOWEST_NODE = 1e-3  # of the dome's lowest pressure in view; below that, s is close to linear in log p


def states_by_pressure(fluid: Fluid, s: Array, name: str, values: Array, p_low: float) -> State:
    """States with these entropies, and close to these values of T or h. `p_low` is the dome's lowest pressure in view.

    Along an isotherm or an isenthalp, s falls as p rises. So each line is flashed at a row of pressures, and the
    pressure at each s is interpolated. That is exact enough to choose lines and to shade the edge of the model.
    """
    nodes = np.geomspace(_LOWEST_NODE * p_low, fluid.p_max, _NODES)
    levels, line_of = np.unique(values, return_inverse=True)
    entropies = fluid.props("s", p=nodes, **{name: levels[:, None]}, errors="nan")
    log_p = np.full(s.shape, np.nan)
    for index, line in enumerate(entropies):
        valid = np.isfinite(line)
        known, first = np.unique(line[valid], return_index=True)
        if len(known) > 1:
            # This goes on beyond the last valid nodes, so that the final flash finds the edge of the model.
            here = line_of.reshape(s.shape) == index
            log_p[here] = make_interp_spline(known, np.log(nodes[valid][first]), k=1)(s[here])
    p = np.exp(np.where(log_p <= np.log(fluid.p_max), log_p, np.nan))
    return fluid.state(p=p, s=s, errors="nan")
