"""For programs written against other libraries: `CoolProp`, `install`, `PropsSI`, and a back end in `compat.tespy`."""

from . import CoolProp as CoolProp
from ._install import install
from ._props_si import PropsSI

__all__ = ["PropsSI", "install"]  # without CoolProp, lest a star import replace the real one
