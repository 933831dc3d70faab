"""Flashes and derived properties, compiled once for all fluids. Start reading at `chain`."""
