"""What one heading says: which quantity, at which point, in which unit."""

import functools
import itertools
import re
import unicodedata
from collections.abc import Iterator
from typing import Any, NamedTuple

from ...._base.units import Unit, as_gauge, find_unit, says_absolute
from ...options import INPUT_NAMES
from ..source import Row, text_of
from . import vocabulary as known

_LONGEST = 200
BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)|\{([^{}]*)\}")
_SEPARATOR = re.compile(r"[\s_/,:-]+|(?=°)")
_MULTIPLIER = re.compile(r"[x\u00d7*/]\s*10+(?!\d)|\b10+\s*[\^*x\u00d7]|\b1[eE][-+]?\d|\b0[.,]0*1\b")
_WORDY = re.compile(r"(?<!\d)[^\W\d_]")  # a letter, other than those in 1e5 and in 2024-03-01T08:00Z
_SETTING = re.compile(r"[=:]\s*[-+]?\d| [-+]?\d+[.,]\d+$")


class Heading(NamedTuple):
    name: str
    unit: Unit | None
    unit_text: str
    """The text in the unit's position, even if it is not a known unit."""
    words: tuple[str, ...]
    """The words besides the quantity and the unit, as written. They name the measuring point."""
    marks: frozenset[str] = frozenset()
    """Any of 'gauge', 'absolute', 'vacuum', 'internal' and 'two units'."""
    symbol: str = ""
    """The word that names the quantity; empty if only the unit does."""

    @property
    def point(self) -> frozenset[str]:
        return point_of(self.words)

    @property
    def is_aside(self) -> bool:
        return not known.ASIDE.isdisjoint(self.point)

    @property
    def has_odd_unit(self) -> bool:
        """Whether this is a T or p in an unknown unit, as 'p [torr]' is. 'P [kW]' is another quantity."""
        is_unknown = self.unit_text and not self.unit and not known.OTHER_UNITS.fullmatch(self.unit_text)
        return bool(is_unknown) and self.name in ("T", "p")

    @property
    def is_firm(self) -> bool:
        """Whether the heading clearly names its quantity. 'T [K]' does; 'x', 'T_flag' and 'Oil [K]' do not."""
        return self.symbol not in ("", "x") and bool(
            (self.unit_text and self.unit) or all(map(str.isdigit, self.words))
        )

    def contradicts(self, unit: Unit) -> bool:
        """Whether the heading has another unit than this. A plain bar or psi may be gauge or absolute."""
        if not (self.unit and self.unit_text) or unit == self.unit:
            return False
        return self.name != "p" or says_absolute(self.unit_text) or unit != as_gauge(self.unit)


def point_of(words: tuple[str, ...] | list[str]) -> frozenset[str]:
    return frozenset(place_of(words))


def place_of(words: tuple[str, ...] | list[str]) -> tuple[str, ...]:
    """The words of a point in their usual spelling, and in the heading's order."""
    place = tuple(known.SAME_POINT.get(word, word) for word in map(str.casefold, words))
    return tuple(word for word in place if word != "line") or place  # the suction line is at the suction pressure


def _clean(cell: Any) -> str:
    text = re.sub(r"10(?=[\u2070-\u207b¹²³])", "10^", text_of(cell).replace("º", "°").replace("˚", "°"))
    return " ".join(unicodedata.normalize("NFKC", re.sub("[\u200b-\u200f\ufeff]", "", text)).split())


def _bracketed_units(text: str, name: str) -> Iterator[tuple[str, str, Unit]]:
    """For each bracket that holds a unit: the heading without it, and the unit as written and as read."""
    for match in BRACKETS.finditer(text):
        before, inside, after = text[: match.start()], match[match.lastindex or 0], text[match.end() :]
        note, last = re.fullmatch(r"(.*(?:[,;] ?|\bin ))?(.*)", inside).groups("")  # type: ignore[union-attr]
        readings = [(before, f"{inside} {after}".strip()), (f"{before} {after}", inside)]
        for label, written in [*readings, (f"{before} {note.removesuffix('in ')} {after}", last)]:
            if (unit := find_unit(name, written)) and (unit.label or not after):
                yield label, written, unit
                break


def _trailing_unit(text: str, name: str) -> Iterator[tuple[str, str, Unit]]:
    """The longest ending that is a unit, as in p_kPa."""
    first_bracket = BRACKETS.search(text)
    for gap in _SEPARATOR.finditer(text, 1, first_bracket.start() if first_bracket else len(text)):
        label, written = text[: gap.start()], text[gap.end() :]
        if (unit := find_unit(name, written)) and unit.label and not _SETTING.search(label):
            # T_c may be the condenser's and p_atm the atmosphere's, so neither is plainly T or p.
            doubtful = written in ("c", "f", "k", "r", "atm") and gap[0] == "_" and len(known.words_of(label)) == 1
            yield text if doubtful else label.removesuffix(" in"), written, unit
            return


def read_as(name: str, cell: Any) -> Heading:
    """Reads a heading, given that its column holds the quantity `name`."""
    text = _clean(cell)[:_LONGEST]
    found = list(_bracketed_units(text, name)) or list(_trailing_unit(text, name))
    unit: Unit | None
    if found:
        label, written, unit = found[0]
        if multiplier := _MULTIPLIER.search(label):
            written, unit = f"{multiplier[0]} {written}", None
    elif brackets := list(BRACKETS.finditer(text)):
        last = brackets[-1]
        label, written, unit = text[: last.start()] + text[last.end() :], last[last.lastindex or 0], None
    else:
        label, written, unit = text, "", find_unit(name, "")
    words = known.words_of(label)
    folded = [word.casefold() for word in words]
    whole = {*folded, *map("".join, itertools.pairwise(folded))}  # as in 'overpressure'
    kinds = {"gauge": known.GAUGE, "absolute": known.ABSOLUTE, "vacuum": known.VACUUM} if name == "p" else {}
    marks = {mark for mark, spellings in kinds.items() if not spellings.isdisjoint(whole)}
    marks |= whole & {"internal"} if name != "u" else set()  # a logger's internal temperature is not the fluid's
    if len({unit for _, _, unit in found}) > 1:
        marks.add("two units")
    symbols = [word for word in folded if name in (known.NAMES.get(word), known.FROM_SATURATION.get(word))]
    ignored = known.FILLERS.union(
        symbols, known.ABSOLUTE, *kinds.values(), known.QUALITY_FILLERS if name == "Q" else ()
    )
    ignored |= {word for word in folded for symbol in symbols if word + symbol in ignored}
    others = tuple(word for word in words if word.casefold() not in ignored)
    return Heading(name, unit, written, others, frozenset(marks), max(symbols, key=len, default=""))


def _is_difference(heading: Heading, text: str) -> bool:
    """Whether the column is a difference, such as dp or 'SH [K]'. In p_d and T_sh, the same letters may be a place."""
    words = [word.casefold() for word in known.words_of(text)]
    if not heading.symbol and not {"d", *known.FROM_SATURATION}.isdisjoint(words):
        return True
    return ("d", heading.symbol) in itertools.pairwise(words) or not known.NOT_A_STATE.isdisjoint(heading.point)


@functools.lru_cache(maxsize=1 << 15)
def _recognise(text: str) -> Heading | None:
    mentioned = {known.NAMES.get(word.casefold()) for word in known.words_of(_clean(text))}
    readings = [read_as(name, text) for name in INPUT_NAMES if name in ("T", "p", *mentioned)]
    with_unit = [x for x in readings if x.unit and x.unit_text]
    # A unit alone shows a temperature or a pressure, unless it is a loose letter as in 'Phase C'.
    by_unit = [x for x in with_unit if x.name in ("T", "p") and x.words and not re.search(r"(?<!deg) \w$", text)]
    named = [x for x in readings if x.symbol and not (x.symbol == "q" and not x.is_firm) and not _SETTING.search(text)]
    found = [x for x in with_unit if x.symbol] or by_unit or sorted(named, key=lambda x: -len(x.symbol))
    return found[0] if found and not _is_difference(found[0], text) and text != "X_Value" else None  # LabVIEW's time


def could_be_headings(row: Row) -> Iterator[tuple[int, str]]:
    return ((i, x) for i, x in enumerate(row) if isinstance(x, str) and len(x) < _LONGEST and _WORDY.search(x))


def recognise(row: Row) -> dict[int, Heading]:
    """By position, the headings that could be inputs."""
    found = {i: heading for i, text in could_be_headings(row) if (heading := _recognise(text))}
    return found | _with_fused_symbols(found)


def from_saturation(row: Row) -> dict[int, Heading]:
    """By position, the superheats and subcoolings. 'Superheat temp' and 'T_sh' may be temperatures, and are not."""
    found = {}
    for i, cell in enumerate(row):
        words = {word.casefold() for word in known.words_of(BRACKETS.sub("", _clean(cell)[:_LONGEST]))}
        names = {known.FROM_SATURATION[word] for word in words & known.FROM_SATURATION.keys()}
        if len(names) == 1 and words.isdisjoint(known.NAMES) and not _SETTING.search(text_of(cell)):
            heading = read_as(names.pop(), cell)
            if not heading.is_aside and known.NOT_A_STATE.isdisjoint(heading.point):
                found[i] = heading
    return found


def _with_fused_symbols(found: dict[int, Heading]) -> dict[int, Heading]:
    """Splits 'Tsuc' into T and the point 'suc' if another heading has that point too. So 'Tank' stays whole."""
    split = {
        i: x._replace(symbol=x.name.casefold(), words=(x.words[0][1:], *x.words[1:]))
        for i, x in found.items()
        if not x.symbol and x.words[0][0].casefold() == x.name.casefold() and x.words[0][1:]
    }
    present = {(x.name, x.point) for x in (found | split).values()}
    return {i: x for i, x in split.items() if any((name, x.point) in present for name in INPUT_NAMES if name != x.name)}


def columns_named(row: Row, text: str) -> list[int]:
    """The columns with this heading, with or without its unit; or the one with this number, as in #3."""
    cells, wanted = [_clean(text_of(cell)[: 2 * _LONGEST]).casefold() for cell in row], _clean(text).casefold()
    whole = [i for i, cell in enumerate(cells) if cell == wanted]
    bare = [i for i, cell in enumerate(cells) if re.split(r" ?[\[(]", cell.lstrip("# "))[0] == wanted]
    return whole or bare or [i for i in range(len(row)) if wanted == f"#{i + 1}"]
