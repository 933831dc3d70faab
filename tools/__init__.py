"""Commands that generate the built-in data, build the wheel and show the demo. Run them as `python -m tools.<name>`."""
