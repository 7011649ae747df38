"""The solver benchmark: `python -m benchmarks.solving --help`."""
