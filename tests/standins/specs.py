"""Finds the platforms' machine-readable API specs, which are kept outside the repository."""

import functools
import json
from pathlib import Path

FOLDER = Path(__file__).parents[3] / "shared" / "specs"


@functools.cache
def load_spec(name):
    """Return the parsed spec, or None on a machine that lacks it."""
    path = FOLDER / name
    return json.loads(path.read_bytes()) if path.exists() else None
