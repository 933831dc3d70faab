"""Turning whatever the caller passes into plain float arrays, and handing those to the kernels.

`labelled` takes pandas, xarray and dask containers off and puts them back, and `foreign` converts units and aligns
labels. `broadcasting` checks the arrays and runs a kernel on them in chunks. `blocks` avoids those chunks for a flash.
"""

from .broadcasting import Array, values_of

__all__ = ["Array", "values_of"]
