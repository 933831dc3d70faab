"""Steady, one-dimensional, isentropic flow from rest, as through a nozzle.

`frozen` expands a mixture of ideal gases, and `real` expands one real fluid. Units are mass-based SI. Every number may
be an array, and arrays broadcast.
"""

from .._base.signatures import hide_annotations as _hide_annotations
from ._api import frozen, real
from ._stations import Expansion, Station

__all__ = ["Expansion", "Station", "frozen", "real"]
_hide_annotations(*map(globals().get, __all__))
