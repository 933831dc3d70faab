"""Each source's own tables, regenerated on its grid, in its units and to its digits."""

from dataclasses import replace

from ..._api.fluid import Fluid
from ..._api.tables import Table
from ..._api.tables.subject import datum_note
from ..._base.units import ChosenUnits
from ..report import Arrangement
from . import chari, dupont, milora, talcott

# A source's first table is its default.
_TABLES = {
    "milora1977": {"superheat": milora.superheat, "saturation by T": milora.saturation},
    "chari1960": {
        "superheat": chari.superheat,
        "saturation by T": chari.saturation_by_T,
        "saturation by p": chari.saturation_by_p,
    },
    "dupont2004": {"superheat": dupont.superheat, "saturation by T": dupont.saturation},
    "talcott1977": {"isentrope": talcott.isentropes},
}
SUPERHEAT_PAGES: dict[str, Arrangement] = {
    "milora1977": milora.superheat_pages,
    "chari1960": chari.superheat_pages,
    "dupont2004": dupont.superheat_pages,
}


def published_table(fluid: Fluid, kind: str | None) -> Table:
    if fluid.model not in _TABLES:
        raise ValueError(f"--published is for the historical models; {fluid.name} ({fluid.model}) has no such tables")
    tables = _TABLES[fluid.model]
    if kind is not None and kind not in tables:
        raise ValueError(f"{fluid.model} prints no table of {kind}, only {' and '.join(tables)}; leave out --published")
    table = tables[kind or next(iter(tables))](fluid)
    units = ChosenUnits("ip" if "Btu/lb" in table.units.values() else "metric", {})
    return replace(table, _notes=[f"Model: {fluid.model}", datum_note(fluid, units)])
