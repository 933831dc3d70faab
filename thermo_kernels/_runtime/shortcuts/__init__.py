"""The fast way for a small call that has been made before."""
