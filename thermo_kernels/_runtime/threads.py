"""A plain thread pool for kernels that release the GIL. Unlike Numba's own, it survives fork and reentry."""

import contextlib
import operator
import os
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor

_count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
_pool: ThreadPoolExecutor | None = None
_pool_size = 0
_lock = threading.Lock()


def get_num_threads() -> int:
    """How many threads a large array call uses.

    Returns
    -------
    int
        One for each available processor, unless `set_num_threads` has changed it.

    Examples
    --------
    >>> import thermo_kernels as tk
    >>> tk.get_num_threads() >= 1
    True
    """
    return _count


def set_num_threads(count: int) -> None:
    """Set how many threads a large array call uses, for the whole process. Results do not depend on it.

    Parameters
    ----------
    count : int
        At least 1. Choose 1 where your own threads or processes already fill the processors.

    Examples
    --------
    >>> import thermo_kernels as tk
    >>> before = tk.get_num_threads()
    >>> tk.set_num_threads(1)
    >>> tk.get_num_threads()
    1
    >>> tk.set_num_threads(before)
    """
    global _count
    if operator.index(count) < 1:
        raise ValueError(f"the number of threads must be at least 1, not {count}")
    _count = operator.index(count)


def _forget_pool() -> None:
    global _pool, _lock
    _pool, _lock = None, threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_pool)


def share(work: Callable[[], None], stop: Callable[[], None], threads: int) -> None:
    """Run `work`, which drains a common queue, on up to `threads` threads. `stop` empties the queue."""
    global _pool, _pool_size
    helpers: list[Future[None]] = []
    with _lock:
        if _pool is None or _pool_size < threads - 1:  # an outgrown pool's threads end once it is collected
            _pool, _pool_size = ThreadPoolExecutor(threads - 1, thread_name_prefix="thermo_kernels"), threads - 1
        pool = _pool
    try:
        with contextlib.suppress(RuntimeError):  # no new threads, as while the interpreter shuts down
            helpers.extend(pool.submit(work) for _ in range(threads - 1))
        work()
    finally:
        stop()
        for helper in helpers:
            if not helper.cancel():
                helper.result()
