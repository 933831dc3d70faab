"""The heat capacity and entropy of an ideal gas, computed from its molecule's spectrum by statistical mechanics.

The method is the one that Chari (1960) applied to CF4. For the ideal-gas heat capacity of a built-in fluid, ask that
`Fluid` for the property ``cp0``.
"""

from .._base.signatures import hide_annotations as _hide_annotations
from ._spectrum import IdealGas, from_spectrum

__all__ = ["IdealGas", "from_spectrum"]
_hide_annotations(*map(globals().get, __all__))
