"""What every diagram has: Axes, a title, a legend and a settled layout."""

import textwrap
from typing import Any

import numpy as np

from .._api.tables.digits import with_signs
from .._base.extras import require
from .._base.units import Unit
from .._runtime.arrays import Array
from ._display import Units, number, with_gauge_note
from ._gauge import round_gauge_pressures

FIGURE: dict[str, Any] = {"figsize": (11, 7.8), "layout": "constrained"}
"""Fits A4 and Letter, in landscape."""
_LETTER = 4.6  # its width in small print, in points
_GAUGE_TICK_SPACING = 24.0  # the least distance between the numbers of a gauge axis, in points


def axes_or_new(ax: Any) -> Any:
    return require("matplotlib.pyplot").subplots(**FIGURE)[1] if ax is None else ax


def page_size(ax: Any) -> Array:
    """About that of the Axes, in printer's points, before there is a layout or even a figure."""
    inches = np.array(FIGURE["figsize"]) * 0.86 if ax is None else ax.bbox.size / ax.figure.dpi * 1.1
    return 72 * inches


def _rule(ax: Any, p_unit: Unit) -> None:
    ticker = require("matplotlib.ticker")
    for axis, length in zip((ax.xaxis, ax.yaxis), page_size(ax), strict=True):
        low, high = axis.get_view_interval()
        if axis is ax.yaxis and axis.get_scale() == "function":  # logarithmic, with gauge pressures as its numbers
            p_low, p_high = p_unit.to_SI(low), p_unit.to_SI(high)
            gap = np.log10(p_high / p_low) * _GAUGE_TICK_SPACING / length
            axis.set_major_locator(ticker.FixedLocator(round_gauge_pressures(p_unit, p_low, p_high, gap)))
            axis.set_minor_locator(ticker.NullLocator())
        elif axis.get_scale() == "log" and high > 8 * low:
            axis.set_major_locator(ticker.LogLocator(subs=[1, 2, 5] if high < 1e7 * low else [1], numticks=99))
            axis.set_minor_locator(ticker.LogLocator(subs=[1.5, 3, 4, 6, 7, 8, 9], numticks=99))
        else:
            axis.set_major_locator(ticker.MaxNLocator(max(int(length / 42), 3), steps=[1, 2, 5, 10]))
            major = np.diff(axis.get_majorticklocs()[:2])[0]
            axis.set_minor_locator(ticker.MultipleLocator(major / (4 if f"{major:.0e}"[0] == "2" else 5)))
        axis.set_major_formatter(lambda value, _: number(value))
        axis.set_minor_formatter(ticker.NullFormatter())
    ax.grid(which="major", color="0.8", linewidth=0.45)
    ax.grid(which="minor", color="0.91", linewidth=0.3)
    ax.tick_params(labelsize=9)
    ax.set_axisbelow(True)


def finish_frame(
    ax: Any, title: str, note: str, x_title: str, y_title: str, units: Units, column: float = 130.0
) -> None:
    """Labels are placed on the page, so this comes before them. The note stands on the right of the title.

    `column` is the width in points that each column of the legend gets, if it needs several rows.
    """
    ax.set(xlabel=x_title, ylabel=y_title)
    _rule(ax, units["p"])
    width = page_size(ax)[0]
    entries = ax.get_legend_handles_labels()[1]
    fits = sum(_LETTER * len(entry) + 30 for entry in entries) < width
    columns = max(len(entries) if fits else int(width / column), 1)
    if entries:
        style = {"frameon": False, "fontsize": 8, "borderaxespad": 0.1, "handlelength": 1.5, "columnspacing": 1.2}
        ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, **style)
    plain = {"pad": 12 + 13 * -(-len(entries) // columns), "parse_math": False}
    room = max(int((width - 1.7 * _LETTER * len(title)) / _LETTER) - 4, 20)
    ax.set_title(textwrap.fill(with_signs(with_gauge_note(note, units)), room), loc="right", fontsize=8, **plain)
    ax.set_title(title, loc="left", **plain)
    ax.figure.figure.draw_without_rendering()  # the root figure, even for Axes in a subfigure
