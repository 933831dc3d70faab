"""Solving a recipe's exact phase equilibrium, and fitting the surface of wet states to it."""
