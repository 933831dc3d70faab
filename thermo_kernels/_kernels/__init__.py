"""Solvers, written once for every model family and for both floats and packs of lanes."""
