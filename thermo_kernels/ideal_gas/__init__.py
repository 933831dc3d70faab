"""The ideal gas from a molecule's spectrum, by statistical mechanics as Chari (1960) applied it to CF4."""

from ._spectrum import IdealGas, from_spectrum

__all__ = ["IdealGas", "from_spectrum"]
