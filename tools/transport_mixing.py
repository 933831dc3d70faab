"""The table `in_mixtures` of a viscosity or conductivity: its curve of residual entropy scaling, and where that holds.

Many published curves fail beyond their data: oxygen's liquid viscosity comes out 16 times too high. So a fluid that has
a correlation of another form gets a curve that is fitted to that correlation. Only a conductivity keeps the published
curve, unless that fails, because the rule for blends was tested with it.
"""

import numpy as np

from thermo_kernels._fitting.saturation_curves import V_F, Z_G
from thermo_kernels._loading.blends.blend_transport import QUANTUM_GASES, T_CLASSICAL
from thermo_kernels._loading.model import HOTTEST_EXTRAPOLATION, Model
from thermo_kernels._models.contract import pressure
from thermo_kernels._models.transport import residual_entropy as scaling
from thermo_kernels._models.transport.correlation import Conditions, Sum, Viscosity
from thermo_kernels._models.transport.entropy_curves import EntropyCurve

from .transport_additions import SOURCES, SYMBOLS, critical_constants, entropy_curve, scaling_row
from .transport_forms import Table

POWERS = [1.0, 1.5, 2.0, 2.5]
HIGHEST_PRESSURE, HIGHEST_QUANTUM_PRESSURE = 50e6, 100e6
HOTTEST_QUANTUM_GAS = 600.0
WORST_ERROR, MEAN_ERROR = 0.25, 0.035  # beyond either, a published curve has failed


def _states(model: Model) -> tuple[np.ndarray, np.ndarray]:
    """T and rho of the liquid, the saturated vapour and the supercritical fluid."""
    info = model.info
    if is_quantum := info.name in QUANTUM_GASES:
        hot = np.geomspace(T_CLASSICAL, HOTTEST_QUANTUM_GAS, 12)
    else:
        hot = np.geomspace(min(1.1 * info.T_critical, info.T_max), min(2.5 * info.T_critical, info.T_max), 8)
    grids = [(hot[:, None], model.rho_critical * np.linspace(0.1, 2.4, 16))]
    if not is_quantum:
        cold = np.linspace(info.T_min, 0.95 * info.T_critical, 40)
        curves = model.saturated(cold)
        vapour = model.dew_pressure(cold) / (curves[Z_G] * model.equation.R * cold)
        grids += [(cold, vapour), (cold, np.array([[1.0], [1.01], [1.03]]) / curves[V_F])]
    T, rho = np.concatenate([np.reshape(np.broadcast_arrays(*grid), (2, -1)) for grid in grids], axis=1)
    highest = min(info.p_max, HIGHEST_QUANTUM_PRESSURE if is_quantum else HIGHEST_PRESSURE)
    keep = pressure(model.equation, T, rho)[0] < highest
    return T[keep], rho[keep]


def _samples(model: Model, correlation: Sum) -> np.ndarray:
    """Rows of s, the correlation's F, and the relative change of the property with F."""
    T, rho = _states(model)
    at, value = Conditions(correlation, T, rho), correlation.background(T, rho)
    if isinstance(correlation, Viscosity):
        scale = scaling.viscosity_scale(at)
        F = np.log1p((value - at.dilute) / scale)
        weight = scale * np.exp(F) / value
    else:
        scale = scaling.conductivity_scale(at, at.molar_mass**0.5)
        F, weight = (value - at.dilute) / scale, scale / value
    return np.array([scaling.entropy_of(at), F, weight])[:, np.isfinite(F) & (value > 0)]


def in_mixtures(name: str, model: Model, quantity: str) -> Table:
    """`name` is CoolProp's. The model's correlation must have its limits already."""
    row, symbol, correlation = scaling_row(name), SYMBOLS[quantity], getattr(model, quantity)
    with np.errstate(all="ignore"):
        s, F, weight = _samples(model, correlation)
    keeps_published = symbol in row.get("use", ())
    if row and quantity == "conductivity" and not keeps_published:
        error = abs(EntropyCurve(**entropy_curve(row, symbol)).F(s) - F) * weight
        keeps_published = error.max() < WORST_ERROR and error.mean() < MEAN_ERROR
    if keeps_published:
        table = {"source": SOURCES[quantity] + "; changed by a refit" * (f"{symbol}_n" in row.get("refit", ()))}
        table |= entropy_curve(row, symbol)
    else:
        n = np.linalg.lstsq(s[:, None] ** POWERS * weight[:, None], F * weight)[0]
        table = {"source": "This project's fit to the correlation above", "n": n.round(6).tolist(), "t": POWERS}
    T_low = max(model.info.T_min, correlation.coldest_gas)
    T_high = model.info.T_max * (1.0 if correlation.hottest else HOTTEST_EXTRAPOLATION)
    table |= {"s_max": round(float(s.max()), 2), "T_low": T_low, "T_high": T_high}
    return table | (critical_constants(row) if "critical" in row and quantity == "conductivity" else {})
