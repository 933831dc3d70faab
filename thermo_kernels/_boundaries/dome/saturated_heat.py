"""The heat capacity of the liquid along the saturation line."""

from typing import Any

from ..._kernels.curves import lookup
from ..._kernels.elementwise import limits_code, store_results
from ..._kernels.fluid_record import curves_at, fluid_at
from ..._kernels.solution import NO_SATURATION, T_TOO_LOW
from ..._simd import WIDTH, like
from ..._simd.memory import load
from .saturation import T_coordinate, top_of_dome


def liquid_heat_capacity(parameters: Any, inputs: Any, out: Any, size: int) -> None:
    """T ds_f/dT. The parameters are the addresses of the fluid and of the derivatives of its curves by z."""
    f, slopes = fluid_at(int(parameters[0])), curves_at(int(parameters[1]))
    hottest = min(f.saturation.T_dome, f.critical.T * (1.0 - 1e-9))  # it diverges at the critical point
    for start in range(0, size, WIDTH):
        count = min(size - start, WIDTH)
        T = load(inputs[0], start, count)
        z = T_coordinate(f, T)
        _, _, _, _, _, _, s_f_by_z, _ = lookup(slopes, z)
        code = limits_code(like(T, 0.0), T, f.range.T_min, hottest, T_TOO_LOW, NO_SATURATION)
        store_results(out, start, count, (-s_f_by_z * top_of_dome(f) / (2.0 * z * T),), code)
