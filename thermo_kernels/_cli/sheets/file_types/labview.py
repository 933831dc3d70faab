"""LabVIEW's measurement files (.lvm), in which a block of settings stands above each segment of data."""

import itertools
from collections.abc import Iterator

from ...._base.units import parse_unit
from ..columns.headings import BRACKETS, columns_named, read_as, recognise
from ..request import Request
from ..source import Batch, Row, Source, text_of

FIRST_CELLS = ("LabVIEW Measurement", "X_Value")
"""The first cell of such a file, and that of its header, to which --header-row may point."""
_SEGMENT_TAGS = ("Channels", "Samples", "Date", "Time", "Notes", "Test_", "UUT_", "X0", "Delta_X", "X_", "Y_", "***")


def _labelled(names: Row, labels: Row, source: Source, request: Request) -> Iterator[str]:
    """Adds each label to its name, unless --unit or the name gives a unit: labels are often left at 'Volts'."""
    chosen = {i: name for (name, _), text in request.columns.items() for i in columns_named(names, text)}
    inputs = recognise(names) | {i: read_as(name, names[i]) for i, name in chosen.items()}
    for i, (text, label) in enumerate(itertools.zip_longest(map(text_of, names), labels[: len(names)])):
        units = []
        if heading := inputs.get(i):
            stated = [parse_unit(name, unit) for (name, _), unit in request.units.items() if name == heading.name]
            units = stated or ([heading.unit] if heading.unit and heading.unit_text else [])
            if units and all(map(read_as(heading.name, f"[{label}]").contradicts, units)):
                source.doubts.add(f"the Y_Unit_Label of {text!r} is {label}, but {units[0].label} overrides it")
        yield f"{text} [{label}]" if i and label and not units and not BRACKETS.search(text) else text


def without_settings(batches: Iterator[Batch], source: Source, request: Request) -> Iterator[Batch]:
    """Drops the settings of each segment, and adds its units to its headings."""
    labels: Row = ()
    for batch in batches:
        kept = dict(zip(batch.lines, batch.rows, strict=True))
        for line, (tag, *values) in list(kept.items()):
            if tag == "X_Value":
                kept[line] = list(_labelled(kept[line], labels, source, request))
            elif tag == "Decimal_Separator" and values[:1] in (["."], [","]):
                source.decimal_mark = values[0]
            elif text_of(tag).startswith(_SEGMENT_TAGS):
                source.left_behind.add("LabVIEW's settings")
                labels = kept[line] if tag == "Y_Unit_Label" else labels
                del kept[line]
        yield Batch(list(kept), list(kept.values()))
