"""The built-in word lists, and the search for their words in a message."""

import gc
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, cached_property
from importlib import resources

from modbot.providers.local.pattern_lists import handles_in, link_lists, minor_ages_in, people_in
from modbot.providers.local.rule_table import OPENING_LISTS
from modbot.providers.local.word_positions import WordPositions
from modbot.providers.local.word_rule import NEAR
from modbot.text.links import FoundLink
from modbot.text.normalise import Normalised
from modbot.text.spans import SpanSet
from modbot.text.words import WordMatch, WordMatcher

_LANGUAGES = ("en", "zh", "ru")
_TOPICS = ("abuse", "porn", "ads", "self-harm", "context")
_CONTEXT_REACH = NEAR + 60  # A word that is cut in two at the edge stays out of every rule's reach.
_CHOICE = re.compile(r"\{([^{}]*)\}")
_MASKS = ("harmless", "innocent", "figurative")


class Lexicon:
    """Named lists of words, compiled for searching.

    Lists that only give context, such as "you are", are searched only once another has matched.
    """

    def __init__(self, lists: Mapping[str, list[str]]) -> None:
        self._names: dict[str, tuple[str, ...]] = {}
        for name, words in lists.items():
            only = (name,)  # Shared by the words that are in no other list.
            for word in dict.fromkeys(words):
                self._names[word] = self._names[word] + only if word in self._names else only
        judged = {word for name in OPENING_LISTS for word in lists.get(name, ())}
        self._judged = WordMatcher(word for word in self._names if word in judged)
        self._context_words = [word for word in self._names if word not in judged]

    @cached_property
    def _context(self) -> WordMatcher:
        return WordMatcher(self._context_words)

    def read(self, text: Normalised, links: Sequence[FoundLink]) -> WordPositions | None:
        """Return what each list finds in a text; `None` if no rule could apply."""
        matches = self._judged.find(text)
        if not (matches or links):
            return None
        found = link_lists(links)
        openers = matches + [m for name in found if name in OPENING_LISTS for m in found[name]]
        if not openers:
            return None
        matches = sorted(matches + self._context_of(openers, text))
        source = text.source
        found["innocent"] = people_in(source)
        for match in matches:
            for name in self._names[match.listed]:
                if name in _MASKS:
                    found.setdefault(name, []).append(match)
        found["harmless"] = sorted([*found.get("harmless", ()), *found.pop("innocent")])
        harmless, figurative = (
            SpanSet((match.start, match.end) for match in found.get(name, ()))
            for name in ("harmless", "figurative")
        )
        addresses = SpanSet((k.start, k.end) for k in links if "/" in source[k.start : k.end])
        for match in matches:
            for name in self._names[match.listed]:
                # Words inside a URL do not count, except `bait`: scam URLs often name the gift.
                if name not in _MASKS and not (
                    (name != "bait" and addresses.cover(match.start, match.end))
                    or (name != "profanity" and figurative.touch(match.start, match.end))
                    or harmless.touch(match.start, match.end)
                ):
                    found.setdefault(name, []).append(match)
        found["handle"] = handles_in(source)
        if found.keys() & {"solicitation", "adult", "proposition", "intimate"}:
            found["minor"] = sorted([*found.get("minor", ()), *minor_ages_in(source)])
        return WordPositions(source, found)

    def _context_of(self, matches: Sequence[WordMatch], text: Normalised) -> list[WordMatch]:
        """Search only around the matches: words such as "a" and "you" are all over a long text."""
        if len(text.source) <= 2 * _CONTEXT_REACH:
            return self._context.find(text)
        return [
            WordMatch(start + match.start, start + match.end, match.listed)
            for start, end in SpanSet(
                (max(0, m.start - _CONTEXT_REACH), m.end + _CONTEXT_REACH) for m in matches
            )
            for match in self._context.find(Normalised(text.source[start:end]))
        ]


@cache
def built_in_lexicon() -> Lexicon:
    """Return the lexicon that ships with modbot, compiled once."""
    # The collector would spend a third of the time searching the new entries for cycles.
    collecting = gc.isenabled()
    gc.disable()
    try:
        return Lexicon(built_in_lists())
    finally:
        if collecting:
            gc.enable()


def built_in_lists() -> dict[str, list[str]]:
    """Read the files: `[name]` opens a list, and commas or lines part its entries."""
    lists: dict[str, list[str]] = {}
    folder = resources.files("modbot_policies") / "words"
    for file in (folder / lang / f"{topic}.txt" for lang in _LANGUAGES for topic in _TOPICS):
        words: list[str] = []
        for line in file.read_text(encoding="utf-8").splitlines():
            if line.startswith("["):
                words = lists.setdefault(line.strip("[]"), [])
            elif line and not line.startswith("#"):
                words += (word for entry in line.split(",") for word in _expand(entry))
    return lists


def _expand(entry: str) -> Iterator[str]:
    """Write out `idiot{|s}` as `idiot` and `idiots`."""
    if choice := _CHOICE.search(entry):
        for option in choice[1].split("|"):
            yield from _expand(entry[: choice.start()] + option + entry[choice.end() :])
    else:
        yield " ".join(entry.split())
