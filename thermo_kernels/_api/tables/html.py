"""A page as HTML, for a notebook or for the printer."""

from collections.abc import Iterator
from html import escape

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
div.tk-table table caption { caption-side: top; text-align: left; padding-bottom: 0.3em; display: none; }
div.tk-table h3, div.tk-table p { margin: 0.2em 0; }
@media print {
  div.tk-table > h3, div.tk-table > p { display: none; }
  div.tk-table table caption { display: table-caption; }
  div.tk-table table.short, div.tk-table table tr { break-inside: avoid; }
}
</style>"""
_ROWS_TO_A_PAGE = 45


def _typeset(text: str) -> str:
    return escape(text).replace("degC", "°C").replace("degF", "°F").replace("degR", "°R")


def _cell(tag: str, content: str, classes: str, span: int = 1) -> str:
    attributes = f' class="{classes.strip()}"' * bool(classes.strip()) + f' colspan="{span}"' * (span > 1)
    return f"<{tag}{attributes}>{content}</{tag}>"


def _number(cell: str) -> str:
    """The padding that aligns its point becomes spaces as wide as a point and as digits."""
    text = cell.rstrip()
    padding = "\N{PUNCTUATION SPACE}" * ("." not in text) + "\N{FIGURE SPACE}" * len(cell)
    return escape(text) + padding[: len(cell) - len(text)]


def _table(panel: Panel, caption: str) -> Iterator[str]:
    strips = [strip for group in panel for strip in group.strips]
    classes = [
        "ruled " * (n > 0 and i == 0) + "words " * (not strip.flush_right)
        for n, group in enumerate(panel)
        for i, strip in enumerate(group.strips)
    ]
    yield '<table class="short">' if len(strips[0].cells) <= _ROWS_TO_A_PAGE else "<table>"
    yield f"<caption>{caption}</caption><thead>"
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
    """On paper each panel repeats the title and notes, since its sheet may be read alone."""
    title, notes = _typeset(page.title), [_typeset(note) for note in page.notes]
    caption = "<br>".join([f"<b>{title}</b>", *notes])
    tables = (line for panel in page.panels for line in _table(panel, caption))
    top = [f"<h3>{title}</h3>", *(f"<p>{note}</p>" for note in notes)]
    return "\n".join(['<div class="tk-table">', _STYLE, *top, *tables, "</div>"])


def document(page: Page) -> str:
    """One file that needs no other."""
    panels = list(page.panels)
    widest = max(map(width_of, panels))
    sheet = "size: landscape; " * (widest > PAGE_WIDTH)
    points = min(9.0, 9 * 1.35 * PAGE_WIDTH / widest)  # what is too wide even for landscape is set smaller
    return (
        f'<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n<title>{_typeset(page.title)}</title>\n'
        "<style>\nbody { font-family: Helvetica, Arial, sans-serif; }\n"
        f"@page {{ {sheet}margin: 14mm; }}\n@media print {{ body {{ margin: 0; font-size: {points:.1f}pt; }} }}\n"
        f"</style>\n</head>\n<body>\n{fragment(page._replace(panels=panels))}\n</body>\n</html>\n"
    )
