"""Comments and further headings below the header. A heading may change the units or the order of the columns."""

import functools
import re
import warnings

from ...._base.units import find_unit
from ...atmosphere import local
from ...options import INPUT_NAMES
from ..columns import vocabulary as known
from ..columns.air_headings import recognise_for
from ..columns.header_search import Header, input_positions, is_sampling_row, is_units_row, with_units
from ..columns.headings import BRACKETS, Heading, recognise
from ..columns.layout import Layout, lay_out
from ..request import Request
from ..source import Row, filled_width, is_comment, looks_numeric, text_of

HEADING, COMMENT = "heading", "comment"
_LOOSE_UNIT = re.compile(r"(?<![\d\s])\s*(°[CF]|\bdeg ?[CF]|\b(?:psi|bar|[kM]Pa)[ag]?)\b")


@functools.lru_cache(maxsize=1024)
def _says_something(text: str) -> bool:
    """Whether a cell is a heading or a unit, unlike 'n/a'."""
    return bool(recognise([text]) or any(getattr(find_unit(name, text[:50]), "label", "") for name in INPUT_NAMES))


def _is_same_input(one: Heading, other: Heading) -> bool:
    """Whether two headings name one input. Either may leave out the place, but a set point is not a reading."""
    is_same_place = one.point == other.point or not one.point or not other.point
    return is_same_place and (one.name, one.is_aside) == (other.name, other.is_aside)


class Sections:
    def __init__(self, header: Header, layout: Layout, request: Request) -> None:
        self._header, self._first, self._request, self._headings = header, layout, request, header.headings
        self._layout_of = functools.lru_cache(maxsize=100)(self._lay_out)
        self._has_warned, self._inputs = False, layout.inputs
        self.layout: Layout | ValueError | None = layout
        """None under another table's headings. An error is raised only at data, since a row of units may mend it."""

    def _names_inputs(self, row: Row) -> bool:
        least = min(map(len, self._first.points.values()))
        return bool(self._header.lines) and len(input_positions(row, self._request)) >= least

    def _lay_out(self, *headings: str) -> Layout | ValueError | None:
        if not self._names_inputs(headings):
            return None
        try:
            new, old = lay_out(self._header._replace(headings=list(headings)), self._request), self._first.points
        except ValueError as error:
            return error
        if new.points.keys() != old.keys():
            return None
        for point, before in ((point, x.heading) for point, pair in old.items() for x in pair):
            after = next((x for x in new.points[point] if _is_same_input(before, x.heading)), None)
            if not after or len(new.points[point]) != len(old[point]):
                return None
            if after.is_stated and after.heading.unit_text and after.heading.unit != before.unit:
                return ValueError(f"the unit changes in {headings[after.position]!r}, so --unit cannot hold for all")
        return new._replace(points={point: new.points[point] for point in old})

    def _begin(self, headings: list[str]) -> str:
        self._headings = headings
        self.layout = self._first if headings == self._header.headings else self._layout_of(*headings)
        self._inputs = self.layout.inputs if isinstance(self.layout, Layout) else self._inputs
        return HEADING

    def _heads_something_else(self, texts: list[str], cells: list[str], stands_apart: bool) -> bool:
        """Whether the row heads another table, and is not data with words for readings, such as 'no signal'."""
        words = [text for text in texts if text]
        if len(words) < 2 or any(text[0].isdigit() or looks_numeric(text) for text in words):
            return False
        if len(set(cells)) < len(cells) or any(known.MISSING.fullmatch(text) for text in cells if text):
            return False
        first = {word.casefold() for word in known.words_of(words[0][:100])}
        is_like_a_header = words[0] in self._header.names or first & known.TIME or recognise(texts)
        return bool(stands_apart or is_like_a_header or any(BRACKETS.search(text[:200]) for text in cells))

    def _warn_of_units(self, texts: list[str], place: str) -> None:
        if self._has_warned or not isinstance(self.layout, Layout):
            return
        for text in _LOOSE_UNIT.findall(" ".join(texts)[:1000]):
            used = [x.unit for x in self.layout.inputs if find_unit(x.heading.name, text)]
            if used and not {local(x) for name in "Tp" if (x := find_unit(name, text))} & set(used):
                self._has_warned = True
                warnings.warn(
                    f"{place} mentions {text}, but the rows below are still read in {used[0].label}", stacklevel=1
                )

    def classify(self, row: Row, place: str, follows_data: bool, stands_apart: bool) -> str | None:
        """HEADING, COMMENT or None, for a row with no number among its inputs. A heading sets `layout`."""
        texts = [text_of(cell) for cell in row]
        cells = [texts[x.position] if x.position < len(texts) else "" for x in self._inputs]
        words = ["" if text[:1].isdigit() else text for text in texts]  # a logger may stamp even a heading's row
        if words != texts and not is_comment(row) and not any(map(_says_something, cells)):
            self._warn_of_units(words, place)
            return None
        width, names = filled_width(texts), self._header.names
        if texts[:width] == names[: filled_width(names)]:
            # Without its row of units, the header says nothing new about them.
            now, first = ({x.position: x.heading.name for x in y} for y in (self._inputs, self._first.inputs))
            keeps_units = names[:width] != self._header.headings[:width] and now == first
            return HEADING if keeps_units and isinstance(self.layout, Layout) else self._begin(self._header.headings)
        could_be_header = not is_comment(row) or is_comment(names) or self._lines_up(texts)
        if could_be_header and self._names_inputs(texts):
            return self._begin(texts)
        if could_be_header and is_units_row(words, self._headings, self._request):
            given = words + [""] * len(self._headings)
            bare = [BRACKETS.sub("", name).strip() if given[i] else name for i, name in enumerate(self._headings)]
            return self._begin(with_units(bare, words))
        if is_sampling_row(texts):
            return HEADING
        if (is_comment(row) and not known.MISSING.fullmatch(texts[0])) or re.fullmatch(r"[#/%!;*`]+", texts[0]):
            self._warn_of_units(texts, place)
            return COMMENT
        if (follows_data or is_comment(names)) and self._heads_something_else(texts, cells, stands_apart):
            self._headings, self.layout = texts, None
            return HEADING
        self._warn_of_units(texts, place)
        return None

    def _lines_up(self, texts: list[str]) -> bool:
        """A comment that lists the channels is a heading only if it has them where the data has."""
        found = {i: x.name for i, x in recognise_for(texts, self._request).items()}
        is_as_wide = filled_width(texts) == filled_width(self._headings)
        return is_as_wide and (not found or all(found.get(x.position) for x in self._first.inputs))
