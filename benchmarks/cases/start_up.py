"""From a new process to its first answer, against importing CoolProp."""

import os
import subprocess
import sys
import tempfile
from functools import partial

from ..timing import Comparison, Work

FIRST_ANSWERS = {
    "scalar": "import thermo_kernels as tk; tk.fluid('ammonia').props('h', T=350.0, p=1e6)",
    "array": "import thermo_kernels as tk; tk.fluid('ammonia').props('h', T=[350.0, 360.0], p=1e6)",
}


def _python(code: str, cold: bool = False) -> None:
    with tempfile.TemporaryDirectory() as empty:
        subprocess.run(
            [sys.executable, "-c", code], check=True, env=os.environ | ({"NUMBA_CACHE_DIR": empty} if cold else {})
        )


def _prepare(kind: str, cold: bool) -> tuple[Work, Work]:
    return Work(partial(_python, FIRST_ANSWERS[kind], cold)), Work(partial(_python, "import CoolProp.CoolProp"))


COMPARISONS = [
    Comparison(
        f"start-up {cache} cache, {kind} : import CoolProp",
        partial(_prepare, kind, cache == "cold"),
        at_most=limit,
        rounds=2,
    )
    for cache, limit in (("warm", 1), ("cold", 6))
    for kind in FIRST_ANSWERS
]
