"""Rows whose T and p lie so near saturation that they do not fix the state."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...._api.fluid import Fluid
from ..columns import vocabulary as known
from ..columns.headings import read_as, recognise
from ..rows.blocks import Block
from ..rows.numbers import NumberReader

SENSOR_ERROR = 1.0
"""In K. A common thermocouple is no better, and 1 % of pressure moves the saturation temperature by about 0.3 K."""
_SAME_FRACTION = 0.05
"""A vapour fraction that is this close to the result's does not contradict it."""
_SAYS_QUALITY = re.compile(r"(?<!e)vap|qualit|dryness|(?<!ver)dampf|\b(x|q|vf)\b", re.IGNORECASE)


def is_near_saturation(fluid: Fluid, values: dict[str, Any]) -> Any:
    """For each row, whether an error in T as small as a sensor's could change the vapour fraction much.

    That holds all through a refrigerant's glide. In a wide-boiling mixture, such as a natural gas, T and p fix a
    wet state well, so a row counts only beside the bubble point or the dew point, and only if Q is steep there.
    """
    superheat, subcooling = values["superheat"], values["subcooling"]
    is_near = (superheat < SENSOR_ERROR) & (subcooling < SENSOR_ERROR)
    is_wide = is_near & (-(superheat + subcooling) > SENSOR_ERROR / _SAME_FRACTION)
    is_near &= ~is_wide | (np.maximum(superheat, subcooling) > -SENSOR_ERROR)
    if (is_wide := is_wide & is_near).any():
        error = np.array([[-SENSOR_ERROR], [SENSOR_ERROR]])
        Q = fluid.props("Q", T=values["T"][is_wide] + error, p=values["p"][is_wide], errors="nan")
        colder, warmer = np.where(np.isnan(Q), superheat[is_wide] + error > 0, Q)
        is_near[is_wide] = warmer - colder > 2 * _SAME_FRACTION
    return is_near


def unused_fractions(block: Block, rows: Any, implied: Any, is_confirmed: bool) -> Iterator[str]:
    """A warning for each unused column of fractions in these rows, since any may be the vapour fraction.

    If one is called so and contradicts the fractions that T and p imply, that is an error, unless the user chose both.
    """
    for position, (text, cells) in enumerate(zip(block.layout.headings, block.columns, strict=False)):
        as_quality, other = read_as("Q", text), recognise([text]).get(0)
        has_unit = known.OTHER_UNITS.fullmatch(as_quality.unit_text) or (other and other.unit)
        if position in block.numbers or text == "X_Value" or (has_unit and not as_quality.unit):
            continue
        whole = 100 if "%" in text else 1 / as_quality.unit.scale if as_quality.unit else 1
        values = NumberReader(None, None).scan([cells[i] for i in rows], whole) / whole
        is_called_so = _SAYS_QUALITY.search(text.replace("_", " "))
        use = f"add --column Q={text!r} --column p=HEADING" + " --unit Q=%" * bool(np.any(values > 1))
        advice = f"{text!r} may be the vapour fraction; to use it, {use}"
        if is_called_so and not is_confirmed and ((values <= 1) & (abs(values - implied) > _SAME_FRACTION)).any():
            raise ValueError(f"T and p are saturated, and {advice}; to ignore it, give --column for both T and p")
        if is_called_so or (np.any((values > 0) & (values < 1)) and not np.any(values > 1)):
            yield f"the unused column {advice}"
        elif 0 < np.fmax.reduce(values) * whole <= 100 and known.TIME.isdisjoint(known.words_of(text.casefold())):
            yield f"the unused column {text!r} does not exceed 100; if it is a vapour fraction, {use}"
