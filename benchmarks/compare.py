"""Time this library and its peers side by side, on one thread, and print the table in Markdown.

python -m benchmarks.compare [--svd] [--large] [TEXT ...]        (only the rows that contain every TEXT)
"""

import argparse
import tracemalloc

import thermo_kernels as tk

from .cases import all_comparisons
from .timing import Comparison, nanoseconds_per_state


def _duration(nanoseconds: float) -> str:
    unit, scale = ("s", 1e9) if nanoseconds >= 1e8 else ("µs", 1e3) if nanoseconds >= 1e3 else ("ns", 1)
    return f"{nanoseconds / scale:.3g} {unit}".replace("1e+03", "1000")


def _row(comparison: Comparison) -> str:
    ours, peer = comparison.prepare()
    mine, theirs = nanoseconds_per_state(ours, peer, comparison.rounds)
    if not comparison.at_least and not comparison.at_most:
        result, target, met = f"{theirs / mine:.3g}x faster", "", True
    elif comparison.at_least:
        result, target, met = (
            f"{theirs / mine:.3g}x faster",
            f"≥ {comparison.at_least:g}",
            theirs / mine >= comparison.at_least,
        )
    else:
        assert comparison.at_most
        result, target, met = (
            f"{mine / theirs:.2f}x its time",
            f"≤ {comparison.at_most:g}",
            mine / theirs <= comparison.at_most,
        )
    if comparison.option == "large":
        tracemalloc.start()  # NumPy reports its arrays to it, and the kernels allocate nothing
        ours.call()
        extra = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        result, target, met = f"{result}, {extra:.2f} MB extra", f"{target}, < 50 MB", met and extra < 50
    cells = [
        *comparison.name.split(" : "),
        _duration(mine),
        _duration(theirs),
        result,
        target + ("" if met else " **missed**"),
    ]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("text", nargs="*")
    parser.add_argument(
        "--svd", action="store_true", help="include CoolProp's SVDSBTL tables, which take minutes to build"
    )
    parser.add_argument("--large", action="store_true", help="include 100 million states, which need 5 GB of memory")
    options = parser.parse_args()
    tk.set_num_threads(1)
    print("| Measure | Against | Ours | Theirs | Ratio | Target |\n|---|---|---|---|---|---|")
    for comparison in all_comparisons():
        if all(text in comparison.name for text in options.text) and getattr(options, comparison.option or "", True):
            print(_row(comparison), flush=True)


if __name__ == "__main__":
    main()
