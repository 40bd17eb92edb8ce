"""The "did you mean" hint for a misspelt name."""

from collections.abc import Iterable
from difflib import get_close_matches


def nearest_name(name: str, known: Iterable[str], *, otherwise: str = "") -> str:
    """Return "did you mean 'x'?", or where none is close, `otherwise` or the valid names."""
    spelling = {each.casefold(): each for each in known}
    if close := get_close_matches(name.casefold(), spelling, n=1):
        return f"did you mean '{spelling[close[0]]}'?"
    if otherwise:
        return otherwise
    return f"expected one of: {', '.join(spelling.values())}" if spelling else "there are none"
