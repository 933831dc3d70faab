"""The fluids that are timed, and the fastest ways to ask this library for their states."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

import thermo_kernels as tk

from .regions import OUTSIDE, States, pair_inputs, superheat_axes
from .timing import Comparison, Work, sides

MILLION = 1_000_000
COUNT = 100_000
HELMHOLTZ = ("R134a", "R32", "ammonia", "CO2", "water")
HISTORICAL = ("R22 talcott1977", "R14 chari1960", "R508B dupont2004", "ammonia milora1977", "isobutane milora1977")
"""The two sets of fluids over which a summary takes its median."""
_LONGEST_CALL = 30e6  # ns


def fluid_of(label: str) -> tk.Fluid:
    """A label is a name, which means its Helmholtz model, or a name and a model."""
    name, _, model = label.partition(" ")
    return tk.fluid(name, model or "helmholtz")


def pair_label(pair: Sequence[str]) -> str:
    return f"({','.join(pair)})"


def usual_outputs(pair: Sequence[str]) -> tuple[str, ...]:
    return ("rho", "h", "s") if set(pair) == {"T", "p"} else ("p",) if "T" in pair else ("T",)


def ours(
    fluid: tk.Fluid,
    states: States,
    pair: Sequence[str],
    outputs: tuple[str, ...],
    threads: int = 1,
    errors: Any = "raise",
) -> Work:
    inputs = {name: states[name] for name in pair}
    shape = np.broadcast(*inputs.values()).shape
    out = tuple(np.zeros(shape) for _ in outputs)
    call = partial(fluid.props, outputs, **inputs, out=out, errors=errors)

    def threaded() -> None:
        tk.set_num_threads(threads)
        call()
        tk.set_num_threads(1)

    return Work(call if threads == 1 else threaded, out[0].size)


def flash(label: str, pair: Sequence[str], region: str, outputs: tuple[str, ...] = (), count: int = COUNT) -> Work:
    """One array call on random states of a region."""
    fluid, outputs = fluid_of(label), outputs or usual_outputs(pair)
    inputs = pair_inputs(fluid, tuple(pair), region, count)
    if region not in OUTSIDE:
        return ours(fluid, inputs, pair, outputs)

    def first(size: int) -> Work:
        return ours(fluid, {name: values[:size] for name, values in inputs.items()}, pair, outputs, errors="nan")

    # A refusal by search can take a thousand times as long as an answer, and then the first few states must do.
    pilot = first(200)
    return first(max(200, int(_LONGEST_CALL / min(pilot.nanoseconds(), pilot.nanoseconds()))))


def grid(label: str, T_axis: int) -> Work:
    axes = superheat_axes(fluid_of(label), 500)
    T, p = (axes["T"][:, None], axes["p"]) if T_axis == 0 else (axes["T"], axes["p"][:, None])
    return ours(fluid_of(label), {"T": T, "p": p}, "Tp", usual_outputs("Tp"))


def per_fluid(
    name: str, *builders: Callable[[str], Work], labels: Sequence[str] = HELMHOLTZ, **options: Any
) -> list[Comparison]:
    """A row for each fluid, whose label fills the braces in `name` and is passed to the builder of each side."""
    summarised = [label for group in (HELMHOLTZ, HISTORICAL) if set(group) <= set(labels) for label in group]
    return [
        Comparison(
            name.format(label),
            sides(*(partial(build, label) for build in builders)),
            family=name.format("historical" if label in HISTORICAL else "reference") if label in summarised else None,
            **options,
        )
        for label in labels
    ]
