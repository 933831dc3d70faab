"""Property diagrams on matplotlib Axes. Arguments are in SI units; `units` only changes what is drawn."""

from ._co2_o2 import co2_o2_diagram
from ._diagram import diagram
from ._envelope import envelope_diagram
from ._psychrometric.chart import psychrometric_chart

__all__ = ["co2_o2_diagram", "diagram", "envelope_diagram", "psychrometric_chart"]
