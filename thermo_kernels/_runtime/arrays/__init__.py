"""From whatever the caller passes to plain float arrays, and from those to the kernels."""

from .broadcasting import Array, values_of

__all__ = ["Array", "values_of"]
