"""Finding the header, and choosing the input columns and their units."""
