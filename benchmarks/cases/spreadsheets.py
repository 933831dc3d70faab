"""`eval` on a million rows of CSV, against pandas reading the same file and writing the same columns."""

import contextlib
import io
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from thermo_kernels._cli import cli

from ..timing import Comparison, Work

ROWS = 1_000_000


def _prepare() -> tuple[Work, Work]:
    folder, random = tempfile.TemporaryDirectory(), np.random.default_rng(0)
    log = {"time": np.arange(ROWS), "T [degC]": random.uniform(20, 90, ROWS), "p [bar]": random.uniform(1, 5, ROWS)}
    pd.DataFrame(log).round(3).to_csv(Path(folder.name, "log.csv"), index=False)

    def ours() -> None:
        with contextlib.chdir(folder.name), contextlib.redirect_stderr(io.StringIO()):
            cli.main(["eval", "log.csv", "--fluid", "R134a", "-o", "ours.csv"], standalone_mode=False)

    ours()
    added = pd.read_csv(Path(folder.name, "ours.csv")).drop(columns=list(log))

    def peer() -> None:
        with contextlib.chdir(folder.name):
            pd.read_csv("log.csv").join(added).to_csv("peer.csv", index=False)

    return Work(ours, ROWS), Work(peer, ROWS)


COMPARISONS = [
    Comparison("eval, a million CSV rows : pandas read_csv and to_csv", _prepare, rounds=2),
]
