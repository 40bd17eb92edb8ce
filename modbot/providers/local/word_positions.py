"""Where the words of each list stand in a message, and what stands around them."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence

from modbot.text.words import WordMatch

_LONGEST_PHRASE = 6
_LONGEST_GAP = 8
_GAP = " \t*_~|`-\u200b"
_CLAUSE_END = re.compile(r"[ *_~|`]*(?:$|[^\w\s'-]|\n|[啊吧吗呀么嘛了])")
_SENTENCE_END = re.compile(r"[.!?\n。！？]")
_PAUSE = re.compile(r"[.!?\n。！？,，;]")
_WORDY = re.compile(r"\w")
_QUESTION = re.compile(r"[^.!\n。！,，]{0,40}[?？吗]")


class WordPositions:
    """The matches of each named list in one message, in the order of the text."""

    def __init__(self, source: str, matches: Mapping[str, Sequence[WordMatch]]) -> None:
        self.source = source
        self._hits = matches
        self._ends = {
            name: {match.end: match for match in reversed(matches[name])} for name in matches
        }

    def of(self, name: str) -> Sequence[WordMatch]:
        """Return the matches of one list."""
        return self._hits.get(name, ())

    def leading_to(
        self, match: WordMatch, name: str, through: Iterable[str], *, commas: bool = True
    ) -> WordMatch | None:
        """Return a word of `name` before `match`, with only words of `through` between them."""
        if not self.of(name):
            return None
        starts = {match.start}
        for _ in range(_LONGEST_PHRASE):
            for start in starts:
                if lead := next(self._just_before(start, name, commas), None):
                    return lead
            starts = {
                m.start for s in starts for n in through for m in self._just_before(s, n, True)
            }
        return None

    def near(self, match: WordMatch, names: Iterable[str], reach: int) -> WordMatch | None:
        """Return another word of these lists that starts within `reach` characters of `match`."""
        for name in names:
            for other in self._starting(name, match.start - reach, match.end + reach):
                apart = other.end <= match.start or match.end <= other.start
                if name.endswith("link") or (apart and other.listed != match.listed):
                    return other
        return None

    def earlier_in_sentence(self, start: int, name: str, reach: int) -> bool:
        """Whether a word of `name` comes shortly before `start`, in the same sentence."""
        return any(
            other.end <= start and not _SENTENCE_END.search(self.source, other.end, start)
            for other in self._starting(name, start - reach, start)
        )

    def earlier_in_clause(self, start: int, name: str, reach: int) -> bool:
        """Whether a word of `name` comes shortly before `start`, with no punctuation between."""
        return any(
            other.end <= start and not _PAUSE.search(self.source, other.end, start)
            for other in self._starting(name, start - reach, start)
        )

    def in_question(self, match: WordMatch) -> bool:
        """Whether the sentence that holds `match` soon ends as a question."""
        return bool(_QUESTION.match(self.source, match.end))

    def followed_by(self, match: WordMatch, names: Iterable[str]) -> bool:
        """Whether a word of these lists comes next."""
        return any(self._starting(name, match.end, match.end + 1) for name in names)

    def ends_clause(self, match: WordMatch) -> bool:
        """Whether nothing follows: "you trash!", but not "you trash the file"."""
        return bool(_CLAUSE_END.match(self.source, match.end))

    def stands_alone(self, match: WordMatch) -> bool:
        """Whether the message has no other word."""
        return not (
            _WORDY.search(self.source, 0, match.start) or _WORDY.search(self.source, match.end)
        )

    def _starting(self, name: str, first: int, last: int) -> Sequence[WordMatch]:
        matches = self.of(name)
        return matches[bisect_left(matches, (first,)) : bisect_right(matches, (last + 1,))]

    def _just_before(self, start: int, name: str, commas: bool) -> Iterator[WordMatch]:
        ends = self._ends.get(name, {})
        gap = _GAP + ",，" if commas else _GAP
        for end in range(start, max(0, start - _LONGEST_GAP), -1):
            if end in ends:
                yield ends[end]
            if self.source[end - 1] not in gap:
                return
