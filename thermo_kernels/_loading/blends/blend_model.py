"""Making the model of a recipe. Its wet states are fitted at its first use, and the fit is kept on disk."""

import contextlib
import hashlib
import io
import math
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..._boundaries.blend.boundary import BlendBoundary
from ..._boundaries.blend.fitting.envelope import T_, fit_saturation_curves, peak, phase_envelope
from ..._boundaries.blend.fitting.equilibrium import Equilibrium, UntraceableError
from ..._boundaries.blend.fitting.wet_states import PROGRESS_STEPS, fit_wet_states
from ..._fitting.patches import Surface
from ..._fitting.piecewise import Array, Piecewise, RoughCurvesError, polyline
from ..._fitting.stable_range import melting_line_and_rho_max
from ..._models.mixture import Mixture
from ..._simd import cache
from ..model import FluidInfo, Model
from .binary_parameters import Component, GivenPairs, mixture_of, pair_caveats, sources_of
from .blend_range import RANGE_CAVEAT, hottest_plausible, mean_limit
from .direct_model import direct_model, is_beyond_the_fit

_FITTED_BY = ("_boundaries/blend/fitting/*.py", "_loading/blends/*.py", "_fitting/*.py", "_models/*.py")
"""The sources on which a stored fit depends."""
_SAME_AS_LISTED = 5e-13  # relative
_NOT_LISTED = 0.0, 0.0  # in place of the critical T and p that `fluids()` gives
_FAILED = b"no fit"  # is stored in place of a fit, so that the attempt is not repeated


class _Fit(NamedTuple):
    """All that is kept on disk of one blend. `WetStates` explains the entries that it shares."""

    T_critical: float
    p_critical: float
    rho_critical: float
    T_min: float
    T_max: float
    p_max: float
    rho_max: float
    T_top: float
    """The cricondentherm."""
    p_top: float
    T_split: float
    x_cap: float
    cap_error: float
    boxes: Array
    surface: Array
    by_T_edges: Array
    by_T: Array
    by_p_edges: Array
    by_p: Array
    melting_line: Array
    """A blend's freezing is unknown, so this only marks where its equation becomes unstable."""


def _as_listed(value: float, listed: float) -> float:
    """Prefer the value that `fluids()` lists to one that differs from it only by rounding."""
    return listed if abs(listed / value - 1) < _SAME_AS_LISTED else value


def _rough_vapor_pressures(components: Sequence[Component], T: float) -> list[float]:
    """Estimate each component's vapour pressure. ln p is taken as straight in 1/T, so it exists even above Tc."""
    pressures = []
    for model in (component.model for component in components):
        Tc, pc = model.info.T_critical, model.info.p_critical
        T_known = max(0.7 * Tc, model.boundary.T_min)
        pressures.append(pc * (model.dew_pressure(T_known) / pc) ** ((Tc / T - 1) / (Tc / T_known - 1)))
    return pressures


def _fit(
    components: Sequence[Component],
    mixture: Mixture,
    z: tuple[float, ...],
    listed: tuple[float, float],
    exclude_cap: bool,
    show_progress: Callable[[], None],
) -> _Fit:
    """Fit the wet states, and derive the saturation curves and the range from them."""
    T_min, T_max, p_max = (mean_limit(components, z, limit) for limit in ("T_min", "T_max", "p_max"))
    equation = mixture.at_composition(z)
    vapor_pressures = partial(_rough_vapor_pressures, components)
    wet = fit_wet_states(Equilibrium(mixture, z), vapor_pressures, T_min, p_max, listed, exclude_cap, show_progress)
    envelope = phase_envelope(wet.surface)
    T_critical, p_critical = map(_as_listed, wet.critical, listed)
    T_top = max(peak(envelope, T_)[1], T_critical)
    # The range must hold the whole dome.
    T_max = max(hottest_plausible(equation, components, T_max), math.ceil(T_top))
    p_max = max(wet.p_max, 1e5 * math.ceil(wet.p_top / 1e5))
    by_T, by_p = fit_saturation_curves(envelope, equation.R, wet.p_top, p_critical, wet.T_min)
    melting_line, rho_max = melting_line_and_rho_max(
        equation, by_T, T_top, p_critical, (wet.T_min, T_max, p_max), melting=[], grid=(30, 250)
    )
    show_progress()
    return _Fit(
        T_critical=T_critical,
        p_critical=p_critical,
        rho_critical=wet.critical[2],
        T_min=wet.T_min,
        T_max=T_max,
        p_max=p_max,
        rho_max=rho_max,
        T_top=T_top,
        p_top=wet.p_top,
        T_split=wet.T_split,
        x_cap=wet.x_cap,
        cap_error=wet.cap_error,
        boxes=wet.surface.boxes,
        surface=wet.surface.coefficients,
        by_T_edges=by_T.edges,
        by_T=by_T.coefficients,
        by_p_edges=by_p.edges,
        by_p=by_p.coefficients,
        melting_line=melting_line,
    )


def _as_bytes(fit: _Fit) -> bytes:
    np.savez(buffer := io.BytesIO(), allow_pickle=False, **fit._asdict())
    return buffer.getvalue()


def _from_bytes(stored: bytes) -> _Fit | None:
    if stored == _FAILED:
        return None
    with np.load(io.BytesIO(stored), allow_pickle=False) as archive:
        entries: dict[str, Any] = {name: array if array.ndim else float(array) for name, array in archive.items()}
    return _Fit(**entries)


def _place_in_cache(
    components: Sequence[Component], mixture: Mixture, z: tuple[float, ...], listed: tuple[float, float]
) -> tuple[str, bytes]:
    """The name and the version under which a fit is stored."""
    infos = [component.model.info for component in components]
    limits = [(info.T_min, info.T_max, info.p_max) for info in infos]
    identity = repr((mixture, z, limits, listed)).encode()
    file = cache.file_name(f"blend_{hashlib.sha256(identity).hexdigest()[:20]}", is_custom=not any(listed))
    return file, cache.source_digest(*_FITTED_BY) + identity


def needs_new_fit(components: Sequence[Component], z: tuple[float, ...], given: GivenPairs) -> bool:
    """Whether `blend_model` would have to fit this recipe of a user's, because the disk has no earlier attempt."""
    if is_beyond_the_fit(components, z):
        return False
    return cache.read(*_place_in_cache(components, mixture_of(components, given), z, _NOT_LISTED)) is None


def _stored_or_new_fit(
    name: str, components: Sequence[Component], mixture: Mixture, z: tuple[float, ...], listed: tuple[float, float]
) -> _Fit | None:
    """Read the fit from the disk, or make and store it. If the cap cannot be fitted, try again with it excluded.

    Returns None if that fails too.
    """
    file, version = _place_in_cache(components, mixture, z, listed)
    if (stored := cache.read(file, version)) is not None:
        return _from_bytes(stored)
    import click  # only a new fit needs it

    hidden = not (sys.stderr and sys.stderr.isatty())
    bar = click.progressbar(length=PROGRESS_STEPS + 1, label=f"Fitting {name}", file=sys.stderr, hidden=hidden)
    stored = _FAILED
    with bar, np.errstate(all="ignore"):  # a step that goes astray gives NaN, and is taken again
        for exclude_cap in (False, True):
            with contextlib.suppress(UntraceableError, RoughCurvesError):
                stored = _as_bytes(_fit(components, mixture, z, listed, exclude_cap, lambda: bar.update(1)))
                break
    cache.write(file, version, stored)
    return _from_bytes(stored)  # so that the first use has the same plain floats as every later one


def _caveat_on_the_cap(boundary: BlendBoundary, error: float) -> str:
    if box := boundary.irregular:
        return f"The critical point is an estimate, and states around it are flashed directly, within {box}."
    bound = 10 ** math.ceil(math.log10(error))
    return f"Above 0.98 of the critical pressure, wet states follow the equation to {bound:g}."


def _caveats(
    components: Sequence[Component], z: tuple[float, ...], info: FluidInfo, T_split: float, on_the_cap: str
) -> tuple[str, ...]:
    """Tell the user how the range was chosen, and where the model is less accurate."""
    caveats = [RANGE_CAVEAT, on_the_cap]
    if T_split and info.T_min < T_split + 10:
        caveats.append(f"The model's liquid splits in two near {T_split:.0f} K, so its fit starts at {info.T_min:g} K.")
    elif info.T_min > mean_limit(components, z, "T_min"):
        caveats.append(f"Colder wet states cannot be fitted, so the fit starts at {info.T_min:g} K.")
    if info.T_min > (T_lowest := mean_limit(components, z, "T_min")):
        caveats.append(f"Below T_min, states are flashed directly, down to {T_lowest:.6g} K.")
    if info.T_max < mean_limit(components, z, "T_max"):
        caveats.append(f"A component's heat capacity goes astray in hotter gas, so T_max is {info.T_max:g} K.")
    if info.p_max < mean_limit(components, z, "p_max"):
        caveats.append(f"The cold liquid splits in two at higher pressures, so p_max is {info.p_max / 1e6:g} MPa.")
    return tuple(caveats)


def blend_model(
    name: str,
    components: Sequence[Component],
    z: tuple[float, ...],
    by_mass: dict[str, float],
    listed: FluidInfo | None,
    given: GivenPairs = (),
) -> Model:
    """Make the model for the mole fractions z, on the components' own zeros of h and s.

    `listed` is the entry in `fluids()` of a built-in blend, and None for a user's recipe. A recipe whose wet states
    cannot be fitted gets a `DirectModel`.
    """
    critical, aliases = ((listed.T_critical, listed.p_critical), listed.aliases) if listed else (_NOT_LISTED, ())
    mixture = mixture_of(components, given)
    fit = None if is_beyond_the_fit(components, z) else _stored_or_new_fit(name, components, mixture, z, critical)
    if fit is None:
        return direct_model(name, components, z, given)
    names, M = ", ".join(component.model.info.name for component in components), mixture.molar_mass(z)
    source = f"The reference equations of {names}, mixed by the parameters of {sources_of(components, given)}"
    info = FluidInfo(
        name, "mixture", aliases, source, M, fit.T_critical, fit.p_critical, fit.T_min, fit.T_max, fit.p_max
    )
    boundary = BlendBoundary(
        Piecewise(fit.by_T_edges, fit.by_T),
        Piecewise(fit.by_p_edges, fit.by_p),
        T_min=fit.T_min,
        T_dome=fit.T_top,
        T_sat=fit.T_top,
        p_top=fit.p_top,
        surface=Surface(fit.boxes, fit.surface),
        x_cap=fit.x_cap,
        x_top=fit.x_cap if math.isnan(fit.cap_error) else 0.0,
        components=by_mass,
    )
    caveats = _caveats(components, z, info, fit.T_split, _caveat_on_the_cap(boundary, fit.cap_error))
    beyond_the_fit = None
    if boundary.irregular or fit.T_min > mean_limit(components, z, "T_min"):
        direct = direct_model(name, components, z, given)
        beyond_the_fit = replace(direct, info=replace(direct.info, T_max=fit.T_max, p_max=fit.p_max))
    return Model(
        info,
        (*caveats, *pair_caveats(components, given)),
        mixture.at_composition(z),
        boundary,
        fit.rho_critical,
        fit.rho_max,
        melting_line=polyline(*fit.melting_line) if fit.melting_line.size else None,
        can_extrapolate=True,
        is_custom=listed is None,
        beyond_the_fit=beyond_the_fit,
    )
