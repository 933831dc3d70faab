"""For programs written against other libraries: `PropsSI` here, and a TESPy back end in `compat.tespy`."""

from ._props_si import PropsSI

__all__ = ["PropsSI"]
