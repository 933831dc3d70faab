"""The ideal-gas formulas of psychrometry, for initial guesses. t is in degrees Celsius."""

from .._simd import Flag, Real, inline, inverse, maximum, minimum, rough_exp, rough_log, where
from .constants import M_AIR, MASS_RATIO, R

ZERO_CELSIUS, R_PER_KG = 273.15, R / M_AIR
CP_AIR, CP_VAPOR, H_VAPOR = 1006.0, 1860.0, 2501000.0
_P_MAGNUS = 614.0  # Pa; the vapour pressure at 0 degC, times the enhancement factor at 1 atm
_WET_BULB_STEPS = 4


@inline
def _magnus(on_ice: Flag) -> tuple[Real, Real]:
    """A and B of Magnus's formula for the vapour pressure, which goes as exp(A t / (B + t))."""
    return where(on_ice, 22.46, 17.62), where(on_ice, 272.62, 243.12)


@inline
def guess_dew_point(p_water: Real, on_ice: Flag) -> tuple[Real, Real]:
    """The dew point, and the slope of ln p_ws there."""
    (A, B), y = _magnus(on_ice), minimum(rough_log(maximum(p_water, 1e-20) * (1 / _P_MAGNUS)), 11.0)
    return ZERO_CELSIUS + B * y / (A - y), (A - y) * (A - y) / (A * B)


@inline
def guess_wet_bulb(T: Real, p: Real, W: Real, on_ice: Flag) -> tuple[Real, Real]:
    """The wet bulb by Newton's method from T or below, and the slope of the residual in `solver` there."""
    (A, B), t, per_p = _magnus(on_ice), T - ZERO_CELSIUS, _P_MAGNUS * inverse(p)
    cp_condensate, h_condensate = where(on_ice, 2100.0, 4186.0), where(on_ice, -333400.0, 0.0)
    # The residual is (1 - x) (base + rise t_wb) + x MASS_RATIO (latent - fall t_wb), with x that of saturation.
    latent, fall, rise = H_VAPOR - h_condensate, cp_condensate - CP_VAPOR, CP_AIR + W * cp_condensate
    base = -(CP_AIR + W * CP_VAPOR) * t - W * latent
    t = slope = minimum(minimum(t, where(on_ice, 0.0, t)), guess_dew_point(p, on_ice)[0] - ZERO_CELSIUS)
    for _ in range(_WET_BULB_STEPS):
        y = inverse(B + t)
        x, dry, wet = per_p * rough_exp(A * t * y), base + rise * t, MASS_RATIO * (latent - fall * t)
        slope = rise + x * ((wet - dry) * A * B * y * y - rise - MASS_RATIO * fall)
        t = t - (dry + x * (wet - dry)) * inverse(slope)
    return ZERO_CELSIUS + t, slope
