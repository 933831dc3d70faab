"""Where a correlation runs wild though its equation of state still holds: when compressed, cold or hot."""

import numpy as np
from scipy.constants import Avogadro, Boltzmann, gas_constant

from thermo_kernels._fitting.saturation_curves import V_F
from thermo_kernels._loading.model import COLDEST_EXTRAPOLATION, HOTTEST_EXTRAPOLATION, Model
from thermo_kernels._models.contract import pressure, response
from thermo_kernels._models.transport.correlation import Conditions, Sum, Viscosity
from thermo_kernels._models.transport.corresponding_states import CorrespondingStates
from thermo_kernels._models.transport.residual_entropy import EntropyViscosity

STEEPEST = 200.0  # d log y/d log rho, which is reached half a percent from a pole
# The hydrogens' viscosity has no pole, but exp(rho^6). Fluid helium, argon and nitrogen stay below this slope.
STEEPEST_OF = {"Hydrogen": 12.0, "ParaHydrogen": 12.0}
# The viscosity of the waters really falls under compression, and that of H2S dips a little at its triple point.
MAY_FALL = ("Water", "HeavyWater", "HydrogenSulfide")
WILD_FACTOR = 2.0  # a value that is this many times above or below what theory expects is wild
# -d log mu/d log T of a saturated liquid. Corresponding states exceeds it only next to the pole of its reference fluid.
STEEPEST_ON_COOLING = 12.0
# Of mu/(n^(2/3) sqrt(m kB T)). A simple fluid freezes at about 6. Entropy scaling has no pole, but far beyond its data
# it would pass this and describe a glass.
STIFFEST = 5e3
TOLERANCE = 6e-4  # of the polyline's density


def _saturated_liquid_density(model: Model, T: np.ndarray) -> np.ndarray:
    return 1 / model.saturated(np.minimum(T, 0.99 * model.info.T_critical))[V_F]


def bridgman_conductivity(model: Model, T: np.ndarray, rho: np.ndarray) -> np.ndarray:
    """Bridgman's 2.8 kB n^(2/3) a for a dense fluid, in which heat passes between molecules at the speed of sound."""
    here = response(model.equation, T, rho)
    speed_of_sound = np.sqrt(here.p_rho + T * (here.p_T / rho) ** 2 / here.cv)
    return 2.8 * Boltzmann * (Avogadro * rho / model.info.molar_mass) ** (2 / 3) * speed_of_sound


def kinetic_theory(model: Model, correlation: Sum, T: np.ndarray) -> np.ndarray:
    """The dilute gas's value by Chapman and Enskog, with Chung's molecule and the modified Eucken factor."""
    M, T_star = model.info.molar_mass, 1.2593 * T / model.info.T_critical
    diameter_nm = 0.809 * (1000 * M / model.rho_critical) ** (1 / 3)
    collision = 1.16145 * T_star**-0.14874 + 0.52487 * np.exp(-0.7732 * T_star) + 2.16178 * np.exp(-2.43787 * T_star)
    mu = 26.692e-9 * np.sqrt(1000 * M * T) / (diameter_nm**2 * collision)
    if isinstance(correlation, Viscosity):
        return mu
    return mu * gas_constant / M * (3.75 + 1.32 * (Conditions(correlation, T, np.ones_like(T)).cp0 - 2.5))


def _first_wild_densities(model: Model, correlation: Sum, T: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """On each isotherm; and whether the equation's range goes beyond that."""
    info, rows = model.info, np.arange(T.size)
    saturated = _saturated_liquid_density(model, T)
    rho = np.geomspace(np.maximum(saturated, 1.8 * model.rho_critical), 1.1 * model.rho_max, count, axis=1)
    y = correlation.background(T[:, None], rho)
    slope = np.diff(np.log(y)) / np.diff(np.log(rho))
    # Where the saturated liquid is itself close to the pole, it still fits its measurements.
    steepest = np.maximum(STEEPEST_OF.get(info.name, STEEPEST), 2 * slope[:, :1])
    is_viscosity = isinstance(correlation, Viscosity)
    sound = (slope < steepest) & ((slope > 0) | (is_viscosity and info.name in MAY_FALL))
    if isinstance(correlation.dense_parts[0], EntropyViscosity):
        m = info.molar_mass / Avogadro
        sound &= (y < STIFFEST * (rho / m) ** (2 / 3) * np.sqrt(m * Boltzmann * T[:, None]))[:, 1:]
    if not is_viscosity:
        # Under compression a real conductivity settles to a steady multiple of Bridgman's, which is about 1 or less.
        ratio = (y / bridgman_conductivity(model, T[:, None], rho))[:, 1:]
        sound &= ~(ratio > np.maximum(WILD_FACTOR * np.fmin.accumulate(ratio, axis=1), 1.0))
    limit = rho[rows, np.where(sound.all(axis=1), -1, sound.argmin(axis=1))]
    limit = np.maximum(limit, saturated * (1 + 2 * TOLERANCE))  # so that the polyline spares the saturated liquid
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


def _wild_temperatures(model: Model, correlation: Sum, T: np.ndarray) -> np.ndarray:
    """Those at which the dilute gas's value has left kinetic theory, as a polynomial fit does in the end."""
    with np.errstate(all="ignore"):
        ratio = correlation.dilute(T) / kinetic_theory(model, correlation, T)
    return T[~((ratio > 1 / WILD_FACTOR) & (ratio < WILD_FACTOR))]


def hottest(model: Model, correlation: Sum) -> float | None:
    """The temperature, beyond the equation's range, above which the dilute gas's value is wild."""
    T = np.arange(np.ceil(model.info.T_max) + 1, HOTTEST_EXTRAPOLATION * model.info.T_max)
    return float(wild.min() - 1) if (wild := _wild_temperatures(model, correlation, T)).size else None


def coldest_gas(model: Model, correlation: Sum) -> float | None:
    """The temperature below which the dilute gas's value is wild."""
    T = np.arange(np.ceil(COLDEST_EXTRAPOLATION * model.info.T_min), model.info.T_critical)
    return float(wild.max() + 1) if (wild := _wild_temperatures(model, correlation, T)).size else None


def coldest_liquid(model: Model, correlation: Sum) -> float | None:
    """The temperature below which the saturated liquid's viscosity collapses from a peak, or soars towards a pole."""
    if not isinstance(correlation, Viscosity):
        return None
    T = np.linspace(model.boundary.T_min, 0.9 * model.info.T_critical, 1000)
    with np.errstate(all="ignore"):
        mu = correlation.background(T, _saturated_liquid_density(model, T))
    soars = -np.diff(np.log(mu)) / np.diff(np.log(T)) > STEEPEST_ON_COOLING
    if isinstance(correlation.dense_parts[0], CorrespondingStates) and soars.any():
        return float(np.ceil(T[1:][soars].max()))
    peak = np.nanargmax(mu)
    return float(np.ceil(T[peak])) if (mu[:peak] < mu[peak] / WILD_FACTOR).any() else None
