"""The Rankine cycle."""

from typing import Any

import numpy as np

from .._api.fluid import Fluid
from .._base.codes import Phase, Status
from .._runtime.calls import Errors
from ._design import Design, those_given
from ._results import RankineCycle
from ._saturation import CONDENSER, Point, chosen_point, outlet


def rankine(
    fluid: Fluid | str,
    *,
    p_high: Any,
    T_high: Any,
    T_cond: Any = None,
    p_cond: Any = None,
    cond_point: Point | None = None,
    eta_turbine: Any = 1.0,
    eta_pump: Any = 1.0,
    errors: Errors = None,
) -> RankineCycle:
    """Solve a power cycle: a pump, a boiler, a turbine, and a condenser that leaves saturated liquid.

    Every number may be an array, and arrays broadcast.

    Parameters
    ----------
    fluid : Fluid or str
        The working fluid. A name stands for its default model.
    p_high, T_high : float or array
        The pressure (Pa) and temperature (K) at the turbine's inlet. The pressure may be supercritical. At the dew
        point, the inlet is saturated vapour.
    T_cond, p_cond : float or array
        The condensing temperature (K) or pressure (Pa). Give one of them.
    cond_point : {'bubble', 'dew', 'mean'}, optional
        What `T_cond` stands for in a blend. The default is the bubble point.
    eta_turbine, eta_pump : float or array, optional
        The isentropic efficiencies, above 0 and at most 1.
    errors : {None, 'raise', 'nan'}, optional
        By default one bad design raises `StateError`, and a sweep gives NaN for it with one `StateWarning`.
        'raise' always raises, and 'nan' gives NaN without a warning.

    Returns
    -------
    RankineCycle
        The four states, the efficiency, and the work and heat in J/kg.

    Examples
    --------
    >>> from thermo_kernels import cycles
    >>> plant = cycles.rankine("water", p_high=[6e6, 8e6], T_high=753.15, T_cond=313.15, eta_turbine=0.85)
    >>> plant.efficiency.round(3)
    array([0.33 , 0.339])
    """
    low_side = those_given(T_cond=T_cond, p_cond=p_cond)
    if len(low_side) != 1:
        raise TypeError("give either T_cond or p_cond")
    point = chosen_point(CONDENSER, cond_point, T_cond)
    arguments = {"p_high": p_high, "T_high": T_high, **low_side, "eta_turbine": eta_turbine, "eta_pump": eta_pump}
    design = Design(fluid, arguments, errors)
    eta_turbine, eta_pump = design.require_efficiency("eta_turbine"), design.require_efficiency("eta_pump")
    p_high = design.inputs["p_high"]

    with np.errstate(all="ignore"):
        p_low, _, s1, h1 = outlet(design, CONDENSER, point, ("s", "h"))
        design.refuse(p_high <= p_low, Status.IMPOSSIBLE_DESIGN, "p_high must be above the condensing pressure")
        phase, s3, h3 = design.flash("turbine inlet", ("phase", "s", "h"), T=design.inputs["T_high"], p=p_high)
        design.refuse(
            phase == Phase.LIQUID, Status.IMPOSSIBLE_DESIGN, "the turbine inlet is liquid; raise T_high or lower p_high"
        )
        pump_work = (design.flash("pump outlet", ("h",), p=p_high, s=s1)[0] - h1) / eta_pump
        turbine_work = (h3 - design.flash("turbine outlet", ("h",), p=p_low, s=s3)[0]) * eta_turbine
        h2, h4, net_work = h1 + pump_work, h3 - turbine_work, turbine_work - pump_work
        design.refuse(net_work <= 0, Status.IMPOSSIBLE_DESIGN, "the pump takes more work than the turbine gives")
        design.flash("pump outlet", (), p=p_high, h=h2)
        design.flash("turbine outlet", (), p=p_low, h=h4)
        results = {"turbine_work": turbine_work, "pump_work": pump_work, "net_work": net_work}
        results |= {"heat_in": h3 - h2, "heat_out": h4 - h1, "efficiency": net_work / (h3 - h2)}
    corners = [(p_low, h1), (p_high, h2), (p_high, h3), (p_low, h4)]
    return RankineCycle(**design.finish(corners, results), cond_point=point)
