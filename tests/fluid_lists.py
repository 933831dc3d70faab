"""The fluids that shared checks run through, as pytest parameters."""

import pytest

import thermo_kernels as tk
from benchmarks.round_trips import HISTORICAL


def _parameters(keep):
    return [pytest.param((info.name, info.model), id=f"{info.name}-{info.model}") for info in tk.fluids() if keep(info)]


historical = pytest.mark.parametrize("fluid", _parameters(lambda info: info.model in HISTORICAL), indirect=True)
helmholtz = pytest.mark.parametrize("fluid", _parameters(lambda info: info.model == "helmholtz"), indirect=True)
every_fluid = pytest.mark.parametrize("fluid", _parameters(lambda info: True), indirect=True)
# One of each family and of each special case: a blend, a virial equation, non-analytic terms.
_SAMPLE = {("ammonia", "milora1977"), ("R508B", "dupont2004"), ("R116", "talcott1977"), ("R21", "talcott1977")}
_SAMPLE |= {("R134a", "helmholtz"), ("Water", "helmholtz")}
one_of_each_kind = pytest.mark.parametrize(
    "fluid", _parameters(lambda info: (info.name, info.model) in _SAMPLE), indirect=True
)
