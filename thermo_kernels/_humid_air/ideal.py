"""The ideal-gas formulas of psychrometry, for initial guesses. t is in degrees Celsius."""

from .._simd import Flag, Real, inline, inverse, like, maximum, minimum, rough_exp, rough_log, where
from .constants import M_AIR, MASS_RATIO, R

ZERO_CELSIUS, R_PER_KG = 273.15, R / M_AIR
CP_AIR, CP_VAPOR, H_VAPOR = 1006.0, 1860.0, 2501000.0
_P_MAGNUS = 614.0  # Pa; the vapour pressure at 0 degC, times the enhancement factor at 1 atm
_WET_BULB_STEPS = 4
# Below this pressure, the ideal wet bulb's residual at the triple point errs by less than 300 J/kg and 3 %.
_HIGHEST_SURE_P, _DOUBT, _RELATIVE_DOUBT = 2e5, 300.0, 0.03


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
def _balance(T: Real, W: Real, on_ice: Flag) -> tuple[Real, Real, Real, Real]:
    """The wet bulb's residual is (1 - x) (base + rise t) + x (latent - fall t), where x is saturated air's at t."""
    cp_condensate, h_condensate = where(on_ice, 2100.0, 4186.0), where(on_ice, -333400.0, 0.0)
    base = -(CP_AIR + W * CP_VAPOR) * (T - ZERO_CELSIUS) - W * (H_VAPOR - h_condensate)
    latent, fall = MASS_RATIO * (H_VAPOR - h_condensate), MASS_RATIO * (cp_condensate - CP_VAPOR)
    return base, CP_AIR + W * cp_condensate, latent, fall


@inline
def wet_bulb_on_ice(T: Real, p: Real, W: Real) -> tuple[Flag, Flag]:
    """Whether the wet bulb is below the triple point, and whether that is sure to hold for the real gas too."""
    (base, _, latent, _), x = _balance(T, W, like(T, False)), _P_MAGNUS * inverse(p)
    miss = base + x * (latent - base)
    return miss > 0.0, (abs(miss) > _DOUBT + _RELATIVE_DOUBT * abs(base)) & (p < _HIGHEST_SURE_P)


@inline
def guess_wet_bulb(T: Real, p: Real, W: Real, on_ice: Flag) -> tuple[Real, Real]:
    """The wet bulb by Newton's method from above, and the slope of its residual there."""
    (A, B), (base, rise, latent, fall), per_p = _magnus(on_ice), _balance(T, W, on_ice), _P_MAGNUS * inverse(p)
    t = slope = minimum(where(on_ice, minimum(T, ZERO_CELSIUS), T), guess_dew_point(p, on_ice)[0]) - ZERO_CELSIUS
    for _ in range(_WET_BULB_STEPS):
        y = inverse(B + t)
        x, dry, wet = per_p * rough_exp(A * t * y), base + rise * t, latent - fall * t
        slope = rise + x * ((wet - dry) * A * B * y * y - rise - fall)
        t = t - (dry + x * (wet - dry)) * inverse(slope)
    return ZERO_CELSIUS + t, slope
