"""The errors that the real CoolProp raises too, and the key words by which programs know them.

Any other ValueError means that this library lacks something, so `_real.pass_on` lets the real CoolProp try.
"""

from typing import TypeVar

from .._base.errors import StateError, UnsupportedPropertyError

Error = TypeVar("Error", bound=Exception)


class Refusal(StateError):
    """The real CoolProp is known to refuse this too, so it is not loaded to be asked."""


class NoCorrelation(Refusal, UnsupportedPropertyError):
    """Neither library has a correlation for this property of this fluid."""


def with_words(error: Error, before: str = "", after: str = "") -> Error:
    """Add a sentence before or after an error's message. The error keeps its type, which callers may catch."""
    message = str(error)
    sentences = [before] * (before not in message) + [message] + [after] * (after not in message)
    error.args = (". ".join([*(text.rstrip(".") for text in sentences[:-1]), sentences[-1]]),)
    return error
