"""Caches that keep fluids alive, and the rule that bounds the memory which they hold.

A recipe or a user's file costs megabytes once it is loaded. An optimiser over compositions makes thousands of them and
never asks for most again, so these caches are all emptied after every few that are new. A program that keeps returning
to the same fluids brings no new ones, and so keeps them all.
"""

import functools
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

Result = TypeVar("Result")

MOST_NEW_FLUIDS = 16
_MOST_ENTRIES = 1024
_MOST_REMEMBERED = 1 << 16  # hashes of the fluids that are not new

_caches: list[Any] = []
_seen: set[int] = set()


def cache_of_fluids(function: Callable[..., Result]) -> "functools._lru_cache_wrapper[Result]":
    """Like `functools.lru_cache`, for a function whose arguments or results hold a fluid or its model."""
    _caches.append(cached := functools.lru_cache(maxsize=_MOST_ENTRIES)(function))
    return cached


def count_fluid(identity: Hashable) -> None:
    """Call this before loading a fluid that is not built in."""
    if hash(identity) in _seen:
        return
    if len(_seen) >= _MOST_REMEMBERED:
        _seen.clear()
    _seen.add(hash(identity))
    if len(_seen) % MOST_NEW_FLUIDS == 0:
        for cached in _caches:
            cached.cache_clear()
