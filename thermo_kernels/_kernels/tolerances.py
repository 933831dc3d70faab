"""The limits and tolerances that kernels of all kinds share. Those of one method stand beside that method."""

P_MIN = 1e-30
"""The lowest pressure, Pa. It is far below any physical one, and far above where powers of the density lose digits."""

IDEAL_GAS = 1e-7
"""A share of the critical density. In thinner gas, h and u depend so little on the density that they cannot fix it."""

ROUNDING = 1e-12
"""An input that is this close, relatively, to a limit or to the saturation line counts as lying on it."""

SOLVED = 1e-9
"""The same for a quantity that a solver has found."""
