"""NumPy arrays that start on a cache line or a page."""

import math
from typing import Any

import numpy as np


def aligned_empty(shape: tuple[int, ...], dtype: Any, alignment: int) -> np.ndarray[Any, Any]:
    """An uninitialised array that starts a block of `alignment` bytes, and has its last block to itself."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    room = np.empty(size + 2 * alignment, np.uint8)
    start = -room.ctypes.data % alignment
    return room[start : start + size].view(dtype).reshape(shape)
