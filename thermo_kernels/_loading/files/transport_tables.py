"""Reading the tables [viscosity], [conductivity] and [surface_tension] that go with a Helmholtz equation."""

import dataclasses
import functools
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..._models.helmholtz import Helmholtz
from ..._models.transport import critical, dense, gas, residual_entropy, series, single_fluids
from ..._models.transport.correlation import Conductivity, Densest, Part, Sum, Viscosity
from ..._models.transport.corresponding_states import CorrespondingStates, Guess
from ..._models.transport.entropy_curves import InMixtures
from ..._models.transport.formula import Formula
from ..model import Model
from .helmholtz_file import read_equation
from .section import Section
from .transport_formulas import read_formula

EQUATIONS = Path(__file__).parents[2] / "data" / "helmholtz"
FOLDER = EQUATIONS / "transport"

_FORMS: dict[str, type] = {
    "formula": Formula,
    "powers": series.Powers,
    "ratio": series.Ratio,
    "polynomial": gas.Polynomial,
    "chapman_enskog": gas.ChapmanEnskog,
    "collision_integral": gas.CollisionIntegral,
    "rainwater_friend": gas.RainwaterFriend,
    "eucken": gas.Eucken,
    "free_volume": dense.FreeVolume,
    "friction": dense.Friction,
    "entropy_scaling": dense.EntropyScaling,
    "entropy_viscosity": residual_entropy.EntropyViscosity,
    "entropy_conductivity": residual_entropy.EntropyConductivity,
    "chung": dense.Chung,
    "corresponding_states": CorrespondingStates,
    "olchowy_sengers": critical.OlchowySengers,
    "bhattacharjee_ferrell": critical.BhattacharjeeFerrell,
    "water": single_fluids.WaterDense,
    "helium_viscosity": single_fluids.HeliumViscosity,
    "helium_critical": single_fluids.HeliumCritical,
    "methane_vapour": single_fluids.MethaneVapour,
    "methane_critical": single_fluids.MethaneCritical,
}
REFERENCES = ("R134a", "n-Propane", "Nitrogen")


class Transport(NamedTuple):
    """The correlations that a file gives, with None for those that it lacks."""

    viscosity: Viscosity | None = None
    conductivity: Conductivity | None = None
    surface_tension: series.SurfaceTension | None = None
    caveats: tuple[str, ...] = ()

    def attached_to(self, model: Model) -> Model:
        mu, k, sigma, caveats = self
        return dataclasses.replace(
            model, viscosity=mu, conductivity=k, surface_tension=sigma, caveats=model.caveats + caveats
        )


def _built_in_file(path: Path) -> Section:
    return Section(tomllib.loads(path.read_text(encoding="utf-8")), str(path))


@functools.cache
def _reference(name: str, quantity: str) -> Sum:
    """The viscosity or conductivity of a built-in fluid that serves as the reference of corresponding states."""
    path = EQUATIONS / f"{name}.toml"
    return getattr(read_transport(_built_in_file(path), path), quantity)


def _read(form: Any, table: Section, quantity: str) -> Any:
    """Make an instance of the dataclass `form` from a table whose keys are its fields."""
    if form is Formula:
        return read_formula(table)
    values: dict[str, Any] = {}
    for field in dataclasses.fields(form):
        key = field.name
        if field.default is not dataclasses.MISSING and key not in table:
            continue
        if field.type is float:
            values[key] = table.number(key)
        elif field.type == series.Numbers:
            values[key] = tuple(table.numbers(key))
        elif field.type == tuple[series.Numbers, ...]:
            values[key] = table.rows(key)
        elif field.type == tuple[Guess, ...]:
            values[key] = tuple(_read(Guess, section, quantity) for section in table.sections(key))
        elif field.type is Sum:
            values[key] = _reference(table.text(key, choices=REFERENCES), quantity)
        else:
            values[key] = _read(field.type, table.section(key), quantity)
    return form(**values)


def _read_sum(file: Section, quantity: str) -> dict[str, Any]:
    """Read the parts and limits of a viscosity or conductivity, as the keyword arguments of its class."""
    table = file.section(quantity)

    def part(section: Section) -> Part:
        return _read(_FORMS[section.text("form", "formula", choices=_FORMS)], section, quantity)

    if "in_mixtures" in table:
        table.section("in_mixtures").text("source", "")
    optional = {"densest": Densest, "in_mixtures": InMixtures}
    return {
        "dilute_parts": tuple(map(part, table.sections("dilute"))),
        "dense_parts": tuple(map(part, table.sections("dense"))),
        "critical": part(table.section("critical")) if "critical" in table else None,
        **{key: _read(form, table.section(key), quantity) for key, form in optional.items() if key in table},
        **{key: table.positive(key) for key in ("coldest_gas", "coldest_liquid", "hottest") if key in table},
    }


def _read_transport(file: Section, equation: Helmholtz, molar_mass: float) -> Transport:
    mu = k = sigma = None
    if "viscosity" in file:
        mu = Viscosity(equation, molar_mass, **_read_sum(file, "viscosity"))
    if "conductivity" in file:
        k = Conductivity(equation, molar_mass, **_read_sum(file, "conductivity"), viscosity=mu)
    if "surface_tension" in file:
        sigma = _read(series.SurfaceTension, file.section("surface_tension"), "surface_tension")
    caveats: tuple[str, ...] = ()
    for table in (file.section(quantity) for quantity in Transport._fields[:3] if quantity in file):
        table.text("source", "")
        caveats += table.texts("caveats")
    return Transport(mu, k, sigma, caveats)


def built_in_transport(name: str, equation: Helmholtz, molar_mass: float) -> Transport:
    """The correlations of a built-in fluid, by the name of its file, on this equation. `molar_mass` is in kg/mol."""
    path = FOLDER / f"{name}.toml"
    return _read_transport(_built_in_file(path), equation, molar_mass) if path.exists() else Transport()


def _try_out(file: Section, quantity: str, correlation: Callable[..., Any], *state: float) -> None:
    """Evaluate a correlation once, so that a fault shows when the file is read and not when a kernel is compiled."""
    try:
        with np.errstate(all="ignore"):
            value = correlation(*map(np.float64, state))
    except RecursionError:
        raise file.error(
            quantity, "has a part that needs the dilute gas's value, and no dilute part to give it"
        ) from None
    except (ValueError, ArithmeticError, IndexError, TypeError) as error:
        reason = "its lists differ in length" if "zip()" in str(error) else error
        raise file.error(quantity, f"cannot be evaluated: {reason}") from None
    if not 0 < value < np.inf:
        raise file.error(quantity, f"must be positive, but is {value:g} at {state[0]:.6g} K")


def read_transport(file: Section, path: Path) -> Transport:
    """Read a fluid's transport correlations.

    A user's file holds them itself. A built-in fluid has them in a second file, so that they can change without a new
    fit of its saturation curves.
    """
    equation, molar_mass = read_equation(file), file.positive("molar_mass_g_mol") / 1000
    if path.parent.parent == EQUATIONS.parent:
        return built_in_transport(path.stem, equation, molar_mass)
    transport = _read_transport(file, equation, molar_mass)
    gas_state = (equation.T_reducing, 0.01 * equation.rho_reducing)
    boiling = (0.8 * equation.T_reducing,)
    for quantity, state in zip(Transport._fields, (gas_state, gas_state, boiling), strict=False):
        if correlation := getattr(transport, quantity):
            _try_out(file, quantity, correlation, *state)
    return transport
