"""The fluids that shared checks run through, as pytest parameters."""

import pytest

import thermo_kernels as tk
from benchmarks.round_trips import HISTORICAL

# Each mixture is fitted at its first use, so the sweeps of benchmarks/ take the rest: a near-azeotrope, a wide glide,
# and one whose liquid splits.
MIXTURES = ("R410A", "R407C", "R508B")


def _parameters(keep):
    kept = [info for info in tk.fluids() if keep(info) and (info.model != "mixture" or info.name in MIXTURES)]
    return [pytest.param((info.name, info.model), id=f"{info.name}-{info.model}") for info in kept]


historical = pytest.mark.parametrize("fluid", _parameters(lambda info: info.model in HISTORICAL), indirect=True)
helmholtz = pytest.mark.parametrize("fluid", _parameters(lambda info: info.model == "helmholtz"), indirect=True)
every_fluid = pytest.mark.parametrize("fluid", _parameters(lambda info: True), indirect=True)
# One of each family and of each special case: a blend, a virial equation, non-analytic terms.
_SAMPLE = {("ammonia", "milora1977"), ("R508B", "dupont2004"), ("R116", "talcott1977"), ("R21", "talcott1977")}
_SAMPLE |= {("R134a", "helmholtz"), ("Water", "helmholtz"), ("R407C", "mixture")}
one_of_each_kind = pytest.mark.parametrize(
    "fluid", _parameters(lambda info: (info.name, info.model) in _SAMPLE), indirect=True
)
