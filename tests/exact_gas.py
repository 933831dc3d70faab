"""The historical equations of state as their sources print them, in the sources' own units, for mpmath or NumPy.

It reads the data files itself, so it shares neither the library's conversion to SI nor its derivatives.
"""

import tomllib

import mpmath as mp
import numpy as np

from thermo_kernels._api.names import find, path_of

UNITS = {
    "SI": (1, 1, 1, 1),
    "kPa-kJ": (1, 1000, 1, 1000),
    "inch-pound": (1 / 1.8, 6894.757293168361, 0.0624279605761446, 2326),
}


class PrintedEquation:
    def __init__(self, fluid):
        self.file = tomllib.loads(path_of(find(fluid.name, fluid.model)).read_text(encoding="utf-8"))
        self.T_unit, self.p_unit, self.v_unit, self.h_unit = UNITS[self.file["units"]]
        critical, eos = self.file["critical"], self.file["eos"]
        self.Tc, self.pc, self.vc = critical["T"], critical["p"], critical.get("v") or 1 / critical["rho"]
        self.rho_critical = 1 / (self.vc * self.v_unit)
        self.rho_max = self.file["range"]["rho_max_reduced"] * self.rho_critical
        self.T_dome = self.file["range"]["T_dome_max_K"]
        # J is the factor in dh = T ds + J v dp; R belongs to the pressure equation.
        self.J, self.R = 1, eos["R"] * self.p_unit * self.v_unit / self.T_unit
        if "J" in eos:
            self.J = eos["J"] * self.h_unit / (self.p_unit * self.v_unit)
        elif "Zc" in eos:
            self.R = self.pc * self.vc / (eos["Zc"] * self.Tc)
            self.J = eos["R"] / self.R

    def p(self, T, v):
        exp = mp.exp if isinstance(T + v, mp.mpf) else np.exp
        c, T, v = self.file["eos"], T / self.T_unit, v / self.v_unit
        if c["form"] == "redlich-kwong":
            return self.p_unit * (c["R"] * T / (v - c["b"]) - c["a"] / (T**0.5 * v * (v + c["b"])))
        if c["form"] == "reduced-martin-hou":
            t, x, e = T / self.Tc, v / self.vc - c["b"], exp(-c["a"] * v / self.vc)
            f = [
                f + B * (t - 1) + C * (exp(-c["K"] * t) - exp(-c["K"]))
                for f, B, C in zip(c["f"], c["B"], c["C"], strict=True)
            ]
            return self.pc / c["Zc"] * (t / x + sum(f[i] / x ** (i + 2) for i in range(4)) + f[4] * e + f[5] * e * e)
        x, g = v - c.get("b", 0), T**-3 if "decay" in c else exp(-c.get("K", c.get("k", 0) / self.Tc) * T)
        terms = [(A + B * T + C * g) / x**n for n, (A, B, C) in enumerate(zip(c["A"], c["B"], c["C"], strict=True), 2)]
        return self.p_unit * (
            c["R"] * T / x + sum(terms) + (c.get("A6", 0) + c.get("B6", 0) * T) * exp(c.get("alpha", 0) * v)
        )

    def cv0(self, T):
        ideal = self.file["ideal_gas"]
        if "cp_reduced" in ideal:
            return self.J * self.R * (sum(c * (T / self.Tc) ** n for n, c in enumerate(ideal["cp_reduced"])) - 1)
        T = T / self.T_unit
        series = (
            sum(c * T**n for n, c in enumerate(ideal.get("cv") or ideal["cp"])) + ideal.get("inverse_square", 0) / T**2
        )
        return series * self.h_unit / self.T_unit - (self.R if "cp" in ideal else 0)
