"""The model of a recipe. It is fitted at its first use, and the fit is kept on disk as plain arrays."""

import hashlib
import io
import math
import sys
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ..._boundaries.blend.boundary import BlendBoundary
from ..._boundaries.blend.fitting.envelope import T_, dome_curves, outline_of, peak
from ..._boundaries.blend.fitting.equilibrium import Equilibrium, UntraceableError
from ..._boundaries.blend.fitting.wet_states import STAGES, fit_wet_states
from ..._fitting.patches import Surface
from ..._fitting.piecewise import Array, Piecewise, RoughCurvesError, polyline
from ..._fitting.stable_range import ceiling_and_rho_max
from ..._models.contract import Equation, ideal_heat_capacity
from ..._simd import cache
from ..model import FluidInfo, Model
from .binary_parameters import Component, mixture_of, pairs_without_departure, sources_of

_FITTED_BY = ("_boundaries/blend/fitting/*.py", "_loading/blends/*.py", "_fitting/*.py", "_models/*.py")


def _as_listed(value: float, listed: float) -> float:
    return listed if abs(listed / value - 1) < 5e-13 else value


def _mean(components: Sequence[Component], z: tuple[float, ...], limit: str) -> float:
    return float(f"{np.dot(z, [getattr(component.model.info, limit) for component in components]):.12g}")


def _hottest(equation: Equation, components: Sequence[Component], T_max: float) -> float:
    """Far beyond its own range, a component's heat capacity may turn down, as no real one does."""
    T = np.arange(math.floor(min(component.model.info.T_max for component in components)), T_max, 10.0)
    (cp0,) = ideal_heat_capacity(equation, T)
    return float(T[cp0 < 0.99 * np.maximum.accumulate(cp0)].min(initial=T_max))


def _rough_vapor_pressures(components: Sequence[Component], T: float) -> list[float]:
    """Each component's, from a line that runs straight in 1/T through its critical point, and so holds at any T."""
    pressures = []
    for model in (component.model for component in components):
        Tc, pc = model.info.T_critical, model.info.p_critical
        T_known = max(0.7 * Tc, model.boundary.T_min)
        pressures.append(pc * (model.dew_pressure(T_known) / pc) ** ((Tc / T - 1) / (Tc / T_known - 1)))
    return pressures


def _fit(
    components: Sequence[Component],
    z: tuple[float, ...],
    listed: tuple[float, float],
    fenced: bool,
    advance: Callable[[], None],
) -> dict[str, Array]:
    mixture = mixture_of(components)
    T_min, T_max, p_max = (_mean(components, z, limit) for limit in ("T_min", "T_max", "p_max"))
    equation = mixture.at_composition(z)
    fit = fit_wet_states(
        Equilibrium(mixture, z), partial(_rough_vapor_pressures, components), T_min, p_max, listed, fenced, advance
    )
    outline = outline_of(fit.surface)
    T_critical, p_critical = map(_as_listed, fit.critical, listed)
    T_top = max(peak(outline, T_)[1], T_critical)
    T_max, p_max = (
        max(_hottest(equation, components, T_max), math.ceil(T_top)),
        max(fit.p_max, 1e5 * math.ceil(fit.p_top / 1e5)),
    )
    by_T, by_p = dome_curves(outline, equation.R, fit.p_top, p_critical, fit.T_min)
    ceiling, rho_max = ceiling_and_rho_max(equation, by_T, T_top, p_critical, (fit.T_min, T_max, p_max), [], (30, 250))
    advance()
    return {
        "range": np.array([T_critical, p_critical, fit.T_min, T_max, p_max]),
        "numbers": np.array([T_top, fit.p_top, fit.x_cap, fit.critical[2], rho_max, fit.T_split, fit.cap_error]),
        "boxes": fit.surface.boxes,
        "surface": fit.surface.coefficients,
        "by_T_edges": by_T.edges,
        "by_T": by_T.coefficients,
        "by_p_edges": by_p.edges,
        "by_p": by_p.coefficients,
        "ceiling": ceiling,
    }


def _fitted(
    name: str, components: Sequence[Component], z: tuple[float, ...], listed: tuple[float, float]
) -> dict[str, Array]:
    limits = [(c.model.info.T_min, c.model.info.T_max, c.model.info.p_max) for c in components]
    identity = repr((mixture_of(components), z, limits, listed)).encode()
    file = cache.file_name(f"blend_{hashlib.sha256(identity).hexdigest()[:20]}", is_custom=not any(listed))
    version = cache.source_digest(*_FITTED_BY)
    if (stored := cache.read(file, version + identity)) is not None:
        with np.load(io.BytesIO(stored), allow_pickle=False) as archive:
            return dict(archive)
    import click

    hidden = not (sys.stderr and sys.stderr.isatty())
    bar = click.progressbar(length=STAGES + 1, label=f"Fitting {name}", file=sys.stderr, hidden=hidden)
    causes = []
    with bar, np.errstate(all="ignore"):  # a step that goes astray gives NaN, and is taken again
        for fenced in (False, True):
            try:
                fitted = _fit(components, z, listed, fenced, lambda: bar.update(1))
                break
            except (UntraceableError, RoughCurvesError) as error:
                causes.append(error)
        else:
            raise ValueError(f"the blend {name} is beyond this library's method: {causes[0]}")
    np.savez(buffer := io.BytesIO(), allow_pickle=False, **fitted)
    cache.write(file, version + identity, buffer.getvalue())
    return fitted


def _about_the_cap(boundary: BlendBoundary, error: float) -> str:
    if box := boundary.irregular:
        return f"The critical point is an estimate, and states around it are refused, within {box}."
    bound = 10 ** math.ceil(math.log10(error))
    return f"Above 0.98 of the critical pressure, wet states follow the equation to {bound:g}."


def _caveats(
    components: Sequence[Component], z: tuple[float, ...], info: FluidInfo, T_split: float, cap: str
) -> tuple[str, ...]:
    caveats = ["The limits start from the means of the components', and ignore freezing.", cap]
    if T_split and info.T_min < T_split + 10:
        caveats.append(
            f"The model's liquid splits in two near {T_split:.0f} K, so its range starts at {info.T_min:g} K."
        )
    elif info.T_min > _mean(components, z, "T_min"):
        caveats.append(f"Colder wet states cannot be fitted, so the range starts at {info.T_min:g} K.")
    if info.T_max < _mean(components, z, "T_max"):
        caveats.append(f"A component's heat capacity goes astray in hotter gas, so T_max is {info.T_max:g} K.")
    if info.p_max < _mean(components, z, "p_max"):
        caveats.append(f"The cold liquid splits in two at higher pressures, so p_max is {info.p_max / 1e6:g} MPa.")
    if simple := pairs_without_departure(components):
        caveats.append(f"These pairs have reducing parameters alone, and are less accurate: {', '.join(simple)}.")
    return tuple(caveats)


def blend_model(
    name: str,
    components: Sequence[Component],
    z: tuple[float, ...],
    by_mass: dict[str, float],
    listed: FluidInfo | None,
) -> Model:
    """For the mole fractions z, on the components' own zeros of h and s."""
    critical, aliases = ((listed.T_critical, listed.p_critical), listed.aliases) if listed else ((0.0, 0.0), ())
    mixture, fitted = mixture_of(components), _fitted(name, components, z, critical)
    names, M = ", ".join(component.model.info.name for component in components), mixture.molar_mass(z)
    source = f"The reference equations of {names}, mixed by the parameters of {sources_of(components)}"
    info = FluidInfo(name, "mixture", aliases, source, M, *fitted["range"].tolist())
    T_top, p_top, x_cap, rho_critical, rho_max, T_split, cap_error = fitted["numbers"].tolist()
    by_T, by_p = (Piecewise(fitted[f"{curves}_edges"], fitted[curves]) for curves in ("by_T", "by_p"))
    surface = Surface(fitted["boxes"], fitted["surface"])
    x_top = x_cap if math.isnan(cap_error) else 0.0
    boundary = BlendBoundary(
        by_T, by_p, info.T_min, T_top, T_top, p_top=p_top, surface=surface, x_cap=x_cap, x_top=x_top, components=by_mass
    )
    return Model(
        info,
        _caveats(components, z, info, T_split, _about_the_cap(boundary, cap_error)),
        mixture.at_composition(z),
        boundary,
        rho_critical,
        rho_max,
        melting_line=polyline(*fitted["ceiling"]) if fitted["ceiling"].size else None,
        can_extrapolate=True,
        is_custom=listed is None,
    )
