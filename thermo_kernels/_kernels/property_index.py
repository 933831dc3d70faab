"""The numbers by which kernels name properties: their rows in the table of `_base.quantities`."""

from .._base.quantities import QUANTITIES

INDEX = {name: index for index, name in enumerate(QUANTITIES)}
T_, P_, V_, H_, S_, Q_, U_, RHO_, G_ = (INDEX[name] for name in ("T", "p", "v", "h", "s", "Q", "u", "rho", "g"))
Z_, PHASE_, STATUS_ = INDEX["Z"], INDEX["phase"], INDEX["status"]
