"""What `help()` shows as the signature of a public function.

Python would spell out every annotation, and NumPy's ArrayLike alone fills three lines. So `help()` shows the names and
the defaults, and the docstring gives the types. The annotations stay for type checkers, and calls are not affected.
"""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])


def _show(function: Any, parameters: list[inspect.Parameter]) -> None:
    function.__signature__ = inspect.Signature([each.replace(annotation=each.empty) for each in parameters])


def hide_annotations(*items: Any) -> None:
    """Do so for these functions, and for the public methods and the constructors of these classes."""
    for item in items:
        if inspect.isclass(item):
            hide_annotations(*(member for name, member in vars(item).items() if name[0] != "_" or name == "__init__"))
        elif inspect.isfunction(item):
            _show(item, list(inspect.signature(item).parameters.values()))


def keywords_are(*names: str, before: str) -> Callable[[Function], Function]:
    """Show these names in place of a function's `**` parameter, in front of the parameter `before`.

    Each real parameter with a default costs time in every call, so the rarer inputs of a fast call arrive through `**`.
    """

    def decorate(function: Function) -> Function:
        parameters = inspect.signature(function).parameters
        shown, place = list(parameters.values())[:-1], list(parameters).index(before)
        shown[place:place] = [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None) for name in names]
        _show(function, shown)
        return function

    return decorate
