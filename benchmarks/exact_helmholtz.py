"""The referee between this library and CoolProp: CoolProp's coefficients, summed and differentiated by mpmath.

It shares no code and no data file with the library. Heat capacities of the ideal gas are CoolProp's own, which need no
solver.
"""

import json
from typing import Any

import CoolProp.CoolProp as CP
import mpmath as mp


def _term(kind: str, c: dict[str, Any], tau: Any, delta: Any) -> Any:
    if kind == "NonAnalytic":
        square = (delta - 1) ** 2
        distance = (1 - tau + c["A"] * square ** (1 / (2 * c["beta"]))) ** 2 + c["B"] * square ** c["a"]
        return c["n"] * distance ** c["b"] * delta * mp.exp(-c["C"] * square - c["D"] * (tau - 1) ** 2)
    if kind == "Gaussian":
        exponent = -c["eta"] * (delta - c["epsilon"]) ** 2 - c["beta"] * (tau - c["gamma"]) ** 2
    elif kind == "GaoB":
        exponent = c["eta"] * (delta - c["epsilon"]) ** 2 + 1 / (c["beta"] * (tau - c["gamma"]) ** 2 + c["b"])
    elif kind == "DoubleExponential":
        exponent = -c["gd"] * delta ** c["ld"] - c["gt"] * tau ** c["lt"]
    else:
        exponent = -(c.get("g", 1) * delta ** c["l"] if c["l"] else 0) - (tau ** c["m"] if c.get("m") else 0)
    return c["n"] * delta ** c["d"] * tau ** c["t"] * mp.exp(exponent)


class ExactHelmholtz:
    def __init__(self, name: str) -> None:
        eos = json.loads(CP.get_fluid_param_string(name, "JSON"))[0]["EOS"][0]
        self._state = CP.AbstractState("HEOS", name)
        self._state.specify_phase(CP.iphase_gas)
        self._R = mp.mpf(eos["gas_constant"]) / eos["molar_mass"]
        self._T, self._rho = eos["STATES"]["reducing"]["T"], eos["STATES"]["reducing"]["rhomolar"] * eos["molar_mass"]
        self._terms = [
            (
                block["type"].removeprefix("ResidualHelmholtz"),
                {k: mp.mpf(v[i]) for k, v in block.items() if k != "type"},
            )
            for block in eos["alphar"]
            for i in range(len(block["n"]))
        ]

    def _residual(self, T: Any, rho: Any) -> Any:
        tau, delta = self._T / T, rho / self._rho
        return self._R * T * mp.fsum(_term(kind, c, tau, delta) for kind, c in self._terms)

    def _pressure(self, T: Any, rho: Any) -> Any:
        return rho * self._R * T + rho**2 * mp.diff(lambda x: self._residual(T, x), rho, h=rho * 1e-20)

    def _properties(self, T: Any, rho: Any) -> dict[str, float]:
        self._state.update(CP.DmassT_INPUTS, 1e-20, float(T))
        h0, cv0 = self._state.hmass(), self._state.cvmass()
        s0 = self._state.smass() - self._R * mp.log(rho / 1e-20)
        a, a_T, a_TT = mp.diffs(lambda x: self._residual(x, rho), T, 2, h=mp.mpf(1e-15))
        p = self._pressure(T, rho)
        p_T = mp.diff(lambda x: self._pressure(x, rho), T, h=mp.mpf(1e-15))
        p_rho = mp.diff(lambda x: self._pressure(T, x), rho, h=rho * 1e-15)
        cv = cv0 - T * a_TT
        cp = cv + T * p_T**2 / (rho**2 * p_rho)
        h = h0 + a - T * a_T + p / rho - self._R * T
        values = {"p": p, "rho": rho, "h": h, "s": s0 - a_T, "cp": cp, "a": mp.sqrt(p_rho * cp / cv)}
        return {name: float(value) for name, value in values.items()}

    def at_Tp(self, T: float, p: float, rho: float) -> dict[str, float]:
        """The root nearest to `rho`."""
        with mp.workdps(70):
            start = (mp.mpf(rho), mp.mpf(rho) * (1 + 1e-9))
            root = mp.findroot(lambda x: self._pressure(mp.mpf(T), x) / p - 1, start, tol=1e-40, verify=False)
            return self._properties(mp.mpf(T), root)

    def saturated(self, T: float, rho_f: float, rho_g: float) -> tuple[dict[str, float], dict[str, float]]:
        """The coexisting states nearest to these densities."""
        with mp.workdps(70):
            T = mp.mpf(T)

            def imbalance(*logs: Any) -> list[Any]:
                rho = [mp.exp(x) for x in logs]
                p = [self._pressure(T, x) for x in rho]
                g = [self._residual(T, x) + self._R * T * mp.log(x) + y / x for x, y in zip(rho, p, strict=True)]
                return [(p[0] - p[1]) / (rho_f * self._R * T), (g[0] - g[1]) / (self._R * T)]

            def slopes(*logs: Any) -> Any:
                moved = [imbalance(logs[0] + mp.mpf(1e-15), logs[1]), imbalance(logs[0], logs[1] + mp.mpf(1e-15))]
                return (mp.matrix(moved).T - mp.matrix([imbalance(*logs)] * 2).T) * 1e15

            logs = mp.matrix([mp.log(rho_f), mp.log(rho_g)])
            for _ in range(3):
                logs -= slopes(*logs) ** -1 * mp.matrix(imbalance(*logs))
            liquid, vapor = (self._properties(T, mp.exp(x)) for x in logs)
            return liquid | {"p": vapor["p"]}, vapor
