"""A fluid as loaded: SI constants and fitted curves, in its source's own reference state."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .piecewise import Piecewise
from .section import Section


def new_record(dtype: np.dtype) -> Any:
    """A zeroed record with attribute access. Its `base` is the one-element array that holds it."""
    return np.zeros(1, dtype).view(np.recarray)[0]


def copy_record(record: Any) -> Any:
    return np.frombuffer(bytearray(record.tobytes()), record.dtype).view(np.recarray)[0]


@dataclass(frozen=True)
class FluidInfo:
    """What `fluids()` lists for one model of one fluid. Units are kg/mol, K and Pa."""

    name: str
    model: str
    aliases: tuple[str, ...]
    source: str
    molar_mass: float
    T_critical: float
    p_critical: float
    T_min: float
    T_max: float
    p_max: float


@dataclass(frozen=True)
class Model:
    info: FluidInfo
    caveats: tuple[str, ...]
    constants: Any
    R: float
    """The gas constant of the pressure equation."""
    rho_critical: float
    rho_max: float
    T_dome: float
    T_sat: float
    by_T: Piecewise
    by_p: Piecewise
    liquid: Piecewise | None = None
    """The curves of the liquid approximation; None where the equation itself covers the liquid."""
    ceiling: Piecewise | None = None
    transport: Any = None
    is_blend: bool = False
    closes: bool = False
    """Whether the source defines saturation at Tc as the state (Tc, vc), although its equations do not reach it."""
    z_sat: float = 0.0
    """The coordinate of `by_T` at which `by_p` starts."""


def read_info(file: Section, T_critical: float, p_critical: float) -> FluidInfo:
    limits = file.section("range")
    info = FluidInfo(
        name=file.text("name"),
        model=file.text("model", "custom"),
        aliases=file.texts("aliases"),
        source=file.text("source", ""),
        molar_mass=file.positive("molar_mass_g_mol") / 1000,
        T_critical=T_critical,
        p_critical=p_critical,
        T_min=limits.positive("T_min_K"),
        T_max=limits.positive("T_max_K"),
        p_max=limits.positive("p_max_Pa"),
    )
    if info.T_min >= 0.97 * T_critical:
        raise limits.error("T_min_K", f"must lie well below the critical temperature, {T_critical:.6g} K")
    if info.T_max < T_critical:
        raise limits.error("T_max_K", f"must not lie below the critical temperature, {T_critical:.6g} K")
    return info
