"""What a row of the comparison table is, and how it is timed."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple


class Work(NamedTuple):
    """A call to time, and how many states it handles."""

    call: Callable[[], Any]
    states: int = 1


@dataclass(frozen=True)
class Comparison:
    name: str
    prepare: Callable[[], tuple[Work, Work]]
    """Builds our work and the peer's, untimed."""
    at_least: float | None = None
    """The target, as the peer's time over ours."""
    at_most: float | None = None
    """The target, as our time over the peer's."""
    option: str | None = None
    """The command-line option that a slow row needs."""
    rounds: int = 15


def nanoseconds_per_state(ours: Work, peer: Work, rounds: int) -> tuple[float, float]:
    """The best of several rounds. The two sides alternate, so that a noisy spell hits both."""
    best = [float("inf")] * 2
    for round_number in range(rounds + 1):
        for side, work in enumerate((ours, peer)):
            start = time.perf_counter_ns()
            work.call()
            if round_number:  # the first round compiles and touches memory
                best[side] = min(best[side], (time.perf_counter_ns() - start) / work.states)
    return best[0], best[1]
