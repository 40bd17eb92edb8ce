"""Commands for the project's developers. They need the `train` extra, and are not in the wheel."""
