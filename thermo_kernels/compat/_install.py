"""Standing in for CoolProp in a whole process."""

import sys
from importlib.machinery import PathFinder

from . import CoolProp
from ._real import NAMES, displaced


def install() -> None:
    """Make `import CoolProp` and `import CoolProp.CoolProp` give `compat.CoolProp`, from now on, in this process.

    Call it before importing what uses CoolProp: a module that has already imported the real one keeps it.
    """
    for name in NAMES:
        if sys.modules.get(name, CoolProp) is not CoolProp:
            displaced[name] = sys.modules[name]
        sys.modules[name] = CoolProp
    # CoolProp.Plots is plain Python, and then runs on this module.
    real = PathFinder.find_spec("CoolProp")
    vars(CoolProp)["__path__"] = list(real.submodule_search_locations or ()) if real else []
