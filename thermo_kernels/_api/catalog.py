"""Getting a `Fluid`, by name, from a recipe or from a file."""

import functools
import os
import re
import weakref
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from .._base.errors import UnknownFluidError
from .._base.recent import cache_of_fluids
from .._base.wording import either
from .._loading.blends.binary_parameters import GERG, GivenPairs
from .._loading.files.fluid_file import read_text
from .._loading.model import Model
from .._loading.reference_states import reference_name
from .coolants.names import is_coolant
from .engines import awaits_fit, built_in_model, model_from_text, recipe_model, usual_reference, usual_reference_of
from .fluid import Fluid
from .medium import Identity
from .messages import Setting
from .mixtures.components import checked_model
from .names import find, models_of, name_key
from .pending_fit import USUAL, PendingFit
from .recipes import Pairs, Recipe, checked, natural_gases, parsed, refuse_if_incomplete
from .substance import as_requested, is_known_as

_BLEND_BY_FAMILY = re.compile(r"(?:cfc|hcfc|hfc|hfo|hc)([45]\d\d[a-z]?)")  # such as HFC-410A

_in_use: weakref.WeakValueDictionary[Identity, Fluid] = weakref.WeakValueDictionary()
"""The custom fluids that someone still holds. They are found again here after the caches have let them go."""


def _new_custom_fluid(model: Model, identity: Identity) -> Fluid:
    *_, reference, extrapolate = identity[1]
    return _in_use.setdefault(identity, Fluid(Setting(model, reference, extrapolate), identity))


def _with_reference(identity: Identity, reference: str | None) -> Identity:
    make, (*recipe, _, extrapolate) = identity
    return make, (*recipe, reference, extrapolate)


def _own_recipe(recipe: Recipe, identity: Identity) -> Fluid:
    """A user's recipe, whose reference may be USUAL. If it has yet to be fitted, that waits until it is needed."""
    make, (*arguments, reference, extrapolate) = identity
    if known := _in_use.get(identity):
        return known
    if (usual := _in_use.get(_with_reference(identity, USUAL))) and is_known_as(usual, identity):
        return usual
    if awaits_fit(recipe):
        return _in_use.setdefault(identity, Fluid(PendingFit(recipe, reference, extrapolate), identity))
    model = recipe_model(recipe, recipe.text)
    if reference == USUAL:
        return make(*arguments, usual_reference_of(model), extrapolate)
    return _new_custom_fluid(model, identity)


# Stored pickles name the next six functions and hold their arguments, so neither may change.
@functools.cache
def _built_in(name: str, model: str, reference: str | None, extrapolate: bool) -> Fluid:
    setting = Setting(built_in_model(find(name, model)), reference, extrapolate)
    return Fluid(setting, (_built_in, (name, model, reference, extrapolate)))


@cache_of_fluids
def _from_text(text: str, path: str, reference: str | None, extrapolate: bool = False) -> Fluid:
    # The text travels with a pickle, so another machine needs no copy of the file.
    identity = _from_text, (text, path, reference, extrapolate)
    return _in_use.get(identity) or _new_custom_fluid(model_from_text(text, path), identity)


@cache_of_fluids
def _from_recipe(parts: tuple[tuple[str, float], ...], basis: str, reference: str | None, extrapolate: bool) -> Fluid:
    return _own_recipe(Recipe(parts, basis), (_from_recipe, (parts, basis, reference, extrapolate)))


@cache_of_fluids
def _from_recipe_with_pairs(
    parts: tuple[tuple[str, float], ...], basis: str, given: GivenPairs, reference: str | None, extrapolate: bool
) -> Fluid:
    identity = _from_recipe_with_pairs, (parts, basis, given, reference, extrapolate)
    return _own_recipe(Recipe(parts, basis, given), identity)


@cache_of_fluids
def _from_gerg_recipe(
    parts: tuple[tuple[str, float], ...], basis: str, given: GivenPairs, reference: str | None, extrapolate: bool
) -> Fluid:
    recipe, identity = (
        Recipe(parts, basis, given, GERG),
        (_from_gerg_recipe, (parts, basis, given, reference, extrapolate)),
    )
    return _in_use.get(identity) or _new_custom_fluid(recipe_model(recipe, recipe.text), identity)


@functools.cache
def _natural_gas(name: str, model: str, reference: str | None, extrapolate: bool) -> Fluid:
    setting = Setting(recipe_model(natural_gases()[name]._replace(model=model), name), reference, extrapolate)
    return Fluid(setting, (_natural_gas, (name, model, reference, extrapolate)))


def _blend(recipe: Recipe, reference: str | None, extrapolate: bool) -> Fluid:
    reference, (name, _) = reference_name(reference), recipe.parts[0]
    if recipe.model == GERG:  # the standard has a datum of its own
        checked_model(GERG, dict(recipe.parts))
        return _from_gerg_recipe(recipe.parts, recipe.basis, recipe.given, reference, bool(extrapolate))
    if len(recipe.parts) == 1:  # a pure fluid, but on a blend's datum, so that a sweep over recipes has no jump
        info = replace(find(name, "helmholtz"), model="mixture")
        return _built_in(name, "helmholtz", reference or usual_reference(info), bool(extrapolate))
    reference = reference or USUAL
    if recipe.given:
        return _from_recipe_with_pairs(recipe.parts, recipe.basis, recipe.given, reference, bool(extrapolate))
    return _from_recipe(recipe.parts, recipe.basis, reference, bool(extrapolate))


@cache_of_fluids
def _by_spelling(name: str, model: str | None, reference: str | None, extrapolate: bool) -> Fluid:
    """The fluid for a name as the user wrote it: a built-in name, another library's spelling of one, or a recipe."""
    if isinstance(name, str) and not models_of(name):
        if ":" in name and "::" not in name:
            return _blend(parsed(name, checked_model(model, ())), reference, extrapolate)
        if name.casefold().endswith(".mix"):  # as CoolProp and REFPROP name a true mixture
            return _by_spelling(name[:-4], model or "mixture", reference, extrapolate)
        if unprefixed := _BLEND_BY_FAMILY.fullmatch(name_key(name)):
            return _by_spelling(f"R{unprefixed[1].upper()}", model, reference, extrapolate)
        for gas in natural_gases():
            if name_key(gas) == name_key(name):
                return _natural_gas(gas, checked_model(model, ()), reference_name(reference), bool(extrapolate))
        refuse_if_incomplete(name)
        if is_coolant(name):
            remedy = either(python=f"use coolant({name!r})", command="the commands state, table and eval take it")
            raise UnknownFluidError(f"{name!r} is a coolant, and has no equation of state; {remedy}")
    info = find(name, model)
    return _built_in(info.name, info.model, reference_name(reference) or usual_reference(info), bool(extrapolate))


def fluid(name: str, model: str | None = None, reference: str | None = None, *, extrapolate: bool = False) -> Fluid:
    """A built-in pure fluid or refrigerant blend. `fluids` lists them.

    Parameters
    ----------
    name : str
        A name, an alias or a CAS number, such as "ammonia", "R717" or "R410A". Or a recipe by mass, such as
        "R32:0.7,R1234yf:0.3".
    model : str, optional
        One of the models that `fluids` lists for it. Fifteen fluids, ammonia and R22 among them, default to a
        historical equation: pass "helmholtz" for their reference equation. Other pure fluids default to "helmholtz",
        and most blends to "mixture". A recipe, or a natural gas such as "Amarillo", also has "gerg2008".
    reference : {None, "IIR", "ASHRAE", "NBP"}
        The datum of h and s, set at a saturated liquid. IIR is 200 kJ/kg and 1 kJ/(kg K) at 0 degC. ASHRAE is zero at
        -40 degC, and NBP is zero at 101325 Pa. The default is the source's own datum, and IIR for most blends.
    extrapolate : bool
        Whether to widen a Helmholtz equation's range, up to 1.5 T_max and for the gas down to 0.8 T_min.

    Returns
    -------
    Fluid

    Raises
    ------
    UnknownFluidError
        If there is no such fluid or model.

    Examples
    --------
    >>> import thermo_kernels as tk
    >>> tk.fluid("R717")
    Fluid('ammonia', model='milora1977')
    >>> round(tk.fluid("R134a", reference="ASHRAE").props("h", T=273.15, Q=0))  # J/kg
    51856
    """
    return _by_spelling(name, model, reference, extrapolate)


def blend(
    components: Mapping[str, float],
    basis: str = "mass",
    reference: str | None = None,
    *,
    model: str = "mixture",
    extrapolate: bool = False,
    pairs: Pairs | None = None,
) -> Fluid:
    """A blend of your own recipe. To vary the composition from state to state, use `mixture`.

    Its first wet state or large array makes a fit of its dome, which takes a second or more and is kept on disk. A
    recipe that cannot be fitted, such as a natural gas, is solved directly at each state, which is slower.

    Parameters
    ----------
    components : mapping
        The fraction of each pure fluid, by name. There may be up to 21, and they must add up to 1.
    basis : {"mass", "mole"}
        What the fractions mean.
    reference : {None, "IIR", "ASHRAE", "NBP"}
        The datum of h and s, as for `fluid`. The default is IIR if the blend has a liquid at 0 degC.
    model : {"mixture", "gerg2008"}
        The fluids' reference equations with their published pairs, or the gas industry's standard. The standard is
        never fitted, and has a datum of its own.
    extrapolate : bool
        Whether to widen the range, as for `fluid`.
    pairs : mapping, optional
        Your own reducing parameters, in the form of Kunz and Wagner (2012), such as
        `{("R22", "R124"): {"beta_T": 1.0, "gamma_T": 0.99, "beta_v": 1.0, "gamma_v": 1.0}}`. One that is left out is
        1. Swapping the two names turns each beta into its reciprocal. A given pair replaces the built-in one whole, so
        it has no departure function.

    Returns
    -------
    Fluid

    Examples
    --------
    >>> import thermo_kernels as tk
    >>> round(tk.blend({"R32": 0.5, "R125": 0.5}).props("rho", T=300.0, p=1e5), 2)  # kg/m3
    2.95
    """
    return _blend(checked(components, basis, pairs, checked_model(model, ())), reference, extrapolate)


def on_own_datum(mixture: Fluid) -> Fluid:
    """The same built-in fluid or blend with no reference state. A mixture is then on its components' zeros."""
    make, arguments = _with_reference(as_requested(mixture), None)
    return make(*arguments)


def as_fluid(name_or_fluid: Fluid | str) -> Fluid:
    return name_or_fluid if isinstance(name_or_fluid, Fluid) else fluid(name_or_fluid)


def load_fluid(path: str | os.PathLike[str], reference: str | None = None, *, extrapolate: bool = False) -> Fluid:
    """A fluid from a TOML file of your own. The manual's page "Your own fluid" describes the format.

    Parameters
    ----------
    path : str or path
        The file. The built-in files in the package's folder "data" are examples.
    reference : {None, "IIR", "ASHRAE", "NBP"}
        The datum of h and s, as for `fluid`. The default is the file's own.
    extrapolate : bool
        Whether to widen a Helmholtz equation's range, as for `fluid`.

    Returns
    -------
    Fluid

    Raises
    ------
    FluidFileError
        If the file cannot be used. The message names the key.

    Examples
    --------
    >>> from pathlib import Path
    >>> import thermo_kernels as tk
    >>> r12 = tk.load_fluid(Path(tk.__file__).parent / "data" / "talcott1977" / "R12.toml")
    >>> round(r12.props("p", T=300.0, Q=1))  # Pa
    684750
    """
    return _from_text(read_text(Path(path)), str(Path(path).absolute()), reference_name(reference), bool(extrapolate))
