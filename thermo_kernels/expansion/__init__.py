"""Isentropic flow from rest at (T0, p0): of a mixture of ideal gases, or of one real fluid.

Units are mass-based SI. Arguments broadcast, and `errors` works as in `Fluid.state`.
"""

from ._api import frozen, real
from ._stations import Expansion, Station

__all__ = ["Expansion", "Station", "frozen", "real"]
