"""True mixtures on shuffled liquid, wet and vapour states, against CoolProp's mixture and its pseudo-pure equation."""

import shutil
import tempfile
from functools import partial

import numpy as np

import thermo_kernels as tk

from ..peers import coolprop
from ..timing import Comparison, Work, sides
from ..workloads import COUNT, ours, pair_label, per_fluid
from .start_up import IMPORT_COOLPROP, cache_of_solvers, python

BLENDS = ("R410A", "R407C", "R454B", "R448A")
PSEUDO_PURE = ("R410A", "R407C")
FIRST_ANSWERS = {"R454B": "tk.fluid('R454B')", "R448A": "tk.fluid('R448A')"}
FIRST_ANSWERS["a new recipe"] = "tk.blend({'R32': 0.3, 'R125': 0.2, 'R1234yf': 0.5})"


def _states(fluid: tk.Fluid, count: int) -> dict[str, np.ndarray]:
    """From 1 to 20 bar: a third each with 2-100 K of superheat, 2-40 K of subcooling, and any Q."""
    rng = np.random.default_rng(1)
    p, which = 1e5 * 20 ** rng.random(count), rng.permutation(np.arange(count) % 3)
    wet = fluid.state(p=p, Q=rng.random(count))
    T = np.where(which, wet.T_bubble - rng.uniform(2, 40, count), wet.T_dew + rng.uniform(2, 100, count))
    dry = fluid.state(T=np.maximum(T, fluid.T_min + 3), p=p)
    return {name: np.where(which == 2, getattr(wet, name), getattr(dry, name)) for name in "phs"}


def _flash(name: str, pair: str) -> Work:
    fluid = tk.fluid(name, "mixture")
    return ours(fluid, _states(fluid, COUNT), pair, ("T",))


def _update_loop(name: str, pair: str, model: str) -> Work:
    """With its phase envelope built, which is the fastest call that answers wet states; an imposed phase does not."""
    from thermo_kernels._api.catalog import on_own_datum

    CP, states = coolprop(), _states(on_own_datum(tk.fluid(name, model)), 60 if model == "mixture" else 600)
    state = CP.AbstractState("HEOS", f"{name}.mix" if model == "mixture" else name)
    if model == "mixture":
        state.build_phase_envelope("")
    kind, names = (CP.HmassP_INPUTS, "hp") if pair == "ph" else (CP.PSmass_INPUTS, "ps")
    inputs = list(zip(*(states[key].tolist() for key in names), strict=True))

    def call() -> None:
        for a, b in inputs:
            try:
                state.update(kind, a, b)
                state.T()
            except ValueError:  # a failure counts as an answer
                pass

    return Work(call, len(inputs))


def _first_answer(fluid: str) -> Work:
    """A whole process, whose cache holds the solvers of another mixture, and nothing of this one."""
    script, solvers = (
        "import thermo_kernels as tk; {}.props('T', p=[1e6] * 3, h=[2e5, 3e5, 5e5])",
        cache_of_solvers().name,
    )
    python("-c", script.format("tk.fluid('R507A')"), cache=solvers)
    if "blend" in fluid:  # a new recipe tries the direct flash first
        python("-c", script.format("tk.blend({'R134a': 0.5, 'R152a': 0.5})"), cache=solvers)

    def call() -> None:
        with tempfile.TemporaryDirectory() as cache:
            shutil.copytree(solvers, cache, dirs_exist_ok=True)
            python("-c", script.format(fluid), cache=cache)

    return Work(call)


COMPARISONS = [
    *(
        row
        for model, names, peer in (("mixture", BLENDS, "its mixture"), ("pseudo-pure", PSEUDO_PURE, "its pseudo-pure"))
        for pair in ("ph", "ps")
        for row in per_fluid(
            f"blend {pair_label(pair)} {{}} shuffled : HEOS update loop, {peer}",
            partial(_flash, pair=pair),
            partial(_update_loop, pair=pair, model=model),
            labels=names,
            rounds=5,
        )
    ),
    *(
        Comparison(
            f"blend first answer, {label}, solvers cached : import CoolProp",
            sides(partial(_first_answer, fluid), IMPORT_COOLPROP),
            rounds=2,
        )
        for label, fluid in FIRST_ANSWERS.items()
    ),
]
