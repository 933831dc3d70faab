"""Options that several commands share."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click

from .._api.catalog import fluid, load_fluid
from .._api.fluid import Fluid
from .._api.messages import SIDES
from .._base.quantities import PAIRS
from .._base.units import SYSTEMS
from .._loading.blends.binary_parameters import ESTIMATED
from .output import OutputPath
from .output_units import OutputUnits
from .values import assignments, read_value

INPUT_NAMES = ("T", "p", "v", "rho", "h", "s", "u", "Q")
STATE_INPUTS = (*INPUT_NAMES, *SIDES)
Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


def together(*options: Decorator) -> Decorator:
    def apply(command: Callable[..., Any]) -> Callable[..., Any]:
        for option in reversed(options):
            command = option(command)
        return command

    return apply


fluid_options = together(
    click.option("--model", help="One of the fluid's models, such as helmholtz; `fluids` lists them."),
    click.option("--reference", help="The datum of h and s: IIR, ASHRAE or NBP. Default: the model's own."),
    click.option("--fluid-file", type=click.Path(path_type=Path), help="Your own fluid, in place of a name."),
    click.option("--extrapolate", is_flag=True, help="Let a Helmholtz equation go beyond its stated temperatures."),
)


def system_option(default: str) -> Decorator:
    return click.option(
        "--units",
        type=click.Choice(SYSTEMS, case_sensitive=False),
        help=f"The output's units: si (K, Pa, J/kg), metric (degC, kPa, kJ/kg) or ip (degF, psia, Btu/lb). "
        f"Default: {default}.",
    )


phase_option = click.option(
    "--phase",
    type=click.Choice(["gas", "liquid"], case_sensitive=False),
    help="Impose the phase, to get a metastable state such as supersaturated steam.",
)
units_option = system_option("si")
digits_option = click.option(
    "--digits",
    type=click.IntRange(1, 12),
    metavar="N",
    help="Round the results to N significant digits, in any format.",
)
output_option = click.option("-o", "--output", type=OutputPath(), help="A file, in place of standard output.")


def chosen_fluid(
    name: str | None, model: str | None, reference: str | None, fluid_file: Path | None, extrapolate: bool
) -> Fluid:
    if fluid_file is None and name is not None:
        chosen = fluid(name, model, reference, extrapolate=extrapolate)
        if ESTIMATED in chosen.source:
            click.echo(f"Warning: some mixing parameters of {chosen.name} are estimates, not fits to data", err=True)
        return chosen
    if fluid_file is None or name is not None or model is not None:
        raise click.UsageError("give either a fluid's name (with --model if you like) or --fluid-file")
    return load_fluid(fluid_file, reference, extrapolate=extrapolate)


def name_and_rest(words: Sequence[str]) -> tuple[str | None, Sequence[str]]:
    """The fluid's name, which a file may replace, and the NAME=VALUE words after it."""
    return (words[0], words[1:]) if words and "=" not in words[0] else (None, words)


def input_pair(names: tuple[str, ...]) -> None:
    pairs = [*PAIRS, *(("p", name) for name in SIDES)]
    if sorted("v" if name == "rho" else name for name in names) not in map(sorted, pairs):
        offered = ", ".join(" and ".join(pair) for pair in pairs)
        raise ValueError(
            f"the inputs must be one of: {offered} (rho may stand for v); got {' and '.join(names) or 'none'}"
        )


def state_inputs(words: Sequence[str], unit_of: OutputUnits, pressure_is_enough: bool = False) -> dict[str, Any]:
    """One state, from words such as T=80C and p=10bar."""
    inputs = {name: read_value(name, text, unit_of) for name, text in assignments(words, STATE_INPUTS).items()}
    if not (pressure_is_enough and inputs.keys() == {"p"}):
        input_pair(tuple(inputs))
    return inputs
