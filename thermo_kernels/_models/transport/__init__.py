"""Viscosity, conductivity and surface tension, as formulas that are traced like the equations of state."""
