"""Vapour-liquid equilibrium of CO2 and O2 with traces of krypton and xenon, after Glass, Gilliam and Fowler (1976).

`equilibrium` gives the two phases, and `flash` splits a feed between them. `saturated_co2` and `gas` give the report's
densities of the pure fluids. Units are K, Pa, J/mol and mole fractions of O2. Every number may be an array, and arrays
broadcast.
"""

from .._base.signatures import hide_annotations as _hide_annotations
from ._api import Equilibrium, Flash, Gas, SaturatedCO2, equilibrium, flash, gas, saturated_co2

__all__ = ["Equilibrium", "Flash", "Gas", "SaturatedCO2", "equilibrium", "flash", "gas", "saturated_co2"]
_hide_annotations(*map(globals().get, __all__))
