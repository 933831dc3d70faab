"""The command `compile`. It finds what there is to compile by making each kind of call."""

import itertools
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click
import numpy as np

from .. import humid_air
from .._api.catalog import fluid, load_fluid
from .._api.coolants.coolant import coolant
from .._api.coolants.names import is_coolant
from .._api.fluid import Fluid
from .._api.mixtures.mixture import mixture
from .._api.names import MODELS, fluids, models_of
from .._api.substance import engine_of
from .._base.quantities import PAIRS
from .._models.helmholtz import Helmholtz
from .._simd import cache, toolchain
from .media import is_humid_air, names_a_coolant


def _compile_fluid(chosen: Fluid) -> None:
    """Compile the fluid's formulas, and the solvers that it needs, for floats and for packs."""
    engine = engine_of(chosen)
    for packed in (False, True):
        toolchain.with_compiler(engine.linked(packed).link_everything)
    for name in ("pressure", "volume", "enthalpy", "entropy"):
        getattr(chosen.ufuncs, name)
    if isinstance(engine.model.equation, Helmholtz) and not engine.model.is_custom:
        from ..compat._flash.coolprop_fluid import coolprop_fluid  # the other commands start sooner without it

        coolprop_fluid(chosen, ()).point_at(chosen.T_max, 1.0)  # the stand-in's formula for further derivatives


def _compile_small_calls(gas: Fluid) -> None:
    for T in (300.0, np.array([300.0])):
        for _ in range(2):  # a call gets its shortcut when it comes again
            gas.props("cp", T=T, p=1e5)
            _ = gas.state(T=T, p=1e5).cp


def _compile_imposed_phase(gas: Fluid) -> None:
    for T in (300.0, np.array([300.0])):
        gas.props("cp", T=T, p=1e5, phase="gas")


def _compile_applications(gas: Fluid) -> None:
    # The other commands start sooner without these modules.
    from .. import co2_o2, expansion, ideal_gas
    from ..compat.CoolProp import PropsSI

    gas.saturated_liquid_heat_capacity(0.8 * gas.T_critical)
    for inputs in ({"T": 250.0, "p": 3e6}, {"T": 250.0, "x": 0.02}, {"p": 3e6, "y": 0.2}):
        co2_o2.equilibrium(**inputs, errors="nan")
    co2_o2.flash(T=250.0, p=3e6, z=0.1)
    co2_o2.saturated_co2(250.0)
    co2_o2.gas("O2", T=300.0, p=1e5)
    expansion.frozen({gas: 1.0}, T0=300.0, p0=1e5)
    ideal_gas.from_spectrum(300.0, molar_mass=0.04)
    with warnings.catch_warnings(action="ignore"):
        PropsSI("H", "T", 2 * gas.T_max, "P", 1e5, gas.name)  # the stand-in has its own solver beyond the range


def _compile_mixtures() -> None:
    gas = mixture(["argon", "nitrogen"], "gerg2008")
    for pair in PAIRS:  # a missing input links the kernels, and needs no state
        inputs: dict[str, Any] = dict.fromkeys(pair, np.nan)
        gas.props("h", mole_fractions=[0.5, 0.5], errors="nan", **inputs)


def _compile_coolants_and_humid_air() -> None:
    brine = coolant("MEG", 0.3)
    brine.props("cp", T=[300.0], p=1e5)
    humid_air.props("mu", T=[300.0], p=1e5, RH=0.5)
    _ = brine.handle, humid_air.handle


def compile_kernels() -> None:
    """Compile every kernel that fluids share. One fluid of each model leads to all the solvers."""
    for model in MODELS:
        _compile_fluid(fluid(next(info.name for info in fluids() if info.model == model), model))
    argon = fluid("argon", "helmholtz")
    _compile_fluid(fluid(argon.name, argon.model, extrapolate=True))
    _compile_small_calls(argon)
    _compile_imposed_phase(argon)
    _compile_applications(argon)
    _compile_mixtures()
    _compile_coolants_and_humid_air()


def _every_model_of(name: str) -> list[Fluid]:
    """A recipe has no listed models, and stands for itself. Coolants and humid air need only the shared kernels."""
    if is_humid_air(name) or (names_a_coolant(name) and is_coolant(name)):
        return []
    return [fluid(info.name, info.model) for info in models_of(name)] or [fluid(name)]


def _check_processor() -> None:
    if missing := toolchain.features_that_the_host_lacks():
        raise click.ClickException(
            f"this processor lacks {', '.join(missing)} of NUMBA_CPU_FEATURES, and the kernels are run while they are "
            "compiled; name only features that it has, or run this command on the other machine"
        )


@click.command("compile")
@click.argument("names", nargs=-1, metavar="[FLUID]...")
@click.option("--all", "all_fluids", is_flag=True, help="Every built-in fluid. This takes many minutes.")
@click.option("--fluid-file", "files", multiple=True, type=click.Path(path_type=Path), help="Your own fluid.")
def compile_ahead(names: Sequence[str], all_fluids: bool, files: Sequence[Path]) -> None:
    """Compile ahead into the cache, for a container image or a cluster.

    This compiles all the solvers, and the formulas and fits of each FLUID in all its models. A FLUID may be a recipe.
    Every coolant and humid-air are always included. Set NUMBA_CACHE_DIR to choose where the cache is.

    \b
    Example:
      thermo-kernels compile R134a R410A water
    """
    _check_processor()
    with cache.must_be_written() as folder:
        # A wrong name or file is reported before the long work starts.
        chosen = [*(each for name in names for each in _every_model_of(name)), *map(load_fluid, files)]
        click.echo(f"The cache is in {folder.absolute()}")
        compile_kernels()
        click.echo("Compiled the solvers")
        listed = (fluid(info.name, info.model) for info in fluids() if all_fluids)
        for each in itertools.chain(chosen, listed):
            _compile_fluid(each)
            click.echo(f"Compiled {each.name} ({each.model})")
