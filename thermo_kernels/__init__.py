"""Real-fluid properties for millions of states, in mass-based SI units: K, Pa, m3/kg, J/kg and J/(kg K).

Start from `fluid` for a pure fluid or a named refrigerant, `blend` for your own recipe, `mixture` for a composition
that varies, `coolant` for a glycol, brine or oil, or `humid_air`. Each has `state` and `props`, which take numbers or
arrays. The modules `cycles`, `plots`, `expansion`, `jit` and `compat` build on them, and are imported separately.

Examples
--------
>>> import thermo_kernels as tk
>>> round(tk.fluid("ammonia").state(T=350.0, p=1e6).rho, 2)  # kg/m3
6.22
"""

from . import _interrupts, _released_names, humid_air  # noqa: F401 (_interrupts must act before the slow imports)
from ._api.catalog import blend, fluid, load_fluid
from ._api.coolants.coolant import Coolant, coolant
from ._api.coolants.names import coolants
from ._api.fluid import Fluid
from ._api.mixtures.envelope import Envelope
from ._api.mixtures.mixture import Mixture, mixture
from ._api.names import fluids
from ._api.pt_card import pt_card
from ._api.state import State
from ._api.tables import Table
from ._base.codes import Phase, Status
from ._base.errors import FluidFileError, StateError, StateWarning, UnknownFluidError, UnsupportedPropertyError
from ._base.signatures import hide_annotations as _hide_annotations
from ._coolants.catalog import CoolantInfo
from ._loading.model import FluidInfo
from ._runtime.threads import get_num_threads, set_num_threads

_released_names.install()

__version__ = "0.1.0"

__all__ = [
    "Coolant",
    "CoolantInfo",
    "Envelope",
    "Fluid",
    "FluidFileError",
    "FluidInfo",
    "Mixture",
    "Phase",
    "State",
    "StateError",
    "StateWarning",
    "Status",
    "Table",
    "UnknownFluidError",
    "UnsupportedPropertyError",
    "blend",
    "coolant",
    "coolants",
    "fluid",
    "fluids",
    "get_num_threads",
    "humid_air",
    "load_fluid",
    "mixture",
    "pt_card",
    "set_num_threads",
]
_hide_annotations(*map(globals().get, __all__))
