"""Wording a message for whoever called: a Python program, or a person at the command line.

Code that writes a message asks this module for each number with a unit, and for each mention of an option. A Python
caller reads SI units and keyword arguments. The command line sets a `CommandLine` while it runs, and its user then
reads flags and the units that they typed.
"""

import contextlib
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field

from .units import Unit, kind_of, unit_of

_DECIMALS_AFTER_A_SHIFT = 9  # so that 0 degC does not come back from kelvin as 5.7e-14


@dataclass
class CommandLine:
    """What is known of the units in which the user of a command thinks."""

    shown: Callable[[str], Unit] = unit_of
    """The unit of each property in the output."""
    typed: dict[str, Unit | None] = field(default_factory=dict)
    """By kind of quantity, the unit that the user typed. It is None if a number had no unit."""


_command_line: ContextVar[CommandLine | None] = ContextVar("command_line", default=None)


@contextlib.contextmanager
def for_command_line() -> Iterator[None]:
    """Within this block, messages are worded for the command line."""
    token = _command_line.set(CommandLine())
    try:
        yield
    finally:
        _command_line.reset(token)


def command_line() -> CommandLine | None:
    """None if the caller is a Python program."""
    return _command_line.get()


def either(*, python: str, command: str) -> str:
    """The one of two wordings that suits the caller."""
    return command if command_line() else python


def option(name: str, value: str | bool) -> str:
    """An option as the caller writes it: model="helmholtz" or --model helmholtz."""
    if value is True:
        return either(python=f"{name}=True", command=f"--{name}")
    return either(python=f'{name}="{value}"', command=f"--{name} {value}")


def callers_unit(name: str) -> Unit:
    """The unit in which the caller gave this kind of quantity, or else the one in which they get it."""
    caller, kind = command_line(), kind_of(name)
    if caller is None or not kind:
        return unit_of(name)
    return (caller.typed[kind] or unit_of(name)) if kind in caller.typed else caller.shown(name)


def may_lack_a_unit(name: str) -> bool:
    """Whether the caller's number was taken as SI without their saying so. Only then is a hint about units of use."""
    caller = command_line()
    return caller is None or (kind_of(name) in caller.typed and caller.typed[kind_of(name)] is None)


def number(name: str, value: float, digits: int = 6) -> str:
    """An SI value of the property `name` in the caller's unit, without that unit."""
    unit = callers_unit(name)
    shown = float(unit.from_SI(value))
    return f"{round(shown, _DECIMALS_AFTER_A_SHIFT) + 0.0 if unit.shift else shown:.{digits}g}"


def amount(name: str, value: float, digits: int = 6) -> str:
    """An SI value of the property `name` as the caller reads it, such as '298.15 K' or '25 degC'."""
    return f"{number(name, value, digits)} {callers_unit(name).label}".rstrip()


def span(name: str, low: float, high: float, digits: int = 6) -> str:
    """Two such values, as in '-40 to 25 degC'."""
    return f"{number(name, low, digits)} to {amount(name, high, digits)}"
