"""Word rules: the context in which the words of one list earn a verdict."""

from dataclasses import dataclass

from modbot.providers.local.word_positions import WordPositions
from modbot.text.words import WordMatch
from modbot.values.verdicts import Verdict

_SOFTENED_SCORE = 70
# From 70, an advert or a solicitation is removed as a first message. A warning about one is not.
_SOFTENED_ADVERT_SCORE = 60
NEAR = 240
"""No rule looks further from a word than this many characters."""
_QUALIFIER_REACH = 40
"""How many characters before a word a denial or a "he said" still applies to it."""
_MOST_KEYWORDS = 10


@dataclass(frozen=True, slots=True)
class Lead:
    """Words that must come just before, such as "you are" before an insult."""

    words: str
    through: tuple[str, ...] = ()
    """The lists whose words may stand between."""
    commas: bool = True

    def find(self, match: WordMatch, positions: WordPositions) -> WordMatch | None:
        """Return the word that leads to `match`."""
        return positions.leading_to(match, self.words, self.through, commas=self.commas)


@dataclass(frozen=True, slots=True)
class WordRule:
    """A rule that scores the words of one list by the words around them.

    Each condition that is given must hold. Strings name lists in the word files.
    """

    words: str
    kind: str
    """`Label/SubLabel`."""
    score: int
    """By default, Block from 85 and Review below."""
    reason: str
    after: tuple[Lead, ...] = ()
    """One of these comes before."""
    not_after: tuple[Lead, ...] = ()
    ends_clause: bool = False
    alone: bool = False
    """The message has no other word."""
    near: tuple[tuple[str, ...], ...] = ()
    """For each group, a word of one of its lists is nearby."""
    not_near: tuple[str, ...] = ()
    softened_near: tuple[str, ...] = ()
    """A word of these nearby lowers Block to Review."""
    quotable: bool = False
    """Quoted, reported or supposed ("he said…", "if you are…"), it is Review at most."""
    outright: bool = False
    """In a question, or with a denial earlier in the clause, it is Review at most."""
    complete: bool = False
    """Where the clause goes on ("kill you at chess", "去死海"), it is Review at most."""

    def judge(self, positions: WordPositions) -> Verdict | None:
        """Return the rule's scored verdict, if it has one. The thresholds are applied later."""
        matches = positions.of(self.words)
        scored = [result for match in matches if (result := self._weigh(match, positions))]
        if not scored:
            return None
        score = max(score for score, _ in scored)
        words = (
            positions.source[m.start : m.end]
            for s, matches in scored
            if s == score
            for m in matches
        )
        keywords = tuple(dict.fromkeys(words))[:_MOST_KEYWORDS]
        match = next(matches[0] for s, matches in scored if s == score)
        doubt = ", perhaps quoted or not meant" if score < self.score else ""
        label, _, sub_label = self.kind.partition("/")
        return Verdict(
            label=label,
            sub_label=sub_label,
            score=score,
            keywords=keywords,
            reason=f"word list: {self.reason}{doubt} ({_cite(match, positions)})",
        )

    def _weigh(
        self, match: WordMatch, positions: WordPositions
    ) -> tuple[int, list[WordMatch]] | None:
        lead = next(filter(None, (lead.find(match, positions) for lead in self.after)), None)
        nearby = [other for names in self.near if (other := positions.near(match, names, NEAR))]
        if (
            (self.after and not lead)
            or len(nearby) < len(self.near)
            or (self.ends_clause and not positions.ends_clause(match))
            or (self.alone and not positions.stands_alone(match))
            or any(lead.find(match, positions) for lead in self.not_after)
            or positions.near(match, self.not_near, NEAR)
        ):
            return None
        start = (lead or match).start
        soft = (
            positions.near(match, self.softened_near, NEAR)
            or (self.quotable and _is_quoted(start, positions))
            or (self.outright and _is_hedged(match, positions))
            or (self.complete and not _is_complete(match, positions))
        )
        softened = _SOFTENED_SCORE if self.kind.startswith("Abuse") else _SOFTENED_ADVERT_SCORE
        return min(self.score, softened) if soft else self.score, [match, *nearby]


def _cite(match: WordMatch, positions: WordPositions) -> str:
    typed, listed = positions.source[match.start : match.end], match.listed.strip("*")
    return f'"{typed}"' if listed in typed.lower() else f'"{typed}" read as "{listed}"'


def _is_hedged(match: WordMatch, positions: WordPositions) -> bool:
    return positions.in_question(match) or any(
        positions.earlier_in_clause(match.start, name, _QUALIFIER_REACH)
        for name in ("denial", "musing")
    )


def _is_complete(match: WordMatch, positions: WordPositions) -> bool:
    return positions.ends_clause(match) or positions.followed_by(
        match, ("insult", "rude", "profanity")
    )


def _is_quoted(start: int, positions: WordPositions) -> bool:
    in_quotes = positions.source[max(0, start - 1) : start] in ('"', "“", "«", "「")
    return in_quotes or positions.earlier_in_sentence(start, "reported", _QUALIFIER_REACH)
