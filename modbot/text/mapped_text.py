"""A rewritten text that remembers where each part of it came from."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from typing import NamedTuple

TextSpan = tuple[int, int]
Edit = tuple[int, int, str]
"""A span, and what takes its place."""


class _Shift(NamedTuple):
    """An edit that changed the length: its span in the new text, and in the old."""

    start: int
    end: int
    old_start: int
    old_end: int


class MappedText:
    """A rewritten text, whose positions can be mapped back to those of its `source`."""

    __slots__ = ("_earlier", "_shifts", "source", "text")

    def __init__(
        self, text: str, earlier: MappedText | None = None, shifts: Sequence[_Shift] = ()
    ) -> None:
        """With `earlier` and no `shifts`, `text` replaces it character for character."""
        self.text = text
        self.source: str = earlier.source if earlier else text
        self._earlier = earlier
        self._shifts = shifts

    def edited(self, edits: Iterable[Edit]) -> MappedText:
        """Apply edits, which come in order and do not overlap."""
        parts: list[str] = []
        shifts = []
        done = growth = 0
        for start, end, new in edits:
            parts += self.text[done:start], new
            if len(new) != end - start:
                shifts.append(_Shift(start + growth, start + growth + len(new), start, end))
                growth += len(new) - (end - start)
            done = end
        return MappedText("".join(parts) + self.text[done:], self, shifts) if parts else self

    def origin(self, start: int, end: int) -> TextSpan:
        """Return the span of the source that became `text[start:end]`."""
        if self._shifts:
            start, end = self._before(start)[0], self._before(end - 1)[1]
        return self._earlier.origin(start, end) if self._earlier else (start, end)

    def _before(self, position: int) -> TextSpan:
        index = bisect_right(self._shifts, position, key=lambda shift: shift.start)
        if index:
            shift = self._shifts[index - 1]
            if position < shift.end:
                return shift.old_start, shift.old_end
            position += shift.old_end - shift.end
        return position, position + 1
