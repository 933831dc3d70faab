"""Writing a diagram to a file."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click

from .._base.extras import require
from .output import destination
from .output_units import OutputUnits

_FORMATS = ("png", "svg", "pdf", "eps", "jpg", "jpeg")


def picture_format(path: Path) -> str:
    if (kind := path.suffix.lower().lstrip(".")) not in _FORMATS:
        raise click.UsageError("a picture's name must end in .png, .svg, .pdf, .eps or .jpg")
    return kind


def picture_units(system: str | None, choices: Sequence[str]) -> OutputUnits:
    """From --units and --output-unit. A picture is metric by default, where a table is SI."""
    return OutputUnits(system or "metric", choices)


def save_picture(path: Path, draw: Callable[..., Any]) -> None:
    """`draw` takes the Axes as `ax`."""
    from ..plots._frame import FIGURE

    kind, figure = picture_format(path), require("matplotlib.figure").Figure(**FIGURE)
    draw(ax=figure.subplots())
    with destination(path) as stream:
        figure.savefig(stream, format=kind, dpi=150)
