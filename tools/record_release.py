"""Record what a release offers and stores, as fixtures that every later release is tested against.

python -m tools.record_release tests/promises/REVISION        (with that revision installed, or first on the path)
"""

import contextlib
import enum
import importlib
import inspect
import json
import pickle
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click
import numba
import numpy as np

import thermo_kernels as tk
from thermo_kernels import co2_o2, cycles, expansion, jit
from thermo_kernels._api.names import find
from thermo_kernels._cli import cli

MODULES = (
    *("", ".jit", ".cycles", ".expansion", ".co2_o2", ".ideal_gas", ".plots"),
    *(".compat", ".compat.tespy", ".compat.CoolProp"),
)
BLENDS = ("R410A", "R407C", "R508B", "R454B")
"""The true mixtures whose values are recorded. Each of the others would add a fit to the tests."""
FLUID_FILES = (
    *("talcott1977/R12", "dupont2004/R508B", "milora1977/ammonia", "talcott1977/R116"),
    *("helmholtz/CarbonDioxide", "helmholtz/Water", "helmholtz/R32", "helmholtz/R13", "pseudo-pure/R407C"),
)
PROPERTIES = ("T", "p", "v", "h", "s", "u", "Q", "Z", "cp", "cv", "a", "phase", "status")
SPREADSHEET = "site,T [°C],Pressure (bar)\nA,50,2.5\nB,n/a,3\nC,-20,9\n"
COMMANDS = (
    "fluids --format csv",
    "state R134a T=350 p=1e6 --format csv",
    "state R12 T=80C p=10bar --units metric --format csv",
    "table R22 --T=-40:100:20C --p 1,5bar --units metric --format csv",
    "table R134a --format csv",
    "table R508B --saturation --units ip --format csv",
    "table R12 --s 0.7,0.8kJ/kgK --T 300:400:20 --format csv",
    "table ammonia --published --saturation --format csv",
    "co2-o2 T=-20C p=25:40:5atm --format csv",
    "expand R13B1=0.5 argon=0.5 --T0 622K --p0 5bar --mach 1.5:3:0.5 --format csv",
    "eval - --fluid R22 --props h,s,phase --units metric",
    "state R134a p=10bar h=450kJ/kg --props T,superheat,cp,drho/dp|h --units metric --format csv",
    "state R32:68.9%,R1234yf:31.1% p=10bar Q=0.5 --format csv",
    "table R407C --saturation --T=-20:40:20C --units metric --format csv",
    "table R134a --T 20:60:20C --p 1,2bar --units ip --output-unit p=psig --format csv",
    "cycle R134a T_evap=-10C T_cond=40C superheat=5 subcooling=3 eta_s=0.75 --units metric --format csv",
    "cycle water p_high=60,80bar T_high=480C T_cond=40C eta_turbine=0.85 --format csv",
)


def parameters(function: Callable[..., Any]) -> list[list[str]]:
    """Name, kind and default of each."""
    found = inspect.signature(getattr(function, "py_func", function)).parameters.values()
    return [[p.name, p.kind.name, "" if p.default is p.empty else repr(p.default)] for p in found]


def _members(kind: type) -> dict[str, Any]:
    if issubclass(kind, enum.Enum):
        return {"values": {member.name: member.value for member in kind}}
    names = {*dir(kind), *getattr(kind, "__dataclass_fields__", ())} - {*dir(tuple), *dir(Exception)}
    members = {name: getattr(kind, name, None) for name in sorted(names) if not name.startswith("_")}
    return {
        "bases": [base.__name__ for base in kind.__mro__[1:] if base.__module__ == "builtins"],
        "fields": list(getattr(kind, "_fields", ())),
        "members": {name: parameters(x) if inspect.isfunction(x) else None for name, x in members.items()},
    }


def public_callables() -> dict[str, Any]:
    """Every public function and class, by its full name."""
    found = {}
    for suffix in MODULES:
        module = importlib.import_module(f"thermo_kernels{suffix}")
        for name in getattr(module, "__all__", None) or dir(module):
            if not name.startswith("_") and callable(value := getattr(module, name)) and value is not Any:
                found[f"{module.__name__}.{name}"] = value
    return found


def pickled_callables() -> bytes:
    """The pickle of a dictionary that holds a pickle of each public function and class that has one."""
    pickles = {}
    for name, value in public_callables().items():
        with contextlib.suppress(AttributeError, pickle.PicklingError):  # a local function
            pickles[name] = pickle.dumps(value)
    stored = pickle.dumps(pickles)
    # Numba stores a function's code with the path of its source. A path of equal length keeps the pickle valid.
    for folder in (sysconfig.get_path("purelib"), str(Path(tk.__file__).parents[1])):
        stored = stored.replace(folder.encode(), b"." * len(folder.encode()))
    return stored


def interface() -> dict[str, Any]:
    names = {
        name: _members(value) if isinstance(value, type) else parameters(value)
        for name, value in public_callables().items()
    }
    commands: dict[str, click.Command] = cli.commands
    flags = {name: sorted(o for p in x.params for o in p.opts if o.startswith("-")) for name, x in commands.items()}
    return {"names": names, "flags": flags}


def name_and_model(alias: str) -> list[str]:
    """What `tk.fluid(alias)` gives. A blend outside BLENDS is only looked up, since loading it would fit it."""
    listed = find(alias, None)
    found = listed if listed.model == "mixture" and listed.name not in BLENDS else tk.fluid(alias)
    return [found.name, found.model]


def default_models() -> dict[str, list[str]]:
    return {alias: name_and_model(alias) for info in tk.fluids() for alias in (info.name, *info.aliases)}


def sample_values(fluid: tk.Fluid) -> np.ndarray[Any, Any]:
    """PROPERTIES of vapour, liquid, wet, hot and out-of-range states."""
    T_wet = fluid.T_min + np.array([0.3, 0.6]) * (fluid.T_critical - fluid.T_min)
    p_wet = fluid.props("p", T=T_wet, Q=1.0)
    T = np.r_[T_wet, T_wet, (fluid.T_critical + fluid.T_max) / 2, 1.6 * fluid.T_max]
    p = np.r_[0.6 * p_wet, 1.5 * p_wet + 1e5, min(1.2 * fluid.p_critical, fluid.p_max / 2), 1e5]
    return np.c_[fluid.props(PROPERTIES, T=T, p=p, errors="nan"), fluid.props(PROPERTIES, T=T_wet, Q=[0.2, 0.9])]


def sample_transport(fluid: tk.Fluid) -> np.ndarray[Any, Any]:
    """mu, k and sigma of the saturated liquid and vapour."""
    return np.array(fluid.props(("mu", "k", "sigma"), T=0.8 * fluid.T_critical, Q=[0.0, 1.0]))


def run(command: str) -> str:
    line = [sys.executable, "-m", "thermo_kernels", *command.split()]
    return subprocess.run(line, input=SPREADSHEET, capture_output=True, encoding="utf-8", check=True).stdout


def stored_objects(folder: Path) -> dict[str, bytes]:
    r22, r134a = tk.fluid("R22", reference="IIR"), tk.fluid("R134a")
    objects = {
        "fluid": r22,
        "info": tk.fluids()[0],
        "state": r134a.state(T=350.0, p=1e6),
        "bad_state": r134a.state(T=1.0, p=1e6, errors="nan"),
        "states": r22.state(p=np.ma.MaskedArray([1e5, 1e6, 2e6], [0, 1, 0]), h=[[2.5e5], [4.5e5]]),
        "superheat_table": r134a.superheat_table(T=[300, 350], p=[1e5, 2e6]),
        "saturation_table": tk.fluid("R508B").saturation_table(T=[200, 250]),
        "codes": (tk.Phase.LIQUID, tk.Status.SOLID),
        "error": tk.StateError("no such state", tk.Status.T_TOO_LOW),
        "classes": [getattr(tk, name) for name in tk.__all__],
        "ufunc": r134a.ufuncs.enthalpy,
        "ufuncs": r134a.ufuncs,
        "handle": r134a.handle,
        "handle_type": numba.typeof(r134a.handle),
        "jit_state": jit.state_Tp(r134a.handle, 350.0, 1e6),
        "cycle": cycles.vapor_compression(r134a, T_evap=263.15, T_cond=313.15),
        "expansion": expansion.real(r134a, T0=400.0, p0=1e6, pressure_ratio=2.0),
        "equilibrium": co2_o2.equilibrium(T=253.2, p=3e6),
        "blend": tk.fluid("R407C"),
        "recipe": tk.blend({"R32": 0.689, "R1234yf": 0.311}),
        "wet_blend_state": tk.fluid("R407C").state(p=1e6, Q=0.5),
        "extrapolated_fluid": tk.fluid("R134a", extrapolate=True),
    }
    from_files = {
        "fluid_from_file": tk.load_fluid(folder / "R12.toml", "NBP"),
        "helmholtz_fluid_from_file": tk.load_fluid(folder / "CarbonDioxide.toml"),
    }
    # These hold their file's path. Protocol 0 is text, in which it can be made relative.
    prefix = f"{folder.absolute()}/".encode()
    relative = {name: pickle.dumps(value, 0).replace(prefix, b"") for name, value in from_files.items()}
    return relative | {name: pickle.dumps(value) for name, value in objects.items()}


def copy_fluid_files(folder: Path) -> list[Path]:
    """Copy FLUID_FILES as a user would, with their transport tables pasted in. Returns the copies that have any."""
    data, with_transport = Path(tk.__file__).parent / "data", []
    for name in FLUID_FILES:
        for path in data.glob(f"{name}.*"):
            shutil.copy(path, folder)
        copy = folder / f"{Path(name).name}.toml"
        if copy.with_suffix(".npz").exists():
            tables = (data / "helmholtz" / "transport" / copy.name).read_text(encoding="utf-8")
            copy.write_text(copy.read_text(encoding="utf-8").replace("[range]", f"{tables}\n[range]"), encoding="utf-8")
            with_transport.append(copy)
    return with_transport


def main(folder: Path) -> None:
    (folder / "pickles").mkdir(parents=True, exist_ok=True)
    with_transport = copy_fluid_files(folder)
    np.savez(folder / "transport.npz", **{path.name: sample_transport(tk.load_fluid(path)) for path in with_transport})
    (folder / "interface.json").write_text(
        json.dumps(interface() | {"aliases": default_models()}, ensure_ascii=False) + "\n", encoding="utf-8"
    )
    (folder / "output.json").write_text(json.dumps({line: run(line) for line in COMMANDS}, indent=0) + "\n")
    sampled = [info for info in tk.fluids() if info.model != "mixture" or info.name in BLENDS]
    values = {f"{info.name} {info.model}": sample_values(tk.fluid(info.name, info.model)) for info in sampled}
    np.savez_compressed(folder / "values.npz", **values)
    for name, pickled in (stored_objects(folder) | {"callables": pickled_callables()}).items():
        (folder / "pickles" / f"{name}.pickle").write_bytes(pickled)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
