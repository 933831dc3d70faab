"""Reading back what the command line printed."""

import io

import pandas as pd


def frame(text):
    return pd.read_csv(io.StringIO(text), engine="pyarrow").rename(columns=lambda name: name.split(" [")[0])


def panels(text):
    """For each, its lines of heading and its rows, as lists of what stands between the vertical rules."""
    found = []
    for panel in text.strip().split("\n\n")[1:]:
        lines = panel.splitlines()
        rule = next(i for i, line in enumerate(lines) if line.startswith("--"))
        parts = [[part.split() for part in line.split("|")] for line in lines]
        found.append((parts[:rule], parts[rule + 1 :]))
    return found
