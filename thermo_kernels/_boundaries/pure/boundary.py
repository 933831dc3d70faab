"""A pure fluid's boundary as loaded. Its curves come from the file that `tools.fit_saturation` wrote."""

from dataclasses import dataclass
from types import ModuleType
from typing import ClassVar

from ..base import Boundary
from . import kernels


@dataclass(frozen=True)
class PureBoundary(Boundary):
    """The boundary of a pure or pseudo-pure fluid, which needs nothing but its saturation curves."""

    kernels: ClassVar[ModuleType] = kernels
