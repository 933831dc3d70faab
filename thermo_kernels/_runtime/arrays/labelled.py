"""`Fluid.props` on containers whose labels, or laziness, the results keep."""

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


def _by_position(props: Callable[..., Any], names: Sequence[str], keywords: Sequence[str], *values: Any) -> Any:
    results = props(names, **dict(zip(keywords, values, strict=True)))
    return results if len(names) > 1 else results[0]


def _described(result: Any, name: str) -> Any:
    """An xarray result with its own name and unit. A Variable has no name."""
    result = without_attributes(result.rename(name) if hasattr(result, "rename") else result)
    if label := unit_of(name).label:
        result.attrs["units"] = label
    return result


def container_props(props: Callable[..., Any], names: Sequence[str], inputs: dict[str, Any]) -> list[Any]:
    """Take off the outermost kind of container, call `props` on what is inside, and put the container back on."""
    inputs = {name: in_SI(name, value) for name, value in inputs.items()}
    values, inner = list(inputs.values()), functools.partial(_by_position, props, names, tuple(inputs))

    def each(results: Any) -> Any:
        return zip(names, results if len(names) > 1 else [results], strict=True)

    if any(map(is_xarray, values)):
        cores = [()] * len(names)
        results = sys.modules["xarray"].apply_ufunc(
            inner, *values, output_core_dims=cores, dask="allowed", keep_attrs="drop_conflicts"
        )
        return [_described(result, name) for name, result in each(results)]
    if any(map(is_pandas, values)):
        model = next(filter(is_pandas, aligned(inputs).values()))
        if np.broadcast_shapes(*map(np.shape, values)) != model.shape:
            raise ValueError("the result would not have the shape of the pandas input; pass plain arrays for a grid")
        results = inner(*(value.to_numpy() if is_pandas(value) else value for value in values))
        if model.ndim == 1:
            return [type(model)(result, model.index, name=name) for name, result in each(results)]
        return [type(model)(result, *model.axes) for _, result in each(results)]
    dask = sys.modules["dask.array"]
    meta: tuple[Any, ...] = tuple(np.empty(0, dtype_of(name)) for name in names)
    signature = f"(),()->{','.join(['()'] * len(names))}"
    results = dask.apply_gufunc(inner, signature, *values, meta=meta if len(names) > 1 else meta[0], allow_rechunk=True)
    return [result for _, result in each(results)]
