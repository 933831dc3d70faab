"""The list of built-in coolants, as `tools.import_coolants` wrote it."""

import functools
import json
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

DATA_FILE = Path(__file__).parents[1] / "data" / "coolants" / "coolants.json"


@dataclass(frozen=True)
class CoolantInfo:
    """What `coolants` lists for one coolant.

    Attributes
    ----------
    code : str
        Its short name, which is also CoolProp's, such as "MEG".
    description : str
        What it is, in words.
    aliases : tuple of str
        Its plain names, such as "ethylene glycol".
    source : str
        The tables to which it was fitted.
    basis : {"mass", "volume", None}
        What its fraction means. It is None for an oil or a ready-mixed brine, which takes no fraction.
    fraction_min, fraction_max : float or None
        The range of the fraction of what is not water, from 0 to 1.
    T_min, T_max : float
        The range of its fit, K. A solution may freeze above T_min; see `Coolant.T_freeze`.

    Examples
    --------
    >>> import thermo_kernels as tk
    >>> [(info.basis, info.fraction_max) for info in tk.coolants() if info.code == "MEG"]
    [('mass', 0.6)]
    """

    code: str
    description: str
    aliases: tuple[str, ...]
    source: str
    basis: str | None
    fraction_min: float | None
    fraction_max: float | None
    T_min: float
    T_max: float


@functools.cache
def coolant_rows() -> dict[str, dict[str, Any]]:
    """All that the file holds of each coolant, by its code."""
    return {row["code"]: row for row in json.loads(DATA_FILE.read_text(encoding="utf-8"))}


@functools.cache
def coolant_info(code: str) -> CoolantInfo:
    row: dict[str, Any] = coolant_rows()[code] | {"aliases": tuple(coolant_rows()[code]["aliases"])}
    return CoolantInfo(*(row[field.name] for field in fields(CoolantInfo)))
