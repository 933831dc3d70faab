"""The function `pt_card`."""

from collections.abc import Iterable
from typing import Any

from .._base.units import ATMOSPHERE
from .catalog import as_fluid
from .fluid import Fluid
from .tables import Table
from .tables.card import card
from .tables.choice_of_units import Units, chosen_units


def pt_card(
    fluids: Fluid | str | Iterable[Fluid | str],
    *,
    T: Any = None,
    p: Any = None,
    by: str | None = None,
    units: Units = "si",
    atmosphere: Any = ATMOSPHERE,
) -> Table:
    """The pressure-temperature card of one refrigerant, or of several side by side.

    Parameters
    ----------
    fluids : str, Fluid, or a sequence of them
        The refrigerants.
    T, p : sequence of float, optional
        One of them: the rows, as temperatures in K or absolute pressures in Pa. The default is round values over the
        usual service range.
    by : {None, "T", "p"}
        Whether those default rows are temperatures (the default) or pressures.
    units : str or mapping
        The table's units: "si", "metric" (degC, kPa, kJ/kg), "ip" (degF, psia, Btu/lb), or a mapping such as
        {"system": "metric", "p": "barg"}. The arguments are always in SI units.
    atmosphere : float
        The pressure from which gauge pressures count, Pa.

    Returns
    -------
    Table
        A pure fluid has the column "p_sat" or "T_sat". A blend has "p_bubble" and "p_dew", or "T_bubble" and "T_dew",
        and its "glide". With several fluids, each column's name starts with the fluid's, as in "R410A p_dew".

    Examples
    --------
    >>> import thermo_kernels as tk
    >>> tk.pt_card("R134a", T=[273.15], units={"T": "degC", "p": "barg"})["p_sat"].round(2)
    array([1.91])
    """
    chosen = list(dict.fromkeys(map(as_fluid, [fluids] if isinstance(fluids, Fluid | str) else fluids)))
    if not chosen:
        raise ValueError("a card needs at least one fluid")
    unit_of = chosen_units(units, atmosphere)
    unit_of.show_differences_in_degF()
    return card(chosen, T, p, by, unit_of)._in_units(unit_of)
