"""Which transport properties are among the columns that a caller gets without naming them.

Programs read those columns by position, so a fluid does not gain a column when it gains a correlation.
"""

from .medium import Medium
from .substance import Substance, offers

# The reference equations that were released without any transport correlation, and without a conductivity.
_WITHOUT_VISCOSITY = """
    1-Butene Acetone CarbonMonoxide CarbonylSulfide Chlorine cis-2-Butene CycloPropane D4 D5 D6 Deuterium
    Dichloroethane DiethylEther DimethylCarbonate EthyleneOxide Fluorine HFE143m HydrogenChloride IsoButene
    Isohexane MD2M MD3M MD4M MDM MethylLinoleate MethylLinolenate MethylOleate MethylPalmitate MethylStearate MM
    n-Perfluorobutane n-Perfluorohexane n-Perfluoropentane Neon Neopentane NitrousOxide OrthoDeuterium OrthoHydrogen
    ParaDeuterium Propyne R1123 R113 R1130(E) R1132(E) R114 R115 R1224YDZ R1234ze(Z) R1243zf R1336mzz(E) R1336mzz(Z)
    R13I1 R21 R245ca R365MFC R40 R41 SulfurDioxide trans-2-Butene VinylChloride
"""
_WITHOUT_CONDUCTIVITY = f"{_WITHOUT_VISCOSITY} DimethylEther HydrogenSulfide Krypton PropyleneGlycol"
_LEFT_OUT = {"mu": _WITHOUT_VISCOSITY.split(), "k": _WITHOUT_CONDUCTIVITY.split(), "Pr": _WITHOUT_CONDUCTIVITY.split()}


def is_default_column(fluid: Medium, name: str) -> bool:
    """Whether the fluid offers this property, and also did so when it was released."""
    if name not in _LEFT_OUT or not isinstance(fluid, Substance) or not offers(fluid, name):
        return offers(fluid, name)
    is_built_in_pure = fluid.model == "helmholtz" and not fluid._setting.model.is_custom
    is_recipe = fluid.model in ("mixture", "gerg2008")
    return not (is_built_in_pure or is_recipe) or set(fluid.components).isdisjoint(_LEFT_OUT[name])
