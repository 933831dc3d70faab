"""The errors that the real CoolProp raises too, and the key words by which programs know them.

Any other ValueError means that this library lacks something, so `_real.pass_on` lets the real CoolProp try.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from .._base.codes import Status
from .._base.errors import StateError, UnsupportedPropertyError

Error = TypeVar("Error", bound=Exception)


class Refusal(StateError):
    """The real CoolProp is known to refuse this too, so it is not loaded to be asked."""


class BriefError(StateError):
    """It holds CoolProp's key words, and adds the cause only when its text is read.

    Programs probe for a range by catching errors, and putting the cause into words takes longer than many states.
    """

    def __init__(self, words: str, status: Status, cause: Callable[[], str]) -> None:
        super().__init__(words, status)
        self.cause: Callable[[], str] | None = cause

    def __str__(self) -> str:
        if cause := self.cause:
            self.cause, self.args = None, (". ".join(filter(None, (self.args[0].rstrip("."), cause()))),)
        return super().__str__()

    def __reduce__(self) -> tuple[Any, ...]:
        return Refusal if isinstance(self, Refusal) else StateError, (str(self), self.status)


class BriefRefusal(BriefError, Refusal):
    """The same, where the real CoolProp is known to refuse too."""


def brief_text(error: Exception) -> str:
    """Return as much of an error's message as has been written."""
    return error.args[0] if isinstance(error, BriefError) else str(error)


class NoCorrelation(Refusal, UnsupportedPropertyError):
    """Neither library has a correlation for this property of this fluid."""


def with_words(error: Error, before: str = "", after: str = "") -> Error:
    """Add a sentence before or after an error's message. The error keeps its type, which callers may catch."""
    message = str(error) if after else brief_text(error)
    sentences = [before] * (before not in message) + [message] + [after] * (after not in message)
    error.args = (". ".join([*(text.rstrip(".") for text in sentences[:-1]), sentences[-1]]),)
    return error
