"""Warnings for typed values that have two likely meanings. The meaning that is used never changes."""

import re
from collections.abc import Sequence

import click
import numpy as np

from .._base.units import Unit, as_typed, kind_of, unit_of

# From these sizes on, a bare number is surely SI: nobody means 100000 kPa or psi, 20000 kJ/kg or 200 kJ/(kg K).
_SURELY_SI = {"p": 1e5, "h": 2e4, "s": 200.0}
_CLOSE_RATIO = 1.2  # decimals seldom happen to lie this close above their whole part
_USUAL_DECIMALS = ("25", "50", "75", "250", "500", "750")
# Whole numbers joined by commas. The digits of an exponent or of a unit, as in m3, do not start such a run.
_INTEGERS = re.compile(r"(?<![^\s:,])[-+]?\d+(?:,[-+]?\d+)+")


def _warn(message: str) -> None:
    click.echo(f"Warning: {message}", err=True)


def _is_plainly_a_list(words: Sequence[str]) -> bool:
    """Whether these whole numbers cannot be, or hardly would be, pairs of a whole part and its decimals."""
    if len(words) % 2 or not all(word.isdigit() for word in words[1::2]):
        return True
    numbers = list(map(int, words))
    if len(words) > 2:
        return numbers in (sorted(set(numbers)), sorted(set(numbers), reverse=True))
    # A rising pair of one length that is close together or one round step apart, as in 308,310 or 30,40.
    first, second = numbers
    is_rising = len(words[0]) == len(words[1]) > 1 and 0 < first < second
    round_step = 10 ** (len(words[0]) - 1)
    is_near = second <= _CLOSE_RATIO * first or (first % 10 == 0 and second - first == round_step)
    return is_rising and is_near and words[1] not in _USUAL_DECIMALS


def with_decimal_points(text: str) -> str | None:
    """The text with a point for each comma that may be a decimal comma, or None if it has no such comma."""

    def respell(run: re.Match[str]) -> str:
        words = run[0].split(",")
        if _is_plainly_a_list(words):
            return run[0]
        return ",".join(f"{whole}.{decimals}" for whole, decimals in zip(words[::2], words[1::2], strict=True))

    if "." in text:  # who writes one decimal point does not also write decimal commas
        return None
    text = text.replace("\N{MINUS SIGN}", "-")
    respelled = _INTEGERS.sub(respell, text)
    return None if respelled == text else respelled


def warn_of_comma(name: str, text: str, as_decimal: str, reading: str, as_read: str) -> None:
    """`as_decimal` and `as_read` are ways to write each meaning that leave no doubt."""
    thousands = f", or {text.replace(',', '')} for thousands" * bool(re.fullmatch(r"[1-9]\d{0,2},\d{3}[^\d,:]*", text))
    _warn(
        f"{name}: {text!r} is read as {reading}, because a comma separates values. "
        f"Write {as_read} if you mean that, or {as_decimal} for a decimal comma{thousands}."
    )


def _with_unit(text: str, unit: Unit) -> str:
    """The unit goes after the last number, spelled so that a shell needs no quotes."""
    numbers = text.rstrip(":, ")
    return numbers + as_typed(unit) + text[len(numbers) :].strip()


def warn_of_bare_numbers(name: str, text: str, bare: Sequence[float], shown: Unit) -> None:
    """`bare` are the numbers of the text that have no unit, and `shown` is the unit of this quantity in the output."""
    kind, numbers = kind_of(name), np.array(bare)
    if (
        kind in ("", "RH")
        or (shown.to_SI(numbers) == numbers).all()
        or abs(numbers).max() >= _SURELY_SI.get(kind, np.inf)
    ):
        return
    if kind == "dT" and shown.label == "degR":
        shown = shown._replace(label="degF")  # the same step, under the name that people use for a superheat
    si = unit_of(name)
    _warn(
        f"{name}: {text!r} is read in {si.label}, because a number without a unit is SI whatever the output's units. "
        f"Write {_with_unit(text, si)} if you mean that, or {_with_unit(text, shown)} for {shown.label}."
    )
