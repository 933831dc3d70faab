"""Commands that generate the built-in data. Run them as `python -m tools.<name>`."""
