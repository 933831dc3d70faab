"""LabVIEW's measurement files (.lvm), in which a block of settings stands above each segment of data."""

import itertools
from collections.abc import Iterator

from ..columns.headings import BRACKETS, columns_named, recognise
from ..request import Request
from ..source import Batch, Row, Source, text_of

FIRST_CELLS = ("LabVIEW Measurement", "X_Value")
"""The first cell of such a file, and that of its header, to which --header-row may point."""
_SEGMENT_TAGS = ("Channels", "Samples", "Date", "Time", "Notes", "Test_", "UUT_", "X0", "Delta_X", "X_", "Y_", "***")


def _labelled(names: Row, labels: Row, request: Request) -> Iterator[str]:
    """Adds each label to its name, unless --unit or the name gives a unit: labels are often left at 'Volts'."""
    found, stated = recognise(names), {name for name, _ in request.units}
    for i, (name, label) in enumerate(itertools.zip_longest(map(text_of, names), labels[: len(names)])):
        is_named = any(i in columns_named(names, text) for key, text in request.columns.items() if key[0] in stated)
        has_unit = BRACKETS.search(name) or is_named or (i in found and (found[i].unit or found[i].name in stated))
        yield f"{name} [{label}]" if i and label and not has_unit else name


def without_settings(batches: Iterator[Batch], source: Source, request: Request) -> Iterator[Batch]:
    """Drops the settings of each segment, and adds its units to its headings."""
    labels: Row = ()
    for batch in batches:
        kept = dict(zip(batch.lines, batch.rows, strict=True))
        for line, (tag, *values) in list(kept.items()):
            if tag == "X_Value":
                kept[line] = list(_labelled(kept[line], labels, request))
            elif tag == "Decimal_Separator" and values[:1] in (["."], [","]):
                source.decimal_mark = values[0]
            elif text_of(tag).startswith(_SEGMENT_TAGS):
                source.left_behind.add("LabVIEW's settings")
                labels = kept[line] if tag == "Y_Unit_Label" else labels
                del kept[line]
        yield Batch(list(kept), list(kept.values()))
