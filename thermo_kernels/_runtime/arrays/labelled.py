"""`Fluid.props` on pandas, xarray and dask inputs. The results keep the labels, and stay lazy if the inputs are."""

import functools
import sys
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..._base.units import unit_of
from ..engine import dtype_of
from .foreign import PLAIN, aligned, in_SI, is_dask, is_pandas, is_xarray, without_attributes


def is_container(value: Any) -> bool:
    if type(value) in PLAIN:
        return False
    return is_xarray(value) or is_pandas(value) or is_dask(getattr(value, "magnitude", value))


def _with_positional_inputs(
    props: Callable[..., Any], names: Sequence[str], keywords: Sequence[str], *values: Any
) -> Any:
    """Call `props` as xarray and dask call a function: inputs by position, and a tuple only for several results."""
    results = props(names, **dict(zip(keywords, values, strict=True)))
    return results if len(names) > 1 else results[0]


def _with_name_and_unit(result: Any, name: str) -> Any:
    """Give an xarray result its own name and unit. A Variable cannot have a name."""
    result = without_attributes(result.rename(name) if hasattr(result, "rename") else result)
    if label := unit_of(name).label:
        result.attrs["units"] = label
    return result


def container_props(props: Callable[..., Any], names: Sequence[str], inputs: dict[str, Any]) -> list[Any]:
    """Take off the outermost kind of container, call `props` on what is inside, and put the container back on."""
    inputs = {name: in_SI(name, value) for name, value in inputs.items()}
    values, inner = list(inputs.values()), functools.partial(_with_positional_inputs, props, names, tuple(inputs))

    def with_names(results: Any) -> Any:
        return zip(names, results if len(names) > 1 else [results], strict=True)

    if any(map(is_xarray, values)):
        cores = [()] * len(names)
        results = sys.modules["xarray"].apply_ufunc(
            inner, *values, output_core_dims=cores, dask="allowed", keep_attrs="drop_conflicts"
        )
        return [_with_name_and_unit(result, name) for name, result in with_names(results)]
    if any(map(is_pandas, values)):
        template = next(filter(is_pandas, aligned(inputs).values()))
        if np.broadcast_shapes(*map(np.shape, values)) != template.shape:
            raise ValueError("the result would not have the shape of the pandas input; pass plain arrays for a grid")
        results = inner(*(value.to_numpy() if is_pandas(value) else value for value in values))
        if template.ndim == 1:
            return [type(template)(result, template.index, name=name) for name, result in with_names(results)]
        return [type(template)(result, *template.axes) for _, result in with_names(results)]
    dask = sys.modules["dask.array"]
    meta: tuple[Any, ...] = tuple(np.empty(0, dtype_of(name)) for name in names)
    signature = f"{','.join(['()'] * len(values))}->{','.join(['()'] * len(names))}"
    results = dask.apply_gufunc(inner, signature, *values, meta=meta if len(names) > 1 else meta[0], allow_rechunk=True)
    return [result for _, result in with_names(results)]
