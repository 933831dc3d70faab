"""Flashes and derived properties, for floats and for packs, blind to the family and to the kind of boundary."""
