"""Time (T,p) and (p,h) for every built-in fluid and model, and list the slowest.

python -m benchmarks.all_fluids [--slowest 10] [--states 20000] [FLUID ...]
"""

import argparse
import statistics

import thermo_kernels as tk

from .report import duration, print_headings, print_row
from .timing import NoSuchStates, best_times
from .workloads import flash, pair_label

COLUMNS = [(pair, region) for pair in ("Tp", "ph") for region in ("vapour", "liquid", "supercritical")]
Times = dict[tuple[str, str], float]


def _time_fluid(label: str, count: int) -> Times:
    times = {}
    for column in COLUMNS:
        try:
            times[column] = best_times([flash(label, *column, count=count)], 5)[0]
        except NoSuchStates:  # a range may end below the critical point
            continue
    return times


def _print_times(title: str, times: Times) -> None:
    print_row([title, *(duration(times[column]) if column in times else "" for column in COLUMNS)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("fluids", nargs="*")
    parser.add_argument("--slowest", type=int, default=10, help="how many to list, ranked by their slowest call")
    parser.add_argument("--states", type=int, default=20_000, help="in each call")
    options = parser.parse_args()
    tk.set_num_threads(1)
    names = {tk.fluid(name).name for name in options.fluids}
    labels = [f"{info.name} {info.model}" for info in tk.fluids() if not names or info.name in names]
    results = {label: _time_fluid(label, options.states) for label in labels}
    print_headings("Fluid", *(f"{pair_label(pair)} {region}" for pair, region in COLUMNS))
    for label in sorted(results, key=lambda label: -max(results[label].values(), default=0))[: options.slowest]:
        _print_times(label, results[label])
    by_column = {column: [times[column] for times in results.values() if column in times] for column in COLUMNS}
    medians = {column: statistics.median(times) for column, times in by_column.items() if times}
    _print_times(f"median of all {len(results)}", medians)


if __name__ == "__main__":
    main()
