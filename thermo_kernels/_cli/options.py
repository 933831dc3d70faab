"""Options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from .._api.catalog import fluid, load_fluid
from .._api.fluid import Fluid
from .._base.units import SYSTEMS
from .._kernels import dispatch
from .._runtime.engine import PAIRS, Pair

INPUT_NAMES = ("T", "p", "v", "rho", "h", "s", "u", "Q")
Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


def _together(*options: Decorator) -> Decorator:
    def apply(command: Callable[..., Any]) -> Callable[..., Any]:
        for option in reversed(options):
            command = option(command)
        return command

    return apply


fluid_options = _together(
    click.option("--model", help="One of the fluid's models, such as helmholtz."),
    click.option("--reference", help="IIR, ASHRAE or NBP. Default: the source's own."),
    click.option("--fluid-file", type=click.Path(path_type=Path), help="Your own fluid, in place of a name."),
)
units_option = click.option(
    "--units",
    type=click.Choice(SYSTEMS, case_sensitive=False),
    help="Of the output: si (default), metric (degC, kPa, kJ/kg) or ip (inch-pound).",
)
output_option = click.option(
    "-o", "--output", type=click.Path(path_type=Path), help="A file, in place of standard output."
)
table_options = _together(
    units_option,
    click.option(
        "--format",
        "kind",
        type=click.Choice(["text", "csv", "markdown", "xlsx"], case_sensitive=False),
        help="Default: by the file's ending, or text.",
    ),
    output_option,
)


def chosen_fluid(name: str | None, model: str | None, reference: str | None, fluid_file: Path | None) -> Fluid:
    if fluid_file is None and name is not None:
        return fluid(name, model, reference)
    if fluid_file is None or name is not None or model is not None:
        raise click.UsageError("give either a fluid's name (with --model if you like) or --fluid-file")
    return load_fluid(fluid_file, reference)


def input_pair(names: tuple[str, ...]) -> Pair:
    if names not in PAIRS:
        offered = ", ".join(" and ".join(pair) for pair in dispatch.PAIRS)
        raise ValueError(
            f"the inputs must be one of: {offered} (rho may stand for v); got {' and '.join(names) or 'none'}"
        )
    return PAIRS[names]
