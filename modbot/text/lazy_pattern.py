"""Regular expressions that are compiled on first use."""

import re
from collections.abc import Callable
from functools import cache


def lazy_pattern(pattern: str) -> Callable[[], re.Pattern[str]]:
    """For one that few texts need: each class of all Han characters adds 2 ms to a start."""
    return cache(lambda: re.compile(pattern))
