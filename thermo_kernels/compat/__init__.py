"""Adapters for programs that were written against other libraries.

`CoolProp` has CoolProp's interface, and `install` puts it in CoolProp's place. `PropsSI` takes CoolProp's keys but
treats bad states as the rest of this library does. `compat.tespy` holds a back end for TESPy.
"""

from . import CoolProp as CoolProp
from ._install import install
from ._props_si import PropsSI

__all__ = ["PropsSI", "install"]  # without CoolProp, lest a star import replace the real one
