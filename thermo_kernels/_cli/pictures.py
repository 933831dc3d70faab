"""Writing a diagram to a file."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from .._base.extras import require
from .output import destination

_FORMATS = ("png", "svg", "pdf", "eps", "jpg", "jpeg")


def picture_format(path: Path) -> str:
    if (kind := path.suffix.lower().lstrip(".")) not in _FORMATS:
        raise click.UsageError("a picture's name must end in .png, .svg, .pdf, .eps or .jpg")
    return kind


def save_picture(path: Path, draw: Callable[..., Any]) -> None:
    """`draw` takes the Axes as `ax`."""
    from ..plots._frame import FIGURE

    kind, figure = picture_format(path), require("matplotlib.figure").Figure(**FIGURE)
    draw(ax=figure.subplots())
    with destination(path) as stream:
        figure.savefig(stream, format=kind, dpi=150)
