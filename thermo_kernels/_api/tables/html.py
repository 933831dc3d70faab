"""A page as HTML, for a notebook or for the printer."""

import re
from collections.abc import Iterator
from html import escape

from .digits import with_signs
from .layout import SATURATED, Page, Panel, width_of

PAGE_WIDTH = 112
"""The characters of a text table whose HTML fills the width of A4 or Letter."""

# Every rule names the class, so that it neither leaks into a notebook nor yields to the notebook's own.
_STYLE = """<style>
div.tk-table table { border-collapse: collapse; margin: 1.2em 0; font-variant-numeric: tabular-nums;
  border-top: 1.5px solid; border-bottom: 1.5px solid; table-layout: auto; }
div.tk-table table th, div.tk-table table td { padding: 0.1em 0.5em; text-align: right; white-space: nowrap; }
div.tk-table table thead { border-bottom: 1px solid; }
div.tk-table table .heading { text-align: center; vertical-align: top; padding-top: 0.3em; }
div.tk-table table .unit { font-weight: normal; }
div.tk-table table .words { text-align: left; }
div.tk-table table .ruled { border-left: 1px solid; }
div.tk-table table tr.saturated { font-style: italic; border-bottom: 1px solid #888; }
div.tk-table table tbody tr:nth-child(even) { background: #8881; }
div.tk-table h3, div.tk-table p { margin: 0.2em 0; }
div.tk-table table + table.short, div.tk-table table tr { break-inside: avoid; }
</style>"""
_ROWS_TO_A_PAGE = 45
_POINTS, _LANDSCAPE = 8.5, 1.35  # the size of the print, and how much wider a sheet on its side is


def _typeset(text: str) -> str:
    return escape(with_signs(text))


def _cell(tag: str, content: str, classes: str, span: int = 1) -> str:
    attributes = f' class="{classes.strip()}"' * bool(classes.strip()) + f' colspan="{span}"' * (span > 1)
    return f"<{tag}{attributes}>{content}</{tag}>"


def _number(cell: str) -> str:
    """The padding that aligns its point becomes spaces as wide as a point and as digits."""
    text = cell.rstrip()
    padding = "\N{PUNCTUATION SPACE}" * ("." not in text) + "\N{FIGURE SPACE}" * len(cell)
    return escape(text) + padding[: len(cell) - len(text)]


def _table(panel: Panel) -> Iterator[str]:
    strips = [strip for group in panel for strip in group.strips]
    classes = [
        "ruled " * (n > 0 and i == 0) + "words " * (not strip.flush_right)
        for n, group in enumerate(panel)
        for i, strip in enumerate(group.strips)
    ]
    yield '<table class="short">' if len(strips[0].cells) <= _ROWS_TO_A_PAGE else "<table>"
    yield "<thead>"
    if any(group.heading for group in panel):
        headings = (
            _cell("th", "<br>".join(map(_typeset, group.heading)), "ruled " * (n > 0) + "heading", len(group.strips))
            for n, group in enumerate(panel)
        )
        yield f"<tr>{''.join(headings)}</tr>"
    for texts, kind in (([strip.name for strip in strips], ""), ([strip.unit for strip in strips], "unit")):
        if any(texts):
            yield f"<tr>{''.join(_cell('th', _typeset(x), c + kind) for x, c in zip(texts, classes, strict=True))}</tr>"
    yield "</thead><tbody>"
    for row in zip(*(map(_number if x.flush_right else _typeset, x.cells) for x in strips), strict=True):
        cells = "".join(_cell("td", text, kind) for text, kind in zip(row, classes, strict=True))
        yield f'<tr class="saturated">{cells}</tr>' if row[0] == SATURATED else f"<tr>{cells}</tr>"
    yield "</tbody></table>"


def fragment(page: Page) -> str:
    top = [f"<h3>{_typeset(page.title)}</h3>", *(f"<p>{_typeset(note)}</p>" for note in page.notes)]
    tables = (line for panel in page.panels for line in _table(panel))
    return "\n".join(['<div class="tk-table">', _STYLE, *top, *tables, "</div>"])


def _print_style(page: Page) -> str:
    """Every sheet has the title and notes at its foot, since it may be read alone."""
    widest = max(map(width_of, page.panels))
    foot = re.sub(r"[^\w .,()=/-]", lambda x: f"\\{ord(x[0]):x} ", with_signs(". ".join([page.title, *page.notes])))
    return f"""<style>
body {{ font-family: Helvetica, Arial, sans-serif; }}
@page {{ {"size: landscape; " * (widest > PAGE_WIDTH)}margin: 14mm; font: 7pt Helvetica, Arial, sans-serif;
  @bottom-left {{ content: "{foot}"; width: 92%; }} @bottom-right {{ content: counter(page); }} }}
@media print {{ body {{ margin: 0; font-size: {_POINTS * min(1, _LANDSCAPE * PAGE_WIDTH / widest):.1f}pt; }} }}
</style>"""


def document(page: Page) -> str:
    """One file that needs no other."""
    page = page._replace(panels=list(page.panels))
    head = f'<meta charset="utf-8">\n<title>{_typeset(page.title)}</title>\n{_print_style(page)}'
    return f'<!DOCTYPE html>\n<html lang="en">\n<head>\n{head}\n</head>\n<body>\n{fragment(page)}\n</body>\n</html>\n'
