"""Measures the advice: `python -m benchmarks.advice --help`."""
