"""Vapour-liquid equilibrium of CO2 and O2 with traces of krypton and xenon, after Glass, Gilliam and Fowler (1976).

Units are K, Pa, mole fractions of O2, and J/mol. Arguments broadcast, and `errors` works as in `Fluid.state`.
"""

from ._api import Equilibrium, Flash, Gas, SaturatedCO2, equilibrium, flash, gas, saturated_co2

__all__ = ["Equilibrium", "Flash", "Gas", "SaturatedCO2", "equilibrium", "flash", "gas", "saturated_co2"]
