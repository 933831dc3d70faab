"""Tables of properties: building them from a fluid, laying them out, and writing them as text or HTML."""

from .builders import isentrope_table, saturation_table, superheat_table
from .column import Column, si_columns, text_column
from .table import Table

__all__ = ["Column", "Table", "isentrope_table", "saturation_table", "si_columns", "superheat_table", "text_column"]
