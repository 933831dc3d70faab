"""First guesses for corresponding states, fitted so that most states need one step."""

import itertools
from dataclasses import replace
from typing import Any

import numpy as np

from thermo_kernels._fitting.saturation_curves import V_F, Z_G, z_of
from thermo_kernels._loading.model import Model
from thermo_kernels._models.contract import pressure
from thermo_kernels._models.transport.correlation import Conditions, Sum

EDGES = (0.0, 0.5, 1.6, 4.5)  # of delta: gas, the critical region, liquid
DEGREES = (8, 5, 7)
HIGHEST_PRESSURE = 10.0  # times the critical one
GOOD_ENOUGH, HARMLESS = 2e-3, 0.05  # errors: one that a single step mends, and one that leads nowhere else


def _states(model: Model, low: float, high: float) -> tuple[np.ndarray, np.ndarray]:
    """T and rho of stable states in this span of delta."""
    info, rho_reducing = model.info, model.rho_critical
    T = 1 / np.linspace(1 / min(info.T_max, 2 * info.T_critical), 1 / max(info.T_min, 0.45 * info.T_critical), 120)
    curves = model.boundary.by_T(z_of(T, info.T_critical))
    saturated = model.dew_pressure(T) / (curves[Z_G] * model.equation.R * T), 1 / curves[V_F]
    gas, liquid = (np.where(T < info.T_critical, rho, np.nan)[:, None] for rho in saturated)
    share = np.linspace(0.002, 1, 200 if low else 30)
    start, end = (
        (np.fmax(liquid, low * rho_reducing), high * rho_reducing) if low else (0, np.fmin(gas, high * rho_reducing))
    )
    T, rho = np.broadcast_arrays(T[:, None], start + (end - start) * share**2)
    keep = (rho <= high * rho_reducing) & ~((rho > gas) & (rho < liquid))
    p_top = min(info.p_max, HIGHEST_PRESSURE * info.p_critical)
    keep &= np.logical_and.accumulate(pressure(model.equation, T, rho)[0] < p_top, axis=1)
    return T[keep], rho[keep]


def _fit(tau: np.ndarray, delta: np.ndarray, shape: np.ndarray, span: tuple[float, float], degree: int) -> Any:
    """The table of a `Guess`, and its error at each state."""
    tau_span = [round(float(tau.min()), 3), round(float(tau.max()), 3)]
    u, v = ((2 * z - (low + high)) / (high - low) for z, (low, high) in ((tau, tau_span), (delta, span)))
    basis = np.array([u**i * v**j for i in range(degree + 1) for j in range(degree + 1 - i)]).T
    # The states fill only part of the box, so the cutoff keeps the polynomial tame in the rest.
    c = np.linalg.lstsq(basis, shape, rcond=1e-6)[0].round(7)
    rows = np.cumsum(range(degree + 1, 1, -1))
    x, y = ([row.tolist() for row in np.split(column, rows)] for column in c.T)
    return {"tau": tau_span, "delta": list(span), "x": x, "y": y}, abs(basis @ c - shape).max(axis=1)


def guesses(model: Model, correlation: Sum) -> list[dict[str, Any]]:
    part, tables = replace(correlation.dense_parts[0], guesses=()), []
    for span, degree in zip(itertools.pairwise(EDGES), DEGREES, strict=True):
        T, rho = _states(model, *span)
        with np.errstate(all="ignore"):
            shape = np.array(part.shape(Conditions(correlation, T, rho))).T
        tau, delta = model.equation.T_reducing / T, rho / model.equation.rho_reducing
        # In gas the solutions end at folds, cold and hot, which no polynomial follows: find the best span between.
        hots, colds = np.linspace(tau.min(), 0.9, 4), np.linspace(tau.max(), 1.1, 12)
        ends = itertools.product(hots, colds) if span[0] == 0 else [(0, np.inf)]
        windows = [(tau >= hot) & (tau <= cold) for hot, cold in ends]
        fits = [_fit(tau[keep], delta[keep], shape[keep], span, degree) for keep in windows]
        if harmless := [fit for fit in fits if fit[1].max() < HARMLESS]:
            tables.append(max(harmless, key=lambda fit: np.sum(fit[1] < GOOD_ENOUGH))[0])
    return tables
