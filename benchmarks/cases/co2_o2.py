"""The CO2-O2 equilibrium against the same formulas in plain NumPy."""

from typing import Any

import numpy as np

from thermo_kernels import co2_o2

from ..timing import Comparison, Work


def in_numpy(T: Any, p: Any) -> dict[str, Any]:
    """Written from the report, with each logarithm and reciprocal taken once."""
    P, ln_T, over_T, ln10, d = p / 101325, np.log(T), 1 / T, np.log(10), T - 233.2
    Ps = np.exp(ln10 * (24.61930 - 1353.202 * over_T + 0.006259156 * T) - 8.142537 * ln_T)
    Pe = Ps * np.exp(-0.3753900546621806 * (P - Ps) * (1 + 7.059022969361788e-5 * P) * over_T)
    L, excess = 513.6303370623966 - 1.791124477315243 * Pe, P - Pe
    x = 2 * excess / (L + np.sqrt(L * L - 4 * 363.1411222175902 * excess))
    b, c, e, A, B = (
        -557.8868642887729,
        -10.80849820337748,
        6.997919533272977e-3,
        5.894059811222597e-2,
        -5.776542100509821e-3,
    )
    H = {
        "O2": np.exp(ln10 * (28.97388844292291 + b * over_T + e * T) + c * ln_T + P * (A + B * P) * over_T),
        "Kr": np.exp(66.43677404376719 - 9.389310262469535 * ln_T - 2340.344748279833 * over_T),
        "Xe": np.exp(9.680429875375295 - 0.4242850336971706 * ln_T - 799.7966693737438 * over_T),
    }
    K = {f"K_{gas}": value / P for gas, value in H.items()}
    y = K["K_O2"] * x

    def O2_integral(t: Any) -> Any:
        return t * (12.62430003423920 + t * (-1.525069140168638e-3 / 2 + t * (5.261760941027045e-6 / 3)))

    O2_gas = O2_integral(T) - (O2_integral(233.2) + 1302.95452)
    liquid = 44.01 * d * (8.195887646005974e-1 + d * (-2.442941221527661e-4 + d * 6.424585633646451e-5))
    vapor = 44.01 * (137.8 + d * (9.055289032368385e-2 + d * (-1.668983901599419e-3 - d * 1.690458108705162e-5)))
    Ps_T, V = Ps * (ln10 * 0.006259156 + over_T * (-8.142537 + ln10 * 1353.202 * over_T)), A + B * Ps
    T2_D = ln10 * (e * T * T - b) + c * T + (V + B * Ps) * Ps_T * T - V * Ps
    base = (1 - x) * liquid + x * (O2_gas + 1.986 / 0.7302 * 1.314 * V * T * Ps_T)
    enthalpies = {
        "h_liquid": 2.326 * (base - x * T2_D * (1.314 * 1.986 / 0.7302)),
        "h_liquid_tabulated": 2.326 * (base - x * T2_D * (1.986 / 1.8)),
        "h_vapor": 2.326 * (vapor + y * (O2_gas - vapor)),
    }
    return {"x": x, "y": y} | K | {f"H_{gas}": value * 101325 for gas, value in H.items()} | enthalpies


def _prepare() -> tuple[Work, Work]:
    rng = np.random.default_rng(1)
    T, p = rng.uniform(220, 273, 10**6), rng.uniform(36e5, 60e5, 10**6)
    return Work(lambda: co2_o2.equilibrium(T=T, p=p), T.size), Work(lambda: in_numpy(T, p), T.size)


COMPARISONS = [Comparison("CO2-O2 equilibrium (T,p) : the formulas in NumPy", _prepare)]
