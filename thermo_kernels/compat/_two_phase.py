"""Derivatives along the saturation line and inside the dome, by CoolProp's formulas for a pure fluid.

They follow Thorade and Saadat (2013). All values are mass-based SI.
"""

from ._equation import EquationPoint


def along_saturation(point: EquationPoint, name: str, T_by_p: float) -> float:
    """The derivative of a property by p, where T rises with p at the given rate."""
    return point.first(name, "p", "T") + point.first(name, "T", "p") * T_by_p


def _hermite(t: float, start: float, end: float, start_slope: float, end_slope: float) -> tuple[float, float]:
    """The cubic that has these values and slopes at t = 0 and t = 1, and its derivative."""
    cubic, square = 2 * (start - end) + start_slope + end_slope, 3 * (end - start) - 2 * start_slope - end_slope
    return ((cubic * t + square) * t + start_slope) * t + start, (3 * cubic * t + 2 * square) * t + start_slope


class WetIsobar:
    """The wet states between a saturated liquid and its vapour, by the lever rule."""

    def __init__(self, T: float, liquid: EquationPoint, vapor: EquationPoint) -> None:
        self._liquid, self._vapor = liquid, vapor
        self._dv, self._dh = 1 / vapor.rho - 1 / liquid.rho, vapor["h"] - liquid["h"]
        self.T_by_p = T * self._dv / self._dh
        """The slope of the saturation line, by Clapeyron's equation."""

    def _slopes(self, phase: EquationPoint) -> tuple[float, float]:
        """dv/dp and dh/dp of a saturated phase. As in CoolProp, Clapeyron's equation is taken at that phase's T."""
        T_by_p = phase.T * self._dv / self._dh
        return -along_saturation(phase, "rho", T_by_p) / phase.rho**2, along_saturation(phase, "h", T_by_p)

    def density(self, Q: float) -> tuple[float, float, float, float]:
        """rho; its derivative by h at constant p; that by p at constant h; and the second derivative by both."""
        (v_liquid, h_liquid), (v_vapor, h_vapor) = self._slopes(self._liquid), self._slopes(self._vapor)
        rho, v_by_h = 1 / (1 / self._liquid.rho + Q * self._dv), self._dv / self._dh
        v_by_p = v_liquid + Q * (v_vapor - v_liquid) - v_by_h * (h_liquid + Q * (h_vapor - h_liquid))
        v_by_both = (v_vapor - v_liquid - v_by_h * (h_vapor - h_liquid)) / self._dh
        return rho, -(rho**2) * v_by_h, -(rho**2) * v_by_p, rho**2 * (2 * rho * v_by_p * v_by_h - v_by_both)

    def splined_density(self, Q: float, Q_end: float) -> tuple[float, float, float]:
        """rho, and its derivatives by h and by p, on the spline of Quoilin et al. (2014).

        That is a cubic in h, which joins the liquid's slope to the wet state's at `Q_end`.
        """
        liquid, width, t = self._liquid, Q_end * self._dh, Q / Q_end
        rho_end, slope_end, _, curvature_end = self.density(Q_end)
        slope, curvature = liquid.first("rho", "h", "p"), liquid.second("rho", "h", "p", "p", "h")
        rho, by_t = _hermite(t, liquid.rho, rho_end, width * slope, width * slope_end)

        # The cubic is linear in its four numbers, so its change with p is the cubic through their changes.
        (v_liquid, h_liquid), (v_vapor, h_vapor) = self._slopes(liquid), self._slopes(self._vapor)
        widening = Q_end * (h_vapor - h_liquid)
        ends = -(liquid.rho**2) * v_liquid, -(rho_end**2) * (v_liquid + Q_end * (v_vapor - v_liquid))
        slopes = widening * slope + width * curvature, widening * slope_end + width * curvature_end
        return rho, by_t / width, _hermite(t, *ends, *slopes)[0] - by_t * (h_liquid + t * widening) / width
