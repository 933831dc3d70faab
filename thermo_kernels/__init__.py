"""Real-fluid properties for millions of states, in mass-based SI units.

>>> import thermo_kernels as tk
>>> round(tk.fluid("ammonia").state(T=350.0, p=1e6).rho, 2)
6.21
"""

from ._catalog import fluid, load_fluid
from ._codes import Phase, Status
from ._errors import FluidFileError, StateError, StateWarning, UnknownFluidError, UnsupportedPropertyError
from ._fluid import Fluid
from ._index import fluids
from ._loading.model import FluidInfo
from ._state import State
from ._table import Table
from ._threads import get_num_threads, set_num_threads

__version__ = "0.1.0"

__all__ = [
    "Fluid",
    "FluidFileError",
    "FluidInfo",
    "Phase",
    "State",
    "StateError",
    "StateWarning",
    "Status",
    "Table",
    "UnknownFluidError",
    "UnsupportedPropertyError",
    "fluid",
    "fluids",
    "get_num_threads",
    "load_fluid",
    "set_num_threads",
]
