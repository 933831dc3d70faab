"""Fitting piecewise polynomials to curves and surfaces, in NumPy, while a fluid loads."""
