"""Making the model of a recipe. Its wet states are fitted at its first use, and the fit is kept on disk."""

import hashlib
import io
import math
import sys
from collections.abc import Callable, Sequence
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
from ..._models.contract import Equation, ideal_heat_capacity
from ..._models.mixture import Mixture
from ..._simd import cache
from ..model import FluidInfo, Model
from .binary_parameters import Component, GivenPairs, mixture_of, pair_caveats, sources_of

_FITTED_BY = ("_boundaries/blend/fitting/*.py", "_loading/blends/*.py", "_fitting/*.py", "_models/*.py")
"""The sources on which a stored fit depends."""
_SAME_AS_LISTED = 5e-13  # relative
_FALL_OF_CP = 0.99  # of the highest ideal-gas heat capacity at any lower temperature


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


def _mean_limit(components: Sequence[Component], z: tuple[float, ...], limit: str) -> float:
    """The mean by moles of the components' T_min, T_max or p_max, rounded so that it prints well."""
    return float(f"{np.dot(z, [getattr(component.model.info, limit) for component in components]):.12g}")


def hottest_plausible(equation: Equation, components: Sequence[Component], T_max: float) -> float:
    """Lower T_max to where the ideal gas's heat capacity starts to fall.

    No real one does, but a component's equation may, far beyond its own range.
    """
    T = np.arange(math.floor(min(component.model.info.T_max for component in components)), T_max, 10.0)
    (cp0,) = ideal_heat_capacity(equation, T)
    return float(T[cp0 < _FALL_OF_CP * np.maximum.accumulate(cp0)].min(initial=T_max))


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
    T_min, T_max, p_max = (_mean_limit(components, z, limit) for limit in ("T_min", "T_max", "p_max"))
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


def _from_bytes(stored: bytes) -> _Fit:
    with np.load(io.BytesIO(stored), allow_pickle=False) as archive:
        entries: dict[str, Any] = {name: array if array.ndim else float(array) for name, array in archive.items()}
    return _Fit(**entries)


def _stored_or_new_fit(
    name: str, components: Sequence[Component], mixture: Mixture, z: tuple[float, ...], listed: tuple[float, float]
) -> _Fit:
    """Read the fit from the disk, or make and store it. If the cap cannot be fitted, try again with it excluded."""
    infos = [component.model.info for component in components]
    limits = [(info.T_min, info.T_max, info.p_max) for info in infos]
    identity = repr((mixture, z, limits, listed)).encode()
    file = cache.file_name(f"blend_{hashlib.sha256(identity).hexdigest()[:20]}", is_custom=not any(listed))
    version = cache.source_digest(*_FITTED_BY)
    if (stored := cache.read(file, version + identity)) is not None:
        return _from_bytes(stored)
    import click  # only a new fit needs it

    hidden = not (sys.stderr and sys.stderr.isatty())
    bar = click.progressbar(length=PROGRESS_STEPS + 1, label=f"Fitting {name}", file=sys.stderr, hidden=hidden)
    causes = []
    with bar, np.errstate(all="ignore"):  # a step that goes astray gives NaN, and is taken again
        for exclude_cap in (False, True):
            try:
                fit = _fit(components, mixture, z, listed, exclude_cap, lambda: bar.update(1))
                break
            except (UntraceableError, RoughCurvesError) as error:
                causes.append(error)
        else:
            raise ValueError(f"the blend {name} is beyond this library's method: {causes[0]}")
    cache.write(file, version + identity, stored := _as_bytes(fit))
    return _from_bytes(stored)  # so that the first use has the same plain floats as every later one


def _caveat_on_the_cap(boundary: BlendBoundary, error: float) -> str:
    if box := boundary.irregular:
        return f"The critical point is an estimate, and states around it are refused, within {box}."
    bound = 10 ** math.ceil(math.log10(error))
    return f"Above 0.98 of the critical pressure, wet states follow the equation to {bound:g}."


def _caveats(
    components: Sequence[Component], z: tuple[float, ...], info: FluidInfo, T_split: float, on_the_cap: str
) -> tuple[str, ...]:
    """Tell the user how the range was chosen, and where the model is less accurate."""
    caveats = ["The limits start from the means of the components', and ignore freezing.", on_the_cap]
    if T_split and info.T_min < T_split + 10:
        caveats.append(
            f"The model's liquid splits in two near {T_split:.0f} K, so its range starts at {info.T_min:g} K."
        )
    elif info.T_min > _mean_limit(components, z, "T_min"):
        caveats.append(f"Colder wet states cannot be fitted, so the range starts at {info.T_min:g} K.")
    if info.T_max < _mean_limit(components, z, "T_max"):
        caveats.append(f"A component's heat capacity goes astray in hotter gas, so T_max is {info.T_max:g} K.")
    if info.p_max < _mean_limit(components, z, "p_max"):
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

    `listed` is the entry in `fluids()` of a built-in blend, and None for a user's recipe.
    """
    critical, aliases = ((listed.T_critical, listed.p_critical), listed.aliases) if listed else ((0.0, 0.0), ())
    mixture = mixture_of(components, given)
    fit = _stored_or_new_fit(name, components, mixture, z, critical)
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
    )
