"""Equations of state and transport correlations as plain Python, which `contract` turns into properties."""
