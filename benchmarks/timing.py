"""What a row of the comparison table is, and how it is timed."""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

FEWEST_ROUNDS = 3
PATIENCE = 1.5
"""Seconds after which a row that has had its fewest rounds gets no more."""


class NoSuchStates(Exception):
    """A row has nothing to time, such as (T,Q) in the vapour."""


class Side(Protocol):
    def nanoseconds(self) -> float:
        """Run once, and give the time per state."""


class Work(NamedTuple):
    """A call to time, and how many states it handles."""

    call: Callable[[], Any]
    states: int = 1
    times_itself: bool = False
    """The call returns the nanoseconds that count, as when they pass in another process."""

    def nanoseconds(self) -> float:
        start = time.perf_counter_ns()
        result = self.call()
        return (result if self.times_itself else time.perf_counter_ns() - start) / self.states


@dataclass(frozen=True)
class Comparison:
    name: str
    """'measure : peer', or the measure alone if only another revision can be its peer."""
    prepare: Callable[[], Iterable[Work]]
    """Builds our work and then the peer's, untimed."""
    option: str | None = None
    """The command-line option that a slow row needs."""
    rounds: int = 15
    family: str | None = None
    """The name of the summary over rows that differ only in their fluid."""
    threaded: bool = False
    """The work needs more than one processor."""


def sides(*builders: Callable[[], Work]) -> Callable[[], Iterable[Work]]:
    """A `prepare` that builds the peer's work only if someone reads that far."""
    return lambda: (build() for build in builders)


def best_times(contenders: Sequence[Side], rounds: int) -> list[float]:
    """Nanoseconds per state in each side's best round. The sides alternate, so that a noisy spell hits all."""
    times = [[side.nanoseconds() for side in contenders]]  # this round may compile, so the clock starts after it
    deadline = time.perf_counter() + PATIENCE
    while len(times) < rounds and (len(times) < FEWEST_ROUNDS or time.perf_counter() < deadline):
        times.append([side.nanoseconds() for side in contenders])
    return [min(column) for column in zip(*times, strict=True)]
