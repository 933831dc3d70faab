"""The rows of the comparison table under pytest-benchmark, for its statistics and saved runs: `pytest benchmarks`."""

import pytest

import thermo_kernels as tk

from .cases import all_comparisons


@pytest.mark.parametrize("side", ["ours", "peer"])
@pytest.mark.parametrize("comparison", [row for row in all_comparisons() if not row.option], ids=lambda row: row.name)
def test_speed(benchmark, comparison, side):
    tk.set_num_threads(1)
    work = comparison.prepare()[side == "peer"]
    benchmark.group = comparison.name
    benchmark.extra_info["states"] = work.states
    benchmark.pedantic(work.call, rounds=comparison.rounds, warmup_rounds=1)
