"""Other libraries' containers. None is imported here: a caller who has one has imported it already."""
