"""Measurements too slow or too noisy for the test suite. Run them as `python -m benchmarks.<name>`."""
