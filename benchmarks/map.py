"""Time every input pair in every region, print the medians over the Helmholtz fluids, and draw the whole map.

python -m benchmarks.map [--picture docs/images/speed-map.png] [--states 20000] [FLUID ...]
"""

import argparse
import math
import sys
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

import thermo_kernels as tk

from .cases.every_pair import COUNT, LABELS, ROUNDS
from .regions import INSIDE, OUTSIDE, input_pairs
from .report import duration, print_headings, print_row
from .timing import NoSuchStates, best_times
from .workloads import flash, fluid_of, pair_label

REGIONS = (*INSIDE, *OUTSIDE)
PICTURE = Path(__file__).parents[1] / "docs" / "images" / "speed-map.png"


def _time_fluid(label: str, count: int) -> Any:
    """Nanoseconds per state by pair and region; NaN where there are no such states."""
    times = np.full((len(input_pairs()), len(REGIONS)), np.nan)
    for column, region in enumerate(REGIONS):
        for row, pair in enumerate(input_pairs()):
            try:
                times[row, column] = best_times([flash(label, pair, region, count=count)], ROUNDS)[0]
            except NoSuchStates:
                continue
    return times


def _draw_panel(axes: Any, label: str, times: Any, norm: LogNorm) -> Any:
    image = axes.imshow(times, norm=norm, cmap="YlOrRd", aspect="auto")
    for (row, column), time in np.ndenumerate(times):
        if np.isfinite(time):
            text = f"{time:.0f}" if time < 9999.5 else f"{time / 1000:.0f}k"
            color = "white" if norm(time) > 0.65 else "black"
            axes.text(column, row, text, ha="center", va="center", fontsize=8, color=color)
    axes.axvline(len(INSIDE) - 0.5, color="black", linewidth=1)
    axes.set_title(f"{label.partition(' ')[0]} ({fluid_of(label).model})")
    axes.set_xticks(range(len(REGIONS)), REGIONS, rotation=40, ha="right", rotation_mode="anchor")
    axes.set_yticks(range(len(times)), [pair_label(pair) for pair in input_pairs()])
    axes.tick_params(length=0, labelsize=9)
    return image


def draw(maps: dict[str, Any]) -> Figure:
    columns = min(3, len(maps))
    rows = math.ceil(len(maps) / columns)
    figure = Figure(figsize=(4.6 * columns + 1, 5.2 * rows), layout="constrained")
    norm = LogNorm(np.nanmin(list(maps.values())), np.nanmax(list(maps.values())))
    for index, (label, times) in enumerate(maps.items(), 1):
        image = _draw_panel(figure.add_subplot(rows, columns, index), label, times, norm)
    figure.colorbar(image, ax=figure.axes, shrink=0.6, aspect=40, label="ns per state, on one thread")
    figure.supxlabel("Right of the line: out of range. Blank: no such states.", fontsize=10)
    return figure


def _print_medians(maps: list[Any]) -> None:
    print_headings("Pair", *REGIONS)
    for pair, by_region in zip(input_pairs(), np.transpose(maps, (1, 2, 0)), strict=True):
        timed = [times[np.isfinite(times)] for times in by_region]
        print_row([pair_label(pair), *(duration(np.median(times)) if times.size else "" for times in timed)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("fluids", nargs="*", default=LABELS, help="a name, for its Helmholtz model, or 'NAME MODEL'")
    parser.add_argument("--picture", type=Path, help="by default the manual's, if the map is of the usual fluids")
    parser.add_argument("--states", type=int, default=COUNT, help="in each call")
    options = parser.parse_args()
    tk.set_num_threads(1)
    maps = {}
    for label in options.fluids:
        print(f"timing {label}", file=sys.stderr)
        maps[label] = _time_fluid(label, options.states)
    helmholtz = [times for label, times in maps.items() if fluid_of(label).model == "helmholtz"]
    _print_medians(helmholtz or list(maps.values()))
    if picture := options.picture or (PICTURE if options.fluids == LABELS else None):
        draw(maps).savefig(picture, dpi=100)
        print(f"drew {picture}", file=sys.stderr)


if __name__ == "__main__":
    main()
