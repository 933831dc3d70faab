"""Vapour-compression and Rankine cycles, with adiabatic machines and no pressure losses.

Every number may be an array, and arrays broadcast, so a sweep of designs is one call. Units are mass-based SI. Work
and heat are per kilogram of fluid, and are positive in their usual directions.

Examples
--------
>>> from thermo_kernels import cycles
>>> fridge = cycles.vapor_compression("R134a", T_evap=263.15, T_cond=313.15, eta_s=0.75)
>>> round(fridge.cop, 2)
3.02
"""

from .._base.signatures import hide_annotations as _hide_annotations
from ._rankine import rankine
from ._results import RankineCycle, VaporCompressionCycle
from ._vapor_compression import vapor_compression

__all__ = ["RankineCycle", "VaporCompressionCycle", "rankine", "vapor_compression"]
_hide_annotations(*map(globals().get, __all__))
