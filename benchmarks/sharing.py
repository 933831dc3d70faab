"""Inputs that the working tree draws once, and that another revision's process reads instead of drawing its own."""

import functools
import hashlib
import os
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

FOLDER_VARIABLE = "THERMO_KERNELS_BENCHMARK_INPUTS"
Function = TypeVar("Function", bound=Callable[..., Any])


def shared(function: Function) -> Function:
    """Remember a function's results, which callers must not change. Its arguments are told apart by their repr."""

    @functools.lru_cache(maxsize=16)
    @functools.wraps(function)
    def remembered(*arguments: Any) -> Any:
        if FOLDER_VARIABLE not in os.environ:
            return function(*arguments)
        key = hashlib.sha256(f"{function.__module__}.{function.__name__}{arguments!r}".encode()).hexdigest()
        path = Path(os.environ[FOLDER_VARIABLE], key)
        if not path.exists():
            path.write_bytes(pickle.dumps(function(*arguments)))
        return pickle.loads(path.read_bytes())

    return cast(Function, remembered)
