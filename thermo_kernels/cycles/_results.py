"""What the cycles return.

Pickles hold these fields by name. A new field needs a default, which is what a pickle without that field shows.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from .._api.fluid import Fluid
from .._api.state import State
from ._saturation import mean_temperature


@dataclass(frozen=True, eq=False)
class _Cycle:
    fluid: Fluid
    _corners: tuple[tuple[Any, Any], ...] = field(repr=False)
    """The p and h of each state."""
    status: Any

    @cached_property
    def states(self) -> tuple[State, ...]:
        """The states in the order of flow, from the inlet of the compressor or pump. Computed when first read."""
        return tuple(self.fluid.state(p=p, h=h, errors="nan") for p, h in self._corners)

    @property
    def pressure_ratio(self) -> Any:
        """The high pressure over the low one, both absolute."""
        return self._as_result(np.asarray(self._corners[1][0]) / np.asarray(self._corners[0][0]))

    def _as_result(self, values: Any) -> Any:
        """A float for one design, and otherwise an array with the inputs' mask."""
        if isinstance(self.status, np.ma.MaskedArray):
            return np.ma.MaskedArray(values, np.ma.getmaskarray(self.status).copy())
        return values if isinstance(self.status, np.ndarray) else float(values)


@dataclass(frozen=True, eq=False)
class VaporCompressionCycle(_Cycle):
    """A refrigerator or heat pump, as `vapor_compression` returns it.

    Each number is a float for one design, and an array for a sweep. A bad design is NaN in all of them.

    Attributes
    ----------
    fluid : Fluid
        The refrigerant.
    states : tuple of State
        The inlets of the compressor, the condenser, the valve and the evaporator. With an internal heat exchanger
        there are six: the inlets of the compressor, the condenser, the exchanger's liquid side, the valve, the
        evaporator and the exchanger's vapour side.
    status : Status or array of int8
        `Status.OK`, or why the design is NaN.
    cop, cop_heating : float or array
        ``heat_in / work`` and ``heat_out / work``.
    work, heat_in, heat_out : float or array
        Of the compressor, the evaporator (with its superheat) and the condenser, J/kg.
    heat_ihx : float or array or None
        The heat that the internal heat exchanger passes on, J/kg. None if there is no exchanger.
    T_discharge : float or array
        The temperature at the compressor's outlet, K.
    pressure_ratio : float or array
        The high pressure over the low one.
    volumetric_capacity : float or array
        `heat_in` per volume of gas that the compressor draws in, J/m3.
    capacity, heating_capacity, power : float or array or None
        The heat flows of the evaporator and of the condenser, and the power that the gas receives, W. These and the
        next two are None unless the call gave the size of the plant.
    mass_flow : float or array or None
        kg/s.
    swept_volume : float or array or None
        The compressor's displacement, m3/s. It is the volume flow at its inlet, divided by `eta_v`.
    evap_point, cond_point : str or None
        What the given `T_evap` and `T_cond` meant: 'dew', 'bubble' or 'mean'. None if a pressure was given.
    T_evap_mean, T_cond_mean : float or array
        The mean temperatures of evaporation and of condensation, K. Each state also has `T_dew` and `T_bubble`.

    Examples
    --------
    >>> from thermo_kernels import cycles
    >>> fridge = cycles.vapor_compression("R134a", T_evap=263.15, T_cond=313.15, eta_s=0.75, capacity=10e3)
    >>> suction, discharge, liquid, wet = fridge.states
    >>> print(f"{suction.p:.0f} Pa, Q = {wet.Q:.2f}, {fridge.power:.0f} W")
    200603 Pa, Q = 0.34, 3309 W
    """

    cop: Any
    work: Any
    heat_in: Any
    heat_out: Any
    T_discharge: Any
    volumetric_capacity: Any
    heat_ihx: Any = None
    capacity: Any = None
    heating_capacity: Any = None
    power: Any = None
    mass_flow: Any = None
    swept_volume: Any = None
    evap_point: str | None = "dew"
    cond_point: str | None = "bubble"

    @property
    def cop_heating(self) -> Any:
        """``heat_out / work``, the coefficient of performance as a heat pump."""
        return self.cop + 1

    @property
    def T_evap_mean(self) -> Any:
        """The mean of the evaporator's inlet temperature and its dew point, K."""
        p, h = self._corners[3 if self.heat_ihx is None else 4]
        return self._as_result(mean_temperature(self.fluid, np.asarray(p), np.asarray(h)))

    @property
    def T_cond_mean(self) -> Any:
        """The mean of the condenser's dew point and bubble point, K. It is NaN for a transcritical cycle."""
        return self._as_result(mean_temperature(self.fluid, np.asarray(self._corners[1][0]), None))


@dataclass(frozen=True, eq=False)
class RankineCycle(_Cycle):
    """A power plant, as `rankine` returns it.

    Each number is a float for one design, and an array for a sweep. A bad design is NaN in all of them.

    Attributes
    ----------
    fluid : Fluid
        The working fluid.
    states : tuple of State
        The inlets of the pump, the boiler, the turbine and the condenser.
    status : Status or array of int8
        `Status.OK`, or why the design is NaN.
    efficiency : float or array
        ``net_work / heat_in``.
    turbine_work, pump_work, net_work : float or array
        What the turbine gives, what the pump takes, and their difference, J/kg.
    heat_in, heat_out : float or array
        Of the boiler and of the condenser, J/kg.
    pressure_ratio : float or array
        The boiler's pressure over the condenser's.
    cond_point : str or None
        What the given `T_cond` meant: 'dew', 'bubble' or 'mean'. None if a pressure was given.

    Examples
    --------
    >>> from thermo_kernels import cycles
    >>> plant = cycles.rankine("water", p_high=8e6, T_high=753.15, p_cond=1e4, eta_turbine=0.85)
    >>> print(f"{plant.net_work / 1e3:.0f} kJ/kg, exhaust Q = {plant.states[3].Q:.3f}")
    1046 kJ/kg, exhaust Q = 0.879
    """

    efficiency: Any
    net_work: Any
    turbine_work: Any
    pump_work: Any
    heat_in: Any
    heat_out: Any
    cond_point: str | None = "bubble"
