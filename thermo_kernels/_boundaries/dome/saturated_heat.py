"""The heat capacity of the liquid along the saturation line."""

from ..._kernels.curves import lookup
from ..._kernels.elementwise import limits_code, store_results
from ..._kernels.fluid_record import curves_at, fluid_at
from ..._kernels.solution import NO_SATURATION, T_TOO_LOW
from ..._simd import WIDTH, like
from ..._simd.memory import load
from ..._simd.structs import Address, Pointer
from .saturation import T_coordinate, top_of_dome

_CLEAR_OF_CRITICAL = 1e-9  # of Tc, where the heat capacity is infinite


def liquid_heat_capacity(
    parameters: Pointer[float], inputs: Pointer[Address], out: Pointer[Address], size: int
) -> None:
    """Compute T ds_f/dT for an array of T, as a kernel of the kind that `_kernels.elementwise` describes.

    The parameters are two addresses: the fluid's record, and the derivatives by z of its curves by temperature.
    """
    f, slopes = fluid_at(int(parameters[0])), curves_at(int(parameters[1]))
    hottest = min(f.saturation.T_dome, f.critical.T * (1.0 - _CLEAR_OF_CRITICAL))
    for start in range(0, size, WIDTH):
        count = min(size - start, WIDTH)
        T = load(inputs[0], start, count)
        z = T_coordinate(f, T)
        _, _, _, _, _, _, s_f_by_z, _ = lookup(slopes, z)
        code = limits_code(like(T, 0.0), T, f.range.T_min, hottest, T_TOO_LOW, NO_SATURATION)
        store_results(out, start, count, (-s_f_by_z * top_of_dome(f) / (2.0 * z * T),), code)
