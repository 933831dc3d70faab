"""The values that sources printed, from tests/reference."""

import csv
from pathlib import Path


def read(name):
    with (Path(__file__).parent / "reference" / f"{name}.csv").open(newline="") as file:
        return list(csv.DictReader(file))
