"""Seeded random sequences of `AbstractState` calls, through both libraries. The benchmark of that name runs more."""

import pytest

from benchmarks.random_calls import AGREE, DEAD_END, DIFFER, compare


@pytest.mark.filterwarnings("ignore:.*is extrapolated")
@pytest.mark.parametrize(
    ("name", "states"),
    [
        *((name, 200) for name in ("Water", "R134a", "CO2", "Ammonia", "Nitrogen")),
        ("R410A", 150),
        ("R454B.mix", 40),
        ("R32&R1234yf", 40),
    ],
)
def test_random_sequences_agree(name, states, on_its_own):
    calls = list(compare(name, states))
    assert [call for call in calls if call.outcome in (DIFFER, DEAD_END)] == []
    assert sum(call.outcome == AGREE for call in calls) > 3 * states
