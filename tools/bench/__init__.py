"""The speed and memory benchmark: `python -m tools.bench`."""
