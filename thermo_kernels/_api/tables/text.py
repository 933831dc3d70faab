"""A page as plain text."""

import contextlib
import itertools
import os
import shutil
import textwrap
from collections.abc import Iterator

from .layout import GAP, RULE, Group, Page, Panel, Strip, width_of

PAGE_WIDTH = 120


def terminal_width() -> int:
    """COLUMNS, or that of the terminal, which standard error still shows when the output goes to a pager."""
    width = PAGE_WIDTH
    with contextlib.suppress(OSError):
        width = os.get_terminal_size(2).columns or width
    return shutil.get_terminal_size((width, 0)).columns


def _with_unit_in_name(strip: Strip) -> Strip:
    return strip._replace(name=f"{strip.name} [{strip.unit}]", unit="") if strip.unit else strip


def _group_lines(group: Group, heading_lines: int, header: list[str], ruled: bool) -> list[str]:
    columns = []
    for strip in group.strips:
        pad, width = str.rjust if strip.flush_right else str.ljust, strip.width
        columns.append([pad(cell, width) for cell in (*(getattr(strip, field) for field in header), *strip.cells)])
    width = group.width
    lines = [GAP.join(row).rjust(width) for row in zip(*columns, strict=True)]
    heading = [line.center(width) for line in (*group.heading, *[""] * (heading_lines - len(group.heading)))]
    return [*heading, *lines[: len(header)], *["-" * width] * ruled, *lines[len(header) :]]


def _panel_lines(panel: Panel, width: int) -> Iterator[str]:
    heading_lines = max(len(group.heading) for group in panel)
    if not heading_lines:
        roomy = [group._replace(strips=list(map(_with_unit_in_name, group.strips))) for group in panel]
        panel = roomy if width_of(roomy) <= width else panel
    header = [field for field in ("name", "unit") if any(getattr(x, field) for group in panel for x in group.strips)]
    ruled = bool(heading_lines) or len(panel) > 1
    columns = [_group_lines(group, heading_lines, header, ruled) for group in panel]
    for i, row in enumerate(zip(*columns, strict=True)):
        yield ("-+-" if ruled and i == heading_lines + len(header) else RULE).join(row).rstrip()


def lines_of(page: Page, width: int) -> Iterator[str]:
    for paragraph in (page.title, *page.notes):
        yield from textwrap.wrap(paragraph, width, break_long_words=False, break_on_hyphens=False)
    for panel in page.panels:
        yield from itertools.chain([""], _panel_lines(panel, width))
