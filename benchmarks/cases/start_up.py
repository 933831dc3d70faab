"""What a new process pays before it runs at full speed."""

import compileall
import functools
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from functools import partial
from pathlib import Path

import numpy as np

import thermo_kernels as tk

from ..regions import pair_inputs
from ..timing import Comparison, Work, sides
from ..workloads import COUNT, flash, fluid_of, pair_label, per_fluid, usual_outputs

# A fixed text that every release can run, so that the times of revisions can be compared.
STATE_GRID_AND_BLEND = """
import numpy as np
import thermo_kernels as tk

r22 = tk.fluid("R22", model="helmholtz")
print(r22.datum)
print(r22.state(p=1e6, h=4.5e5))
v, h, mu = r22.props(("v", "h", "mu"), T=np.linspace(350, 450, 1000)[:, None], p=np.geomspace(1e4, 2e6, 1000))
print(tk.fluid("R454B").state(p=1e6, Q=0.5).T_dew)
"""
FIRST_ANSWERS = {
    "scalar": "import thermo_kernels as tk; tk.fluid('ammonia').props('h', T=350.0, p=1e6)",
    "array": "import thermo_kernels as tk; tk.fluid('ammonia').props('h', T=[350.0, 360.0], p=1e6)",
    "R134a (p,h)": "import thermo_kernels as tk; tk.fluid('R134a').props('T', p=1e6, h=4.5e5)",
    "a state, a grid and a blend": STATE_GRID_AND_BLEND,
}
# Nitrogen loads the solvers, so that the clock sees only what the second fluid adds.
SECOND_FLUID = """
import sys, time, thermo_kernels as tk
for name in sys.argv[1:]:
    start = time.perf_counter_ns()
    tk.fluid(name, "helmholtz").props("h", T=[400.0, 410.0], p=1e5)
print(time.perf_counter_ns() - start)
"""
MIXTURE = """
import sys, thermo_kernels as tk
model, *names = sys.argv[1:]
z = [1.001 - 0.001 * len(names)] + [0.001] * (len(names) - 1)
tk.mixture(names, model).props("rho", T=300.0, p=5e6, mole_fractions=z)
"""
_TEN_COMPONENTS = "methane nitrogen CO2 ethane propane isobutane n-butane isopentane n-pentane n-hexane"
# The call on two states loads the fluid and its kernels, which other rows time.
FRESH_STATES = """
import sys, time, numpy as np, thermo_kernels as tk
tk.set_num_threads(1)
fluid, inputs, names = tk.fluid(sys.argv[1], "helmholtz"), dict(np.load(sys.argv[2])), tuple(sys.argv[3:])
fluid.props(names, **{name: values[:2] for name, values in inputs.items()})
out = tuple(np.ones_like(inputs["p"]) for _ in names)
start = time.perf_counter_ns()
fluid.props(names, **inputs, out=out, errors="raise")
print(time.perf_counter_ns() - start)
"""


def python(*arguments: str, cache: str | None = None, folder: str | Path = Path(tk.__file__).parents[1]) -> str:
    """Run beside a package: by default the one that this process has imported, which may be another revision's."""
    environment = os.environ | ({"NUMBA_CACHE_DIR": cache} if cache else {})
    return subprocess.check_output([sys.executable, *arguments], cwd=folder, env=environment, text=True)


def _whole_process(*arguments: str, cold: bool = False, **where: str) -> Work:
    def call() -> None:
        with tempfile.TemporaryDirectory() as empty:
            python(*arguments, cache=empty if cold else None, **where)

    return Work(call)


@functools.cache
def _installed_wheel() -> tempfile.TemporaryDirectory[str]:
    """A new wheel, unpacked as pip would do it. Building it takes a few minutes."""
    site = tempfile.TemporaryDirectory()
    python("-m", "tools.build_wheel", site.name)
    with zipfile.ZipFile(next(Path(site.name).glob("*.whl"))) as wheel:
        wheel.extractall(site.name)
    compileall.compile_dir(site.name, quiet=1)
    return site


def _from_the_wheel(*arguments: str) -> Work:
    return _whole_process(*arguments, cold=True, folder=_installed_wheel().name)


@functools.cache
def cache_of_solvers() -> tempfile.TemporaryDirectory[str]:
    cache = tempfile.TemporaryDirectory()
    python("-c", SECOND_FLUID, "nitrogen", cache=cache.name)
    return cache


def _second_fluid(name: str, used_before: bool) -> Work:
    solvers, run = cache_of_solvers().name, partial(python, "-c", SECOND_FLUID, "nitrogen", name)

    def never_used() -> int:
        with tempfile.TemporaryDirectory() as cache:
            shutil.copytree(solvers, cache, dirs_exist_ok=True)
            return int(run(cache=cache))

    if not used_before:
        return Work(never_used, times_itself=True)
    kept = tempfile.TemporaryDirectory()
    shutil.copytree(solvers, kept.name, dirs_exist_ok=True)
    run(cache=kept.name)
    return Work(lambda: int(run(cache=kept.name)), times_itself=True)


def _new_mixture(model: str) -> Work:
    solvers = tempfile.TemporaryDirectory()
    python("-c", MIXTURE, model, "argon", "oxygen", cache=solvers.name)

    def call() -> None:
        with tempfile.TemporaryDirectory() as cache:
            shutil.copytree(solvers.name, cache, dirs_exist_ok=True)
            python("-c", MIXTURE, model, *_TEN_COMPONENTS.split(), cache=cache)

    return Work(call)


def _fresh_states(label: str, pair: str, region: str) -> Work:
    inputs = pair_inputs(fluid_of(label), tuple(pair), region, COUNT)

    def call() -> int:
        with tempfile.TemporaryDirectory() as folder:
            np.savez(path := os.path.join(folder, "inputs.npz"), **inputs)
            return int(python("-c", FRESH_STATES, label, path, *usual_outputs(pair)))

    return Work(call, COUNT, times_itself=True)


IMPORT_COOLPROP = partial(_whole_process, "-c", "import CoolProp.CoolProp")
_STARTS = {kind: ("-c", code) for kind, code in FIRST_ANSWERS.items()}
_STARTS["table ammonia"] = ("-m", "thermo_kernels", "table", "ammonia")
COMPARISONS = [
    *(
        Comparison(
            f"start-up of ten new components in {model}, solvers cached : import CoolProp",
            sides(partial(_new_mixture, model), IMPORT_COOLPROP),
            rounds=2,
        )
        for model in ("mixture", "gerg2008")
    ),
    *(
        Comparison(
            f"start-up {cache} cache, {kind} : import CoolProp",
            sides(partial(_whole_process, *arguments, cold=cache == "cold"), IMPORT_COOLPROP),
            rounds=1 if cache == "cold" else 2,
        )
        for cache in ("warm", "cold")
        for kind, arguments in _STARTS.items()
    ),
    *(
        Comparison(
            f"start-up from the wheel, {kind} : import CoolProp",
            sides(partial(_from_the_wheel, *arguments), IMPORT_COOLPROP),
            option="wheel",
            rounds=3,
        )
        for kind, arguments in _STARTS.items()
    ),
    *(
        row
        for when, used_before in (("never used", False), ("in a later process", True))
        for row in per_fluid(
            f"start-up of a fluid {{}} {when}, solvers cached",
            partial(_second_fluid, used_before=used_before),
            labels=("R134a", "water"),  # among the shortest equations, and the longest
            rounds=2,
        )
    ),
    *(
        row
        for pair, region in (("Tp", "vapour"), ("ph", "vapour"), ("ph", "supercritical"))
        for row in per_fluid(
            f"first call on fresh states {pair_label(pair)} {{}} {region} : a repeated call",
            partial(_fresh_states, pair=pair, region=region),
            partial(flash, pair=pair, region=region),
            labels=("R134a", "CO2"),
            rounds=2,
        )
    ),
]
