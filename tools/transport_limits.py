"""Where a correlation runs wild in the compressed liquid, though its equation of state still holds."""

import numpy as np

from thermo_kernels._fitting import saturation_curves as dome
from thermo_kernels._loading.model import HOTTEST_EXTRAPOLATION, Model
from thermo_kernels._models.contract import pressure
from thermo_kernels._models.transport.correlation import Sum

STEEPEST = 200.0  # d log y/d log rho, which is reached half a percent from a pole
STEEPEST_OF = {"Hydrogen": 30.0, "ParaHydrogen": 30.0}  # these have no pole, but exp(rho^6)
MAY_FALL = ("Water", "HeavyWater", "HydrogenSulfide")  # the waters really do; H2S dips a little at its triple point
TOLERANCE = 6e-4  # of the polyline's density


def _first_wild_densities(model: Model, correlation: Sum, T: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """On each isotherm; and whether the equation's range goes beyond that."""
    info, rows = model.info, np.arange(T.size)
    saturated = 1 / model.boundary.by_T(dome.z_of(np.minimum(T, 0.99 * info.T_critical), info.T_critical))[dome.V_F]
    rho = np.geomspace(np.maximum(saturated, 1.8 * model.rho_critical), 1.1 * model.rho_max, count, axis=1)
    y = correlation.background(T[:, None], rho)
    slope = np.diff(np.log(y)) / np.diff(np.log(rho))
    # Where the saturated liquid is itself close to the pole, it still fits its measurements.
    steepest = np.maximum(STEEPEST_OF.get(info.name, STEEPEST), 2 * slope[:, :1])
    sound = (slope < steepest) & ((slope > 0) | (info.name in MAY_FALL))
    limit = rho[rows, np.where(sound.all(axis=1), -1, sound.argmin(axis=1))]
    highest = np.full(T.size, info.p_max)
    if model.melting_line:
        melting = model.melting_line(T.clip(*model.melting_line.edges[[0, -1]]))[0]
        highest = np.where(T < model.melting_line.edges[-1], np.minimum(melting, highest), highest)
    beyond = np.logical_or.accumulate(pressure(model.equation, T[:, None], rho)[0] > highest[:, None], axis=1)
    return limit, limit < np.where(beyond, 0, rho).max(axis=1).clip(max=model.rho_max)


def densest(model: Model, correlation: Sum) -> dict[str, list[float]] | None:
    """A polyline of density against T, over those temperatures that need one."""
    T = np.geomspace(model.boundary.T_min, HOTTEST_EXTRAPOLATION * model.info.T_max, 300)
    with np.errstate(all="ignore"):
        if not _first_wild_densities(model, correlation, T[::5], 300)[1].any():  # a quick look spares most fluids
            return None
        limit, matters = _first_wild_densities(model, correlation, T, 1500)
    first, last = np.flatnonzero(matters)[[0, -1]]
    span = slice(max(first - 1, 0), last + 2)
    T, limit = T[span], limit[span]
    nodes = [0, T.size - 1]
    while (error := abs(np.interp(T, T[nodes], limit[nodes]) / limit - 1)).max() > TOLERANCE and len(nodes) < 16:
        nodes = sorted([*nodes, int(error.argmax())])
    T_nodes = [np.floor(100 * T[0]) / 100, *T[nodes[1:]].round(2)]
    return {"T": [float(x) for x in T_nodes], "rho": [float(f"{x:.6g}") for x in limit[nodes]]}
