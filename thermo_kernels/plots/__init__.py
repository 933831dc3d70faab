"""Property diagrams, drawn with matplotlib. They need the `plots` extra.

`diagram` draws a fluid, `envelope_diagram` a mixture's phase envelope, and `co2_o2_diagram` the model of `co2_o2`.
Arguments are in SI units. The argument `units` changes only what is shown.
"""

from .._base.signatures import hide_annotations as _hide_annotations
from ._co2_o2 import co2_o2_diagram
from ._diagram import diagram
from ._envelope import envelope_diagram
from ._psychrometric.chart import psychrometric_chart

__all__ = ["co2_o2_diagram", "diagram", "envelope_diagram", "psychrometric_chart"]
_hide_annotations(*map(globals().get, __all__))
