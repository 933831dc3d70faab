"""Time this library beside its peers, or beside another git revision, on one thread, and print Markdown.

python -m benchmarks.compare [--against REVISION] [TEXT ...]        (only the rows that contain every TEXT)
"""

import argparse
import contextlib
import statistics
import sys
import tracemalloc
from collections import defaultdict
from collections.abc import Iterator

import thermo_kernels as tk

from .cases import comparisons_in, modules
from .report import duration, print_headings, print_row, ratio
from .revision import Revision, Unable, running
from .timing import Comparison, NoSuchStates, Work, best_times

OPTIONS = {
    "svd": "include CoolProp's SVDSBTL tables, which take minutes to build",
    "large": "include 100 million states, which need 5 GB of memory",
    "map": "include every cell of benchmarks.map",
    "wheel": "include start-up from the wheel, which takes minutes to build",
}


def _parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("text", nargs="*")
    parser.add_argument("--against", metavar="REVISION", help="time this git revision in place of each row's peer")
    parser.add_argument("--list", action="store_true", help="name the rows, and time nothing")
    for name, purpose in OPTIONS.items():
        parser.add_argument(f"--{name}", action="store_true", help=purpose)
    return parser.parse_intermixed_args()


def _measure(name: str) -> str:
    return name.partition(" : ")[0]


def _chosen(options: argparse.Namespace) -> Iterator[tuple[str, Comparison]]:
    """Each row with its module. Against a revision, rows that differ only in their peer are one."""
    seen = set()
    for module in modules():
        for row in comparisons_in(module):
            name = _measure(row.name) if options.against else row.name
            wanted = all(text in name for text in options.text) and getattr(options, row.option or "", True)
            if wanted and name not in seen:
                seen.add(name)
                yield module, row


def _extra_memory(work: Work) -> str:
    tracemalloc.start()  # NumPy reports its arrays to it, and the kernels allocate nothing
    work.call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f", {peak / 1e6:.2f} MB extra"


def _time(module: str, row: Comparison, revision: Revision | None) -> tuple[list[float], str]:
    """Our time, then the other side's if it has one; and a remark."""
    works = iter(row.prepare())
    ours = next(works)
    try:
        if revision:
            revision.prepare(module, row.name)
        with revision.on_our_processor() if revision and not row.threaded else contextlib.nullcontext():
            times = best_times([ours, *([revision] if revision else works)], row.rounds)
    except Unable as reason:
        return best_times([ours], row.rounds), f"the revision cannot: {reason}"
    return times, _extra_memory(ours) if row.option == "large" else ""


def _print_summary(families: dict[tuple[str, str], list[list[float]]]) -> None:
    print()
    print_headings("Measure", "Against", "Fluids", "Median of ours", "Median ratio", "Worst ratio")
    for names, rows in families.items():
        gains = [times[1] / times[0] for times in rows if len(times) > 1]
        ratios = [ratio(statistics.median(gains)), ratio(min(gains))] if len(gains) == len(rows) else ["", ""]
        print_row([*names, str(len(rows)), duration(statistics.median(times[0] for times in rows)), *ratios])


def _print_tables(rows: list[tuple[str, Comparison]], revision: Revision | None, against: str | None) -> int:
    """Returns how many rows the working tree could not do."""
    families, failures = defaultdict(list), 0
    print_headings("Measure", "Against", "Ours", "Theirs", "Ratio")
    for module, row in rows:
        peer = against or row.name.partition(" : ")[2]
        try:
            times, remark = _time(module, row, revision)
        except NoSuchStates:
            continue
        except Exception as error:  # the other rows are still worth their minutes
            failures += 1
            print_row([_measure(row.name), peer, "", "", f"failed: {type(error).__name__}"])
            print(f"{row.name}: {error}", file=sys.stderr)
            continue
        theirs = [duration(times[1]), ratio(times[1] / times[0]) + remark] if len(times) > 1 else ["", remark]
        print_row([_measure(row.name), peer, duration(times[0]), *theirs])
        if row.family:
            families[_measure(row.family), peer].append(times)
    if several := {names: rows for names, rows in families.items() if len(rows) > 1}:
        _print_summary(several)
    return failures


def main() -> None:
    options = _parse()
    tk.set_num_threads(1)
    with running(options.against) if options.against else contextlib.nullcontext() as revision:
        rows = list(_chosen(options))
        if not rows:
            sys.exit(f"no row contains {' and '.join(map(repr, options.text))}; --list names them")
        if options.list:
            print("\n".join(row.name for _, row in rows))
        elif failures := _print_tables(rows, revision, options.against):
            sys.exit(f"{failures} of {len(rows)} rows failed")


if __name__ == "__main__":
    main()
