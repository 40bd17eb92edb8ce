"""Sets of spans within a text, such as the parts that an allow list covers."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator

from modbot.text.mapped_text import MappedText, TextSpan


class SpanSet:
    """A set of spans; those that overlap count as one."""

    def __init__(self, spans: Iterable[TextSpan]) -> None:
        self._spans: list[TextSpan] = []
        for start, end in sorted(spans):
            if self._spans and start < self._spans[-1][1]:
                start, last_end = self._spans.pop()
                end = max(end, last_end)
            self._spans.append((start, end))

    def __bool__(self) -> bool:
        return bool(self._spans)

    def __iter__(self) -> Iterator[TextSpan]:
        return iter(self._spans)

    def cover(self, start: int, end: int) -> bool:
        """Whether the span lies wholly inside one of these."""
        index = bisect_right(self._spans, start, key=lambda span: span[0])
        return index > 0 and end <= self._spans[index - 1][1]

    def touch(self, start: int, end: int) -> bool:
        """Whether the span shares a character with one of these."""
        index = bisect_right(self._spans, end - 1, key=lambda span: span[0])
        return index > 0 and start < self._spans[index - 1][1]

    def blank(self, text: str) -> str:
        """Return the text with a space in place of each span."""
        return MappedText(text).edited((start, end, " ") for start, end in self._spans).text
