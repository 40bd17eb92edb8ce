"""A rule: the company in which the words of one list earn a verdict."""

from dataclasses import dataclass

from modbot.providers.local.word_positions import WordPositions
from modbot.text.words import WordMatch
from modbot.values.verdicts import Verdict

_SOFTENED = 70
NEAR = 240
"""No rule looks further from a word than this many characters."""
_SAME_BREATH = 40
_MOST_KEYWORDS = 10


@dataclass(frozen=True, slots=True)
class Lead:
    """Words that must come just before, such as "you are" before an insult."""

    words: str
    through: tuple[str, ...] = ()
    """The lists whose words may stand between."""
    commas: bool = True

    def find(self, hit: WordMatch, findings: WordPositions) -> WordMatch | None:
        """Return the word that leads to `hit`."""
        return findings.leading_to(hit, self.words, self.through, commas=self.commas)


@dataclass(frozen=True, slots=True)
class WordRule:
    """Each condition that is given must hold. Strings name lists in the word files."""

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

    def judge(self, findings: WordPositions) -> Verdict | None:
        """Return the rule's scored finding, if it has one. The thresholds are applied later."""
        hits = findings.of(self.words)
        scored = [result for hit in hits if (result := self._weigh(hit, findings))]
        if not scored:
            return None
        score = max(score for score, _ in scored)
        words = (findings.source[h.start : h.end] for s, hits in scored if s == score for h in hits)
        keywords = tuple(dict.fromkeys(words))[:_MOST_KEYWORDS]
        hit = next(hits[0] for s, hits in scored if s == score)
        doubt = ", perhaps quoted or not meant" if score < self.score else ""
        label, _, sub_label = self.kind.partition("/")
        return Verdict(
            label=label,
            sub_label=sub_label,
            score=score,
            keywords=keywords,
            reason=f"word list: {self.reason}{doubt} ({_cite(hit, findings)})",
        )

    def _weigh(self, hit: WordMatch, findings: WordPositions) -> tuple[int, list[WordMatch]] | None:
        lead = next(filter(None, (lead.find(hit, findings) for lead in self.after)), None)
        company = [other for names in self.near if (other := findings.near(hit, names, NEAR))]
        if (
            (self.after and not lead)
            or len(company) < len(self.near)
            or (self.ends_clause and not findings.ends_clause(hit))
            or (self.alone and not findings.stands_alone(hit))
            or any(lead.find(hit, findings) for lead in self.not_after)
            or findings.near(hit, self.not_near, NEAR)
        ):
            return None
        start = (lead or hit).start
        soft = (
            findings.near(hit, self.softened_near, NEAR)
            or (self.quotable and _is_quoted(start, findings))
            or (self.outright and _is_hedged(hit, findings))
            or (self.complete and not _is_complete(hit, findings))
        )
        return min(self.score, _SOFTENED) if soft else self.score, [hit, *company]


def _cite(hit: WordMatch, findings: WordPositions) -> str:
    typed, listed = findings.source[hit.start : hit.end], hit.listed.strip("*")
    return f'"{typed}"' if listed in typed.lower() else f'"{typed}" read as "{listed}"'


def _is_hedged(hit: WordMatch, findings: WordPositions) -> bool:
    return findings.in_question(hit) or any(
        findings.earlier_in_clause(hit.start, name, _SAME_BREATH) for name in ("denial", "musing")
    )


def _is_complete(hit: WordMatch, findings: WordPositions) -> bool:
    return findings.ends_clause(hit) or findings.followed_by(hit, ("insult", "rude", "profanity"))


def _is_quoted(start: int, findings: WordPositions) -> bool:
    in_quotes = findings.source[max(0, start - 1) : start] in ('"', "“", "«", "「")
    return in_quotes or findings.earlier_in_sentence(start, "reported", _SAME_BREATH)
