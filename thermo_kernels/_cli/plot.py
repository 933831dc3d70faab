"""The command `plot`."""

from pathlib import Path
from typing import Any

import click

from .._base.extras import require
from .options import INPUT_NAMES, chosen_fluid, fluid_options, input_pair, units_option
from .output import destination
from .values import assignments, known_name, parse_value, parse_values

_FAMILIES = ("T", "p", "v", "h", "s", "Q", "Z", "a", "gamma_s")


def _lines(words: tuple[str, ...]) -> dict[str, Any] | None:
    lines: dict[str, Any] = {}
    for word in words:
        names, equals, text = word.partition("=")
        for name in (known_name(name, _FAMILIES, "line") for name in names.split(",")):
            lines[name] = parse_values(name, text) if equals else None
    return lines or None


@click.command()
@click.argument("name", required=False, metavar="FLUID")
@fluid_options
@click.option("--diagram", type=click.Choice(["ph", "Ts", "hs", "pxy"], case_sensitive=False), help="Default: ph.")
@click.option("--lines", multiple=True, help="Families, as in T,s,Z, or one with its values, as in T=0:100:20C.")
@click.option("--state", "states", multiple=True, help="A state to mark, as in 'T=80C p=10bar'.")
@units_option
@click.option("-o", "--output", required=True, type=click.Path(path_type=Path), help="A .png, .svg or .pdf file.")
def plot(
    name: str | None,
    diagram: str | None,
    lines: tuple[str, ...],
    states: tuple[str, ...],
    units: str | None,
    output: Path,
    **choice: Any,
) -> None:
    """Draw a diagram, by default in metric units. The FLUID CO2-O2 has the diagram pxy, with lines of T."""
    from .. import plots

    figure = require("matplotlib.figure").Figure(figsize=(10, 7), layout="constrained")
    kind = output.suffix.lower().lstrip(".")
    style: dict[str, Any] = {"units": units or "metric", "ax": figure.subplots()}
    if kind not in ("png", "svg", "pdf", "eps", "jpg", "jpeg"):
        raise click.UsageError("the output must end in .png, .svg, .pdf, .eps or .jpg")
    families = _lines(lines)
    if (name or "").casefold() == "co2-o2":
        if diagram not in (None, "pxy") or states or any(choice.values()) or (families or {}).keys() - {"T"}:
            raise click.UsageError("CO2-O2 has only the diagram pxy, with --lines T=VALUES")
        plots.co2_o2_diagram((families or {}).get("T"), **style)
    elif diagram == "pxy":
        raise click.UsageError("the diagram pxy is for the fluid CO2-O2")
    else:
        fluid, marked = chosen_fluid(name, **choice), []
        for words in states:
            texts = assignments(words.split(), INPUT_NAMES)
            input_pair(tuple(texts))
            marked.append(fluid.state(errors=None, **{key: parse_value(key, text) for key, text in texts.items()}))
        plots.diagram(fluid, diagram or "ph", lines=families, states=marked, **style)
    with destination(output) as stream:
        figure.savefig(stream, format=kind, dpi=130)
