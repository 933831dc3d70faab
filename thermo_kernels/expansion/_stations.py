"""Stations of a one-dimensional flow along any path, and the searches that place them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize.elementwise import find_root

from .._api.substance import limits_of
from .._base.codes import Status
from .._runtime.arrays import Array
from .._runtime.calls import fault_where, first_fault
from ._paths import Path, Point, RealPath

Rest = tuple[Array, ...]

_SCANNED_SHARES, _HALVINGS = np.geomspace(1e-4, 1, 120), 36  # the shares are of the whole path


@dataclass(frozen=True, eq=False)
class Station:
    """A place in the flow. Each attribute is a float for one station, and an array for several.

    Attributes
    ----------
    T, p, rho : float or array
        The static temperature (K), pressure (Pa) and density (kg/m3).
    dh : float or array
        The enthalpy given up since rest, h0 - h, J/kg.
    cp, gamma : float or array
        The isobaric heat capacity, J/(kg K), and cp/cv. They are NaN inside the dome.
    a : float or array
        The speed of sound, m/s. Inside the dome it is that of the two phases in equilibrium.
    velocity, mach : float or array
        The velocity, m/s, and ``velocity / a``.
    area_ratio : float or array
        The area over the throat's. It is NaN if the model's range ends before the throat.
    pressure_ratio : float or array
        p0/p.
    mass_flux : float or array
        The mass flow per area, kg/(m2 s).
    Q : float or array
        The vapour's mass fraction. It is NaN outside the dome.
    status : Status or array of int8
        `Status.OK`, or why the values are NaN.

    Examples
    --------
    >>> from thermo_kernels import expansion
    >>> throat = expansion.frozen({"argon": 1.0}, T0=600.0, p0=5e5).throat
    >>> print(f"{throat.T:.1f} K, Mach {throat.mach:.2f}")
    450.0 K, Mach 1.00
    """

    T: Any
    p: Any
    rho: Any
    dh: Any
    cp: Any
    gamma: Any
    a: Any
    velocity: Any
    mach: Any
    area_ratio: Any
    pressure_ratio: Any
    mass_flux: Any
    Q: Any
    status: Any


@dataclass(frozen=True, eq=False)
class Expansion(Station):
    """What `frozen` and `real` return: the stations that were asked for, and the landmarks of the flow.

    It has every attribute of `Station`, such as T, p, velocity and mach. The landmarks have the shape of T0 and p0.

    Attributes
    ----------
    throat : Station
        Where the mass flux is greatest.
    choked_mass_flux : float or array
        The throat's mass flux, kg/(m2 s). Times the throat's area, it gives the mass flow of a choked nozzle.
    condensation : Station or None
        Where a real fluid first meets the dome. It is NaN, with the status `NO_SATURATION`, if the fluid never does.
        For `frozen` it is None.

    Examples
    --------
    >>> from thermo_kernels import expansion
    >>> steam = expansion.real("water", T0=520.0, p0=1e6, mach=[0.5, 2.0])
    >>> print(f"throat at {steam.throat.p / 1e5:.2f} bar, wet below {steam.condensation.p / 1e5:.2f} bar")
    throat at 5.45 bar, wet below 3.79 bar
    """

    throat: Station
    condensation: Station | None

    @property
    def choked_mass_flux(self) -> Any:
        """The throat's mass flux, kg/(m2 s)."""
        return self.throat.mass_flux


def _velocity(point: Point) -> Array:
    return np.sqrt(2 * np.maximum(point.dh, 0))


def _mach(point: Point) -> Array:
    """For searching: an incompressible liquid has no speed of sound, and is subsonic."""
    return _velocity(point) / np.where(np.isnan(point.a), np.inf, point.a)


def station_values(path: Path, x: Array, rest: Rest, choked_flux: Array | None, status: Array) -> list[Array]:
    """The fields of `Station` at x = log(p0/p)."""
    point = path.at(np.where(status == 0, x, np.nan), *rest)
    status = first_fault(status, point.status)
    velocity, ratio = _velocity(point), np.where(status == 0, np.exp(x), np.nan)
    flux = point.rho * velocity
    area = (flux if choked_flux is None else choked_flux) / flux
    thermal = [point.T, rest[0] / ratio, point.rho, point.dh, point.cp, point.gamma, point.a]
    return [*thermal, velocity, velocity / point.a, area, ratio, flux, point.Q, status]


def _solve(
    residual: Callable[..., Array], low: Any, high: Any, arguments: Rest, no_bracket: Status
) -> tuple[Array, Array, Array]:
    """The root, what is left of the residual there, and the status."""
    found = find_root(residual, (low, high), args=arguments, tolerances={"xatol": 1e-15, "xrtol": 1e-13})
    failed = fault_where(~found.success, Status.NO_SOLUTION)
    return found.x, found.f_x, first_fault(fault_where(found.status == -1, no_bracket), failed)


def find_throat(path: Path, rest: Rest, x_max: Array) -> tuple[Array, Array]:
    """A scan finds the highest of the maxima that a dry fluid can have; at a kink the Mach number jumps through 1."""
    ratio = 1.35
    best_x, best_flux = x_max, np.zeros_like(x_max)
    for share in ratio ** -np.arange(28.0):
        point = path.at(x_max * share, *rest)
        flux = point.rho * _velocity(point)
        best_x, best_flux = np.where(flux > best_flux, x_max * share, best_x), np.fmax(flux, best_flux)
    low, high = np.where(best_x > x_max * share, best_x / ratio, 0.0), np.minimum(best_x * ratio, x_max)
    x, _, status = _solve(lambda x, *rest: _mach(path.at(x, *rest)) - 1, low, high, rest, Status.T_TOO_LOW)
    return x, status


def find_mach(path: Path, mach: Array, rest: Rest, x_throat: Array, x_max: Array) -> tuple[Array, Array]:
    beyond = np.isnan(x_throat) | (mach > 1 - 1e-9)
    low, high = np.where(mach > 1 + 1e-9, np.nan_to_num(x_throat) * (1 - 1e-9), 0.0), np.where(beyond, x_max, x_throat)
    x, miss, status = _solve(
        lambda x, M, *rest: _mach(path.at(x, *rest)) - M, low, high, (mach, *rest), Status.T_TOO_LOW
    )
    # The speed of sound drops at the edge of the dome, so the flow skips some Mach numbers.
    return x, first_fault(status, fault_where(abs(miss) > 1e-5, Status.NO_SOLUTION))


def find_area(
    path: Path, flux: Array, supersonic: Array, rest: Rest, x_throat: Array, x_max: Array
) -> tuple[Array, Array]:
    def excess(x: Array, wanted: Array, *rest: Array) -> Array:
        point = path.at(x, *rest)
        return point.rho * _velocity(point) / wanted - 1

    bracket = np.where(supersonic, x_throat, 0.0), np.where(supersonic, x_max, x_throat)
    x, _, status = _solve(excess, *bracket, (flux, *rest), Status.T_TOO_LOW)
    at_throat = excess(x_throat, flux, *rest) <= 1e-14
    return np.where(at_throat, x_throat, x), np.where(at_throat, np.int8(0), status)


def scan_for_condensation(path: RealPath, rest: Rest, x_max: Array) -> tuple[Array, Array]:
    """The first wet state along the isentrope, for a recipe that has no fitted saturation lines."""
    p0, _, s0 = rest

    def is_wet(x: Array) -> Array:
        return np.asarray(path.fluid.props("Q", p=p0 * np.exp(-x), s=s0, errors="nan")) >= 0

    dry, wet = np.zeros_like(x_max), np.full(np.shape(x_max), np.nan)
    for share in _SCANNED_SHARES:
        x = np.where(np.isnan(wet), x_max * share, np.nan)
        wet = np.where(is_wet(x), x, wet)
        dry = np.where(np.isnan(wet), x, dry)
    for _ in range(_HALVINGS):
        has_condensed = is_wet(middle := (dry + wet) / 2)
        dry, wet = np.where(has_condensed, dry, middle), np.where(has_condensed, middle, wet)
    return wet, fault_where(np.isnan(wet) | is_wet(0 * dry), Status.NO_SATURATION)


def find_condensation(path: RealPath, T0: Array, rest: Rest) -> tuple[Array, Array]:
    """The hottest crossing of a saturation line below T0. Each line is cut at its turns into monotonic stretches."""
    fluid, (p0, _, s0) = path.fluid, rest
    top = min(limits_of(fluid).T_dome, fluid.props("T", p=min(limits_of(fluid).p_dome, fluid.p_max), Q=0.0))
    grid = np.linspace(fluid.T_min, top, 2000)
    T_best = p_best = np.full(np.shape(s0), -np.inf)
    for Q in (0.0, 1.0):
        turns = np.flatnonzero(np.diff(np.sign(np.diff(fluid.props("s", T=grid, Q=Q))))) + 1
        edges = grid[[0, *turns, -1]]
        for i in range(len(edges) - 1):
            T = find_root(
                lambda T, s, Q=Q: fluid.props("s", T=T, Q=Q, errors="nan") - s, edges[i : i + 2], args=(s0,)
            ).x
            better = (T <= T0 * (1 + 1e-10)) & (T > T_best)
            T_best, p_best = (
                np.where(better, T, T_best),
                np.where(better, fluid.props("p", T=T, Q=Q, errors="nan"), p_best),
            )
    s_f, s_g = fluid.props("s", T=top, Q=[0.0, 1.0])
    through_the_top = fault_where((T0 > top) & (s0 > s_f) & (s0 < s_g), Status.NEAR_CRITICAL)
    return np.maximum(np.log(p0 / p_best), 0.0), first_fault(
        through_the_top, fault_where(T_best < 0, Status.NO_SATURATION)
    )
