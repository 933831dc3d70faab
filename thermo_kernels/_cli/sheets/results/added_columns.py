"""The columns that `eval` adds: each point's properties, and a status in words."""

import itertools
from collections import Counter
from typing import Any

import numpy as np

from ...._api.fluid import Fluid
from ...._api.substance import offers
from ...._api.tables.column import in_words
from ...._api.tables.digits import rounded
from ...._base.codes import Phase, Status
from ...._base.units import Unit
from ...media import OVER_ICE, TRIPLE_POINT, AnyMedium, HumidAir, check_inputs
from ..columns.layout import Input, Layout
from ..rows.blocks import NOT_DATA, SUMMARY, Block
from ..source import Percent, text_of
from .near_saturation import is_near_saturation, unused_fractions

_PHASES = np.array(["" if phase == Phase.UNKNOWN else in_words(phase) for phase in Phase], object)
_MARGINS = ("superheat", "subcooling")
_SAME_IN_ANY_PHASE = {"T", "p", "T_dew", "T_bubble", *_MARGINS}
_SURELY_PERCENT = 1.5  # a sensor may read a fraction a little above 1
_THINNEST_AIR = 30e3  # Pa, as on the highest summit
_STATUSES = np.array([*map(in_words, Status)], object)


class Results:
    def __init__(self, fluid: AnyMedium, units: dict[str, Unit], layout: Layout, digits: int | None) -> None:
        self._digits = digits
        self._fluid, self._units, names = fluid, units, list(units)
        self._checks_saturation = (
            isinstance(fluid, Fluid) and offers(fluid, "superheat") and not _SAME_IN_ANY_PHASE.issuperset(names)
        )
        self.headings, self.are_numbers = list(layout.headings), []
        for point, name in itertools.product(layout.points, [*names, "status"]):
            label = self._units[name].label if name in names else ""
            heading = name + f"_{point}" * bool(point) + f" [{label}]" * bool(label)
            numbered = (heading if n == 1 else f"{heading} ({n})" for n in itertools.count(1))
            self.headings.append(next(text for text in numbered if text not in self.headings))
            self.are_numbers.append(name not in ("phase", "status"))
        self.rows = self.summaries = self.answered = 0
        self.failures = {point: Counter[str]() for point in layout.points}
        self.near_saturation: Counter[str] = Counter()
        self.doubts: set[str] = set()

    def _check_air(self, block: Block, point: str, values: dict[str, Any]) -> None:
        for name, limit in (("RH", "T"), ("T_dew", "T_dew")):
            if name in values and (values[limit] < TRIPLE_POINT).any():
                self.doubts.add(OVER_ICE)
        for column in (x for x in block.layout.points[point] if not x.is_stated):
            name, text = column.heading.name, block.layout.headings[column.position]
            largest = np.fmax.reduce(block.numbers[column.position])
            if name == "RH" and (0 < largest <= 1 if column.unit.label else largest > _SURELY_PERCENT):
                self.doubts.add(f"the values of {text!r} do not suit its unit; give --unit RH=% or --unit RH=1")
            if name == "p" and column.unit.to_SI(largest) < _THINNEST_AIR:
                self.doubts.add(f"{text!r} is far below any atmosphere; if it is a gauge pressure, give --unit")

    def _check_saturation(self, fluid: Fluid, block: Block, point: str, values: dict[str, Any]) -> None:
        rows = np.flatnonzero(is_near_saturation(fluid, values) | (values["status"] == Status.UNDERDETERMINED))
        if rows.size:
            implied = np.where(np.isnan(values["Q"]), values["superheat"] > 0, values["Q"])[rows]
            is_confirmed = all(x.is_chosen for x in block.layout.points[point])
            self.doubts.update(unused_fractions(block, rows, implied, is_confirmed))
            self.near_saturation[point] += rows.size

    def _statuses(self, block: Block, pair: list[Input], codes: Any, values: dict[str, Any]) -> Any:
        words, cells = _STATUSES[codes], [block.cells(x.position) for x in pair]
        for i in np.flatnonzero(codes == Status.MISSING_INPUT).tolist():
            words[i] = "empty cell" if any(not text_of(column[i]) for column in cells) else "not a number"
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
                text = block.layout.headings[column.position]
                self.doubts.add(f"{text!r} has negative values, so it may be a gauge pressure; if so, give --unit")
        if block.layout.pressure is not None:
            inputs.setdefault("p", np.full(len(block.batch.rows), block.layout.pressure))
        if block.layout.pressure is not None or not isinstance(self._fluid, Fluid):
            check_inputs(self._fluid, inputs)
        if len(inputs) == 1:  # any state at this pressure has the same dew point and bubble point
            inputs["Q"] = np.full_like(inputs["p"], "T_dew" in self._units)
        is_checked = self._checks_saturation and inputs.keys() == {"T", "p"}
        is_air = isinstance(self._fluid, HumidAir)
        names = list(dict.fromkeys([*self._units, *(*_MARGINS, "Q") * is_checked, *["T"] * is_air, "status"]))
        found = dict(zip(names, self._fluid.props(names, errors="nan", out=None, **inputs), strict=True))
        if is_checked and isinstance(self._fluid, Fluid):
            self._check_saturation(self._fluid, block, point, found | inputs)
        if is_air:
            self._check_air(block, point, found | inputs)
        codes, values = found["status"], {name: found[name] for name in self._units}
        words = self._statuses(block, pair, codes, values)
        self.failures[point].update(word for word in words[codes != Status.OK] if word not in NOT_DATA)
        self.answered += int(np.count_nonzero(codes == Status.OK))
        return [*(self._shown(name, x) for name, x in values.items()), words.tolist()]

    def _shown(self, name: str, values: Any) -> Any:
        if name == "phase":
            return _PHASES[values].tolist()
        converted = self._units[name].from_SI(values)
        return rounded(converted, self._digits) if self._digits else converted

    def of(self, block: Block, to_workbook: bool, from_text: bool) -> Block:
        added = [column for point in block.layout.points for column in self._point(block, point)]
        self.doubts.update(block.layout.doubts)
        self.rows += len(block.batch.rows) - sum(mark in NOT_DATA for mark in block.marks.values())
        self.summaries += sum(mark == SUMMARY for mark in block.marks.values())
        # In a workbook the inputs are numbers, although other text stays text. Elsewhere, 50% is 50 under [%].
        kept, kind = list(block.columns), str if to_workbook else Percent
        for position, numbers in block.numbers.items() if to_workbook or not from_text else ():
            if position < len(kept):
                pairs = zip(kept[position], numbers.tolist(), strict=True)
                kept[position] = [x if isinstance(cell, kind) and abs(x) < np.inf else cell for cell, x in pairs]
        return block._replace(columns=kept, added=added)
