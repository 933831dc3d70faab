"""The commands `co2-o2` and `expand`."""

import dataclasses
import math
from typing import Any

import click
import numpy as np

from .._api.tables import Table, si_columns, text_column
from .._api.tables.subject import datum_note, label_of
from .options import chosen_fluid, fluid_options
from .report import Report, as_list, report_options
from .values import assignments, check_size, read_value, read_values

_CO2_QUANTITIES = dict.fromkeys(("h", "h_liquid", "h_liquid_tabulated", "h_vapor"), "h_molar")
_CO2_QUANTITIES |= dict.fromkeys(("H_O2", "H_Kr", "H_Xe"), "p")
_CO2_DATUM = "Datum: h = 0 for saturated liquid CO2 at 233.2 K"
_STATION = ("pressure_ratio", "T", "p", "rho", "dh", "cp", "gamma", "a", "velocity", "mach", "area_ratio", "mass_flux")


@click.command("co2-o2")
@click.argument("words", nargs=-1, metavar="NAME=VALUES ...")
@report_options
def co2_o2(words: tuple[str, ...], report: Report) -> None:
    """CO2-O2-Kr-Xe equilibrium, as in: co2-o2 T=-20C p=30atm

    Give T or p with one more of T, p, x and y; or T, p and the feed's O2 fraction z for a flash. Lists make a grid.
    """
    from .. import co2_o2 as model

    texts = assignments(words, ("T", "p", "x", "y", "z"))
    axes = {name: read_values(name, text, report.unit_of) for name, text in texts.items()}
    if "".join(sorted(axes)) not in ("Tp", "Tx", "Ty", "px", "py", "Tpz"):
        raise click.UsageError("give T and p, or one of them with x or y, or T, p and z; as in T=-20C p=30atm")
    check_size(rows := math.prod(map(len, axes.values())))
    grid = zip(axes, np.meshgrid(*axes.values(), indexing="ij"), strict=True)
    inputs: dict[str, Any] = {name: values.item() if rows == 1 else values for name, values in grid}
    result = model.flash(**inputs) if "z" in axes else model.equilibrium(**inputs)
    values = {field.name: getattr(result, field.name) for field in dataclasses.fields(result) if field.name != "status"}
    table = Table("CO2-O2 (glass1976)", si_columns(inputs | values | inputs, _CO2_QUANTITIES), _notes=[_CO2_DATUM])
    report.write(table, as_list if rows == 1 else None)


@click.command()
@click.argument("gases", nargs=-1, metavar="FLUID | GAS=FRACTION ...")
@fluid_options
@click.option("--T0", "T0", required=True, metavar="VALUE", help="Temperature at rest.")
@click.option("--p0", "p0", required=True, metavar="VALUE", help="Pressure at rest.")
@click.option("--pressure-ratio", metavar="VALUES", help="Stations by p0/p.")
@click.option("--mach", metavar="VALUES", help="Stations by Mach number.")
@click.option("--area-ratio", metavar="VALUES", help="Stations by area over the throat's.")
@click.option("--subsonic", is_flag=True, help="Place the area ratios before the throat.")
@report_options
def expand(gases: tuple[str, ...], T0: str, p0: str, subsonic: bool, report: Report, **rest: Any) -> None:
    """Nozzle flow of one real fluid, or of ideal gases by mole fraction, as in:

    expand R13B1=0.5 argon=0.5 --T0 622K --p0 5bar --mach 1.5:3:0.5
    """
    from .. import expansion

    texts = {name: rest.pop(name) for name in ("pressure_ratio", "mach", "area_ratio")}
    stations: dict[str, Any] = {
        name: read_values(name, text, report.unit_of) for name, text in texts.items() if text is not None
    }
    if len(stations) > 1 or (subsonic and "area_ratio" not in stations):
        raise click.UsageError(
            "give only one of --pressure-ratio, --mach and --area-ratio; --subsonic goes with the last"
        )
    arguments: dict[str, Any] = {
        "T0": read_value("T0", T0, report.unit_of),
        "p0": read_value("p0", p0, report.unit_of),
        "supersonic": not subsonic,
    }
    if any("=" in word for word in gases):
        if any(rest.values()) or not all("=" in word for word in gases):
            raise click.UsageError(
                "a mixture takes a fraction for every gas, and none of the options that choose a real fluid"
            )
        gas: Any = {
            name: read_value("x", text, report.unit_of) for name, _, text in (word.partition("=") for word in gases)
        }
        function, title = expansion.frozen, f"Frozen expansion of {' '.join(gases)}"
    elif len(gases) > 1:
        raise click.UsageError("give one real fluid, or a mole fraction for each gas, as in R12=0.4 argon=0.6")
    else:
        gas = chosen_fluid(gases[0] if gases else None, **rest)
        function, title = expansion.real, f"Expansion of {label_of(gas)}"  # type: ignore[assignment]
    places: dict[str, Any] = {"chamber": function(gas, **arguments, pressure_ratio=1.0)}
    places |= {"throat": places["chamber"].throat, "condensation": places["chamber"].condensation}
    places = {label: place for label, place in places.items() if place is not None and place.status == 0}
    if stations:
        places["station"] = function(gas, **arguments, **stations)
    names = _STATION + ("Q",) * (function is not expansion.frozen)
    values = {name: np.concatenate([np.ravel(getattr(place, name)) for place in places.values()]) for name in names}
    values["area_ratio"][0] = np.nan  # infinite at rest
    labels = [label for label, place in places.items() for _ in np.ravel(place.T)]
    notes = [] if function is expansion.frozen else [datum_note(gas, report.unit_of)]
    report.write(Table(title, [text_column("place", labels), *si_columns(values)], _notes=notes))
