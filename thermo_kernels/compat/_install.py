"""Standing in for CoolProp in a whole process, and in the processes that it starts."""

import os
import sys
from importlib.machinery import PathFinder

from . import CoolProp
from ._real import CHILD_PATH, NAMES, displaced, search_path_of_real


def _reach_child_processes() -> None:
    """Put `CHILD_PATH` ahead of the real CoolProp on both search paths that a new interpreter can inherit.

    The workers of multiprocessing and joblib take a copy of sys.path. Any other child reads PYTHONPATH.
    """
    if CHILD_PATH not in sys.path:
        holds_real = (i for i, entry in enumerate(sys.path) if PathFinder.find_spec("CoolProp", [entry]))
        sys.path.insert(next(holds_real, len(sys.path)), CHILD_PATH)
    inherited = os.environ.get("PYTHONPATH", "")
    if CHILD_PATH not in inherited.split(os.pathsep):
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [CHILD_PATH, inherited]))


def install() -> None:
    """Make `import CoolProp` and `import CoolProp.CoolProp` give `compat.CoolProp` from now on.

    This holds in this process, and in the Python processes that it starts afterwards, such as the workers of
    multiprocessing. For their sake it adds one folder to sys.path and to the environment variable PYTHONPATH.

    Call it before importing what uses CoolProp: a module that has already imported the real one keeps it.
    """
    for name in NAMES:
        if sys.modules.get(name, CoolProp) is not CoolProp:
            displaced[name] = sys.modules[name]
        sys.modules[name] = CoolProp
    # CoolProp.Plots is plain Python, and then runs on this module.
    real = PathFinder.find_spec("CoolProp", search_path_of_real())
    vars(CoolProp)["__path__"] = list(real.submodule_search_locations or ()) if real else []
    _reach_child_processes()
