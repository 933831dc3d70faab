"""Recognising the objects of pandas, xarray, dask and pint, and making them safe to treat as plain SI arrays."""

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..._base.units import parse_unit, unit_of

PLAIN = {float, int, np.ndarray}
_DIFFERENCES = ("superheat", "subcooling")  # temperature differences, which take no offset when converted


def is_a(value: Any, module: str, *classes: str) -> bool:
    """Like `isinstance`, but imports nothing. If the module is not loaded, the value cannot be of its classes."""
    loaded = sys.modules.get(module)
    return loaded is not None and isinstance(value, tuple(getattr(loaded, name, ()) for name in classes))


def is_xarray(value: Any) -> bool:
    return is_a(value, "xarray", "DataArray", "Variable")


def is_pandas(value: Any) -> bool:
    return is_a(value, "pandas", "Series", "DataFrame")


def is_dask(value: Any) -> bool:
    return is_a(value, "dask.array", "Array")


def without_attributes(value: Any) -> Any:
    """A shallow copy of an xarray object with no attributes of its own. Its coordinates keep theirs."""
    bare = value.copy(deep=False)
    bare.attrs = {}
    return bare


def _is_quantity(value: Any) -> bool:
    """Whether it is a pint quantity."""
    return hasattr(type(value), "m_as")


def in_SI(name: str, value: Any) -> Any:
    """The value in its own container, with any unit that it carries converted to SI and removed."""
    if type(value) in PLAIN:
        return value
    if _is_quantity(value):
        label = "delta_degC" if name in _DIFFERENCES else unit_of(name).label
        return value.m_as(label.replace("m3", "m**3").replace(" ", "*") or "dimensionless")
    if isinstance(value, list | tuple):
        plain = set(map(type, value)) <= {float, int}
        return value if plain else [in_SI(name, item) for item in value]
    if is_xarray(value):
        if is_a(value, "xarray", "IndexVariable"):
            value = value.to_base_variable()
        if _is_quantity(value.data):
            return without_attributes(value.copy(data=in_SI(name, value.data)))
        if "units" in value.attrs:
            unit = parse_unit("T" if name in _DIFFERENCES else name, str(value.attrs["units"]))
            return without_attributes(value * unit.scale if name in _DIFFERENCES else unit.to_SI(value))
    elif is_pandas(value):
        if hasattr(getattr(value, "array", None), "quantity"):  # a pint-pandas column
            return type(value)(in_SI(name, value.array.quantity), value.index)
        kinds = {dtype.kind for dtype in np.atleast_1d(value.dtypes)}
        return value.astype(float) if kinds <= set("fiu") else value
    elif hasattr(value, "to_value") or hasattr(type(value), "in_mks"):  # astropy and unyt
        raise TypeError(f"{name} carries a unit that would be lost; pass a pint quantity, or its magnitude in SI units")
    return value


def aligned(values: Mapping[str, Any]) -> dict[str, Any]:
    """Make a position mean the same in every labelled input.

    xarray inputs are broadcast by the names of their dimensions, and pandas inputs must have equal indexes.
    """
    labelled = {name: value for name, value in values.items() if is_pandas(value)}
    for (name, one), (other_name, other) in zip(labelled.items(), list(labelled.items())[1:], strict=False):
        if one.ndim != other.ndim or not all(x.equals(y) for x, y in zip(one.axes, other.axes, strict=True)):
            raise ValueError(f"{name} and {other_name} have different indexes; align them first, or pass plain arrays")
    named = {name: value for name, value in values.items() if is_xarray(value)}
    if len(named) < 2:
        return dict(values)
    xarray = sys.modules["xarray"]
    named = {
        name: xarray.DataArray(value) if is_a(value, "xarray", "Variable") else value for name, value in named.items()
    }
    return {
        **values,
        **dict(zip(named, xarray.broadcast(*xarray.align(*named.values(), join="exact", copy=False)), strict=True)),
    }
