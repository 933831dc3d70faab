"""The columns that `eval` adds: each point's properties, and a status in words."""

import itertools
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..._api.fluid import Fluid
from ..._api.tables.column import in_words
from ..._base.codes import Phase, Status
from ..._base.units import Unit
from .body import NOT_DATA, SUMMARY, Block
from .inputs import Input, Layout
from .source import Output, Percent

_PHASES = np.array(["" if phase == Phase.UNKNOWN else in_words(phase) for phase in Phase], object)
_STATUSES = np.array([*map(in_words, Status)], object)


class Results:
    def __init__(self, fluid: Fluid, names: Sequence[str], unit_of: Callable[[str], Unit], layout: Layout) -> None:
        self._fluid, self._units = fluid, {name: unit_of(name) for name in names}
        self.headings, self.are_numbers = list(layout.headings), []
        for point, name in itertools.product(layout.points, [*names, "status"]):
            label = self._units[name].label if name in names else ""
            heading = name + f"_{point}" * (len(layout.points) > 1 and bool(point)) + f" [{label}]" * bool(label)
            numbered = (heading if n == 1 else f"{heading} ({n})" for n in itertools.count(1))
            self.headings.append(next(text for text in numbered if text not in self.headings))
            self.are_numbers.append(name not in ("phase", "status"))
        self.rows = self.summaries = self.answered = 0
        self.failed = dict.fromkeys(layout.points, 0)
        self.causes: Counter[str] = Counter()
        self.below_zero: set[str] = set()
        """The headings of absolute pressures that have negative values."""

    def _statuses(self, block: Block, pair: list[Input], codes: Any, values: dict[str, Any]) -> Any:
        words = _STATUSES[codes]
        words[codes == Status.MISSING_INPUT] = "not a number"
        for column in pair:
            words[block.blanks[column.position]] = "empty cell"
        words[list(block.marks)] = list(block.marks.values())
        for name in (name for name in values if name != "Q"):
            words[(codes == Status.OK) & np.isnan(values[name])] += f"; {name} undefined"
        return words

    def _point(self, block: Block, point: str) -> list[Any]:
        pair, skipped, inputs = block.layout.points[point], list(block.marks), {}
        for column in pair:
            with np.errstate(over="ignore"):
                inputs[column.heading.name] = given = column.unit.to_SI(block.numbers[column.position])
            given[skipped] = np.nan
            if column.heading.name == "p" and not column.unit.shift and (given < 0).any():
                self.below_zero.add(block.layout.headings[column.position])
        *arrays, codes = self._fluid.props([*self._units, "status"], errors="nan", out=None, **inputs)
        values = dict(zip(self._units, arrays, strict=True))
        words = self._statuses(block, pair, codes, values)
        causes = Counter(words[codes != Status.OK].tolist())
        for word in NOT_DATA:
            del causes[word]
        self.causes += causes
        self.failed[point] += causes.total()
        self.answered += int(np.count_nonzero(codes == Status.OK))
        shown = [_PHASES[x].tolist() if name == "phase" else self._units[name].from_SI(x) for name, x in values.items()]
        return [*shown, words.tolist()]

    def of(self, block: Block, to_workbook: bool, from_text: bool) -> Output:
        added = [column for point in block.layout.points for column in self._point(block, point)]
        self.rows += len(block.batch.rows) - sum(mark in NOT_DATA for mark in block.marks.values())
        self.summaries += sum(mark == SUMMARY for mark in block.marks.values())
        # In a workbook the inputs are numbers, although other text stays text. Elsewhere, 50% is 50 under [%].
        kind = str if to_workbook else Percent
        kept = list(block.columns)
        for position, numbers in block.numbers.items() if to_workbook or not from_text else ():
            if position < len(kept):
                pairs = zip(kept[position], numbers.tolist(), strict=True)
                kept[position] = [x if isinstance(cell, kind) and abs(x) < np.inf else cell for cell, x in pairs]
        return Output(kept, added, block.surplus, block.batch.arrow)
