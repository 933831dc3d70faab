"""The command `plot`."""

from functools import partial
from pathlib import Path
from typing import Any

import click

from .. import humid_air
from .._api.messages import SIDES
from .._api.mixtures.envelope import Envelope
from .._api.mixtures.mixture import mixture
from .._api.names import find
from .._api.recipes import named_recipes, parsed
from .._base.units import BTU_PER_LB
from .._base.wording import command_line
from .atmosphere import local_pressure
from .media import CHART_DATUM, air_inputs, is_humid_air, refuse_options
from .options import chosen_fluid, fluid_options, state_inputs, system_option
from .output import OutputPath
from .output_units import OutputUnits, output_unit_option
from .pictures import picture_units, save_picture
from .values import assignments, known_name, read_ends, read_values

_FAMILIES = ("T", "p", "v", "h", "s", "Q", "Z", "a", "gamma_s")
_FAMILIES_OF_AIR = ("RH", "T_wb", "h", "v")


def _lines(words: tuple[str, ...], families: tuple[str, ...], unit_of: OutputUnits) -> dict[str, Any] | None:
    lines: dict[str, Any] = {}
    for word in words:
        names, equals, text = word.partition("=")
        for name in (known_name(name, families, "line") for name in names.split(",")):
            lines[name] = read_values(name, text, unit_of) if equals else None
    return lines or None


def _envelope(name: str, model: str | None) -> Envelope:
    """Of a recipe or a named blend. It needs no `Fluid`, and so no fit."""
    if ":" in name:
        recipe = parsed(name)
    elif (usual := find(name, None).name) in named_recipes():
        recipe = named_recipes()[usual]
    else:
        raise click.UsageError(f"the diagram pT is for a blend or a recipe, and {usual} is neither")
    fractions = dict(recipe.parts)
    return mixture(list(fractions), model).envelope(**{f"{recipe.basis}_fractions": fractions})


def _air_chart(
    states: tuple[str, ...], limits: tuple[str, ...], named: OutputUnits, shown: OutputUnits
) -> dict[str, Any]:
    """The arguments of `psychrometric_chart`. The chart has the pressure of its states, or else the atmosphere's."""
    marked = [humid_air.state(**air_inputs(words.split(), named)) for words in states]
    ends = {axis: read_ends(axis, text, named) for axis, text in assignments(limits, ("T", "W")).items()}
    if (caller := command_line()) and (unit := caller.typed.get("h")) and unit.scale == BTU_PER_LB:
        click.echo(f"Warning: a typed {CHART_DATUM}", err=True)
    units = {name: shown(name).label for name in ("T", "p", "W", "h", "v")}
    return {"states": marked, "p": None if marked else local_pressure(), "limits": ends, "units": units}


@click.command()
@click.argument("name", required=False, metavar="FLUID")
@fluid_options
@click.option(
    "--diagram", type=click.Choice(["ph", "Ts", "hs", "pT", "pxy"], case_sensitive=False), help="Default: ph."
)
@click.option("--lines", multiple=True, help="Families, as in T,s,Z, or one with its values, as in T=0:100:20C.")
@click.option("--state", "states", multiple=True, help="A state to mark, as in 'T=80C p=10bar'.")
@click.option(
    "--join",
    type=click.Choice(["path", "loop", "none"], case_sensitive=False),
    default="path",
    help="Connect the states in order (the default), also the last to the first, or not at all.",
)
@click.option(
    "--limits", multiple=True, metavar="AXIS=LOW:HIGH", help="An axis's ends, as in p=1:50bar or h=:500kJ/kg."
)
@system_option("metric")
@output_unit_option
@click.option("-o", "--output", required=True, type=OutputPath(), help="A .png, .svg or .pdf file.")
def plot(
    name: str | None,
    diagram: str | None,
    lines: tuple[str, ...],
    states: tuple[str, ...],
    join: str,
    limits: tuple[str, ...],
    units: str | None,
    output_units: tuple[str, ...],
    output: Path,
    **choice: Any,
) -> None:
    """Draw a diagram. The FLUID CO2-O2 has the diagram pxy, with lines of T.

    The diagram pT is the phase envelope of a blend or a recipe, with lines of Q. The FLUID humid-air gives a
    psychrometric chart, with lines of RH, T_wb, h and v, at the pressure or altitude of --atmosphere.
    """
    from .. import plots

    # Only units that the user named cast doubt on a bare number; the picture's default ones do not.
    named, shown = OutputUnits(units, output_units), picture_units(units, output_units)
    families = _lines(lines, _FAMILIES_OF_AIR if is_humid_air(name) else _FAMILIES, named)
    if is_humid_air(name):
        refuse_options("humid air", diagram=diagram, **choice)
        chart = _air_chart(states, limits, named, shown)
        save_picture(
            output, partial(plots.psychrometric_chart, lines=families, join=None if join == "none" else join, **chart)
        )
    elif (name or "").casefold() == "co2-o2":
        if diagram not in (None, "pxy") or states or limits or any(choice.values()) or (families or {}).keys() - {"T"}:
            raise click.UsageError("CO2-O2 has only the diagram pxy, with --lines T=VALUES")
        save_picture(output, partial(plots.co2_o2_diagram, (families or {}).get("T"), units=shown))
    elif diagram == "pxy":
        raise click.UsageError("the diagram pxy is for the fluid CO2-O2")
    elif diagram == "pT":
        model = choice.pop("model")
        if name is None or any(choice.values()) or (families or {}).keys() - {"Q"}:
            raise click.UsageError("the diagram pT takes a blend or a recipe, and has only lines of Q")
        if any(side in words.casefold() for words in states for side in SIDES):
            raise click.UsageError("on the diagram pT, give a --state by T and p, and not by superheat or subcooling")
        envelope = _envelope(name, model)
        state = partial(envelope.mixture.state, mole_fractions=envelope.mole_fractions)
        marked = [state(**state_inputs(words.split(), named)) for words in states]
        ends = {axis: read_ends(axis, text, named) for axis, text in assignments(limits, ("T", "p")).items()}
        Q = (families or {}).get("Q")
        save_picture(output, partial(plots.envelope_diagram, envelope, Q=Q, states=marked, limits=ends, units=shown))
        for caveat in envelope.caveats:
            click.echo(caveat, err=True)
    else:
        fluid = chosen_fluid(name, **choice)
        marked = [fluid.state(**state_inputs(words.split(), named)) for words in states]
        ends = {axis: read_ends(axis, text, named) for axis, text in assignments(limits, ("T", "p", "h", "s")).items()}
        content: dict[str, Any] = {
            "lines": families,
            "states": marked,
            "join": None if join == "none" else join,
            "limits": ends,
        }
        save_picture(output, partial(plots.diagram, fluid, diagram or "ph", **content, units=shown))
