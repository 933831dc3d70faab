"""What every diagram has: Axes, a title, a legend and a settled layout."""

from typing import Any

from .._base.extras import require
from ._display import number

FIGURE: dict[str, Any] = {"figsize": (11, 7.8), "layout": "constrained"}
"""Fits A4 and Letter, in landscape."""


def axes_or_new(ax: Any) -> Any:
    return require("matplotlib.pyplot").subplots(**FIGURE)[1] if ax is None else ax


def finish_frame(ax: Any, title: str, x_title: str, y_title: str) -> None:
    """Labels are placed on the page, so this comes before them."""
    ax.set(xlabel=x_title, ylabel=y_title)
    ax.grid(color="0.92", linewidth=0.5)
    ax.set_axisbelow(True)
    if ax.get_yscale() == "log":
        ticker = require("matplotlib.ticker")
        low, high = ax.get_ylim()
        ax.yaxis.set_major_locator(ticker.LogLocator(subs=[1, 2, 5] if high < 1e5 * low else [1], numticks=99))
        ax.yaxis.set_major_formatter(lambda value, _: number(value))
        ax.yaxis.set_minor_formatter(ticker.NullFormatter())
    entries = len(ax.get_legend_handles_labels()[0])
    columns = max(min(entries, int(ax.bbox.width / ax.figure.dpi / 1.25)), 1)
    if entries:
        style = {"frameon": False, "fontsize": 8, "borderaxespad": 0.1, "handlelength": 1.5, "columnspacing": 1.2}
        ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, **style)
    ax.set_title(title, loc="left", pad=12 + 13 * -(-entries // columns))
    ax.figure.figure.draw_without_rendering()  # the root figure, even for Axes in a subfigure
