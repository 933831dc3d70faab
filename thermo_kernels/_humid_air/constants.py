"""The constants and the range of the model, and the numbers by which kernels name its properties."""

from .._kernels.property_index import INDEX

# The report takes each part from a source with its own gas constant, and its tables depend on keeping them apart.
R, R_AIR, R_WATER = 8.314472, 8.31451, 8.314371
M_AIR, M_WATER = 0.028966, 0.018015268
MASS_RATIO = 0.621945
"""M_WATER / M_AIR, rounded as the report rounds it."""
T_TRIPLE, P_TRIPLE = 273.16, 611.657
"""Air is saturated over liquid water from this temperature on, and over ice below it."""

T_MIN, T_MAX, P_MIN, P_MAX, W_MAX = 130.0, 623.15, 10.0, 1e7, 10.0
X_MAX = W_MAX / (MASS_RATIO + W_MAX)
T_MIN_OF_DENSE_AIR, P_OF_DENSE_AIR = 173.15, 1e6
"""Above this pressure the range starts at this temperature. In colder air the virial series would miss by many %."""

NUMBERS = INDEX | {name: len(INDEX) + i for i, name in enumerate(("RH", "W", "x_w", "p_w", "T_wb"))}
RH_, W_, X_W_, P_W_, T_WB_, T_DEW_ = (NUMBERS[name] for name in ("RH", "W", "x_w", "p_w", "T_wb", "T_dew"))
