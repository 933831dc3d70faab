"""The rows of the comparison table under pytest-benchmark, for its statistics and saved runs: `pytest benchmarks`."""

import pytest

import thermo_kernels as tk

from .cases import all_comparisons
from .timing import NoSuchStates

SIDES = [
    pytest.param(row, index, id=f"{row.name}-{side}")
    for row in all_comparisons()
    for index, side in enumerate(("ours", "peer")[: len(row.name.split(" : "))])
    if not row.option
]


@pytest.mark.parametrize(("comparison", "side"), SIDES)
def test_speed(benchmark, comparison, side):
    tk.set_num_threads(1)
    try:
        work = list(comparison.prepare())[side]
    except NoSuchStates:
        pytest.skip("the fluid has no such states")
    if work.times_itself:
        pytest.skip("only part of a process counts, which pytest-benchmark cannot time")
    benchmark.group = comparison.name
    benchmark.extra_info["states"] = work.states
    benchmark.pedantic(work.call, rounds=comparison.rounds, warmup_rounds=1)
