"""The p-x-y diagram of CO2 and O2."""

from typing import Any

import numpy as np

from .._base.units import ATMOSPHERE
from .._runtime.arrays import values_of
from ._display import UnitChoice, axis_title, number, unit_system
from ._frame import axes_or_new, finish_frame
from ._labels import Labeller

_USUAL_T = (223.15, 233.15, 243.15, 253.15, 263.15, 273.15)
_COLORS = ("#3b4cc0", "#1f8a9e", "#2e8b57", "#b9770e", "#d9531e", "#a61e4d")


def co2_o2_diagram(T: Any = None, *, units: UnitChoice = "metric", atmosphere: Any = ATMOSPHERE, ax: Any = None) -> Any:
    """Draw the p-x-y diagram of CO2 and O2: the bubble line and the dew line at each temperature.

    Parameters
    ----------
    T : float or list of float, optional
        The temperatures, from 218.15 to 273.2 K. By default they run from -50 to 0 degC in steps of 10 K.
    units : str or mapping, optional
        'metric' (degC, kPa, kJ/kg), 'si' or 'ip' (degF, psia, Btu/lb). A mapping names single units, as in
        ``{'p': 'bar'}`` or ``{'system': 'ip', 'p': 'psig'}``; the others are metric unless it names a system.
        Whatever you add to the Axes must be in these units too.
    atmosphere : float, optional
        The pressure from which a gauge unit counts, Pa.
    ax : matplotlib.axes.Axes, optional
        The Axes to draw on. Labels are spaced for its present size. By default there is a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        Save the picture with ``ax.figure.savefig('name.png')``.

    Examples
    --------
    >>> from thermo_kernels import plots
    >>> plots.co2_o2_diagram([233.2, 253.2], units={"p": "atm"}).get_ylabel()
    'Pressure p [atm]'
    """
    from ..co2_o2 import equilibrium
    from ..co2_o2._correlations import ATM, P_MAX

    shown = unit_system(units, atmosphere)
    temperatures = np.unique(values_of("T", _USUAL_T if T is None else T))
    if not temperatures.size:
        raise ValueError("give at least one temperature")
    isotherms = []
    for value in temperatures:
        equilibrium(T=value, p=P_MAX * ATM)  # for its error, if this temperature is out of range
        isotherms.append(equilibrium(T=value, p=np.geomspace(equilibrium(T=value, x=0.0).p, P_MAX * ATM, 200)))

    ax = axes_or_new(ax)
    top = P_MAX * ATM
    ax.set(xlim=(0, 1), ylim=(shown["p"].from_SI(0.0), shown["p"].from_SI(top)))
    ax.plot([], [], color="black", linestyle="--", label="liquid, x")
    ax.plot([], [], color="black", label="vapour, y")
    colors = [_COLORS[i % len(_COLORS)] for i in range(len(isotherms))]
    bubbles, dews = [], []
    for value, phases, color in zip(temperatures, isotherms, colors, strict=True):
        p = shown["p"].from_SI(phases.p)
        ax.plot(phases.x, p, color=color, linewidth=1.1, linestyle="--", gid=f"x at T={value:.12g}")
        ax.plot(phases.y, p, color=color, linewidth=1.1, gid=f"y at T={value:.12g}")
        bubbles.append(np.column_stack([phases.x, phases.p / top]))
        dews.append(np.column_stack([phases.y, phases.p / top]))
    finish_frame(ax, "CO₂-O₂ (glass1976)", "", "Mole fraction of O₂", axis_title("p", shown), shown)
    labeller = Labeller(ax, bubbles, dews)
    for value, dew, color in zip(temperatures, dews, colors, strict=True):
        labeller.along([dew], f"{number(shown['T'].from_SI(value))} {shown['T'].label}", color, dew[160:161])
    return ax
