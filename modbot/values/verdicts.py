"""Verdicts: what a provider, a library or a detector thinks of a message."""

from dataclasses import dataclass
from typing import Literal, Self

Suggestion = Literal["Pass", "Review", "Block"]
SourceKind = Literal["provider", "library", "detector", "rule"]
About = Literal["text", "name"]

SELF_HARM = "SelfHarm"
"""The label of a member who may need help. It is no offence."""

_LIKELY_FROM = 70
_GRAVITY = {"Pass": 0, "Review": 1, "Block": 2}


@dataclass(frozen=True, slots=True, kw_only=True)
class Tag:
    """One entry of `Tags`: a keyword with its own sub-label and score."""

    keyword: str = ""
    sub_label: str = ""
    score: int = 0


@dataclass(frozen=True, slots=True, kw_only=True)
class Hit:
    """One entry of `HitInfos` or `HitSnippetInfos`: what matched, and where."""

    text: str = ""
    kind: str = ""
    """The service's word for how it matched, such as by keyword or by model."""
    lib_id: str = ""
    lib_name: str = ""
    positions: tuple[tuple[int, int], ...] = ()
    """Each start and end, in characters of the request's whole text."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Verdict:
    """One source's opinion of a message under one label: Pass, Review or Block, with a score."""

    label: str = "Normal"
    sub_label: str = ""
    suggestion: Suggestion = "Pass"
    score: int = 0
    """From 0 to 100."""
    keywords: tuple[str, ...] = ()
    reason: str = ""
    """Why, as a phrase for a moderator. It may quote the message, so it is never logged."""
    source: str = ""
    """The name of what found it. The bot fills in this and `source_kind`."""
    source_kind: SourceKind = "provider"
    lib_type: int = 0
    """The service's own library that matched: 1 is a block or allow list, 2 is custom."""
    lib_id: str = ""
    lib_name: str = ""
    tags: tuple[Tag, ...] = ()
    hits: tuple[Hit, ...] = ()
    snippets: tuple[Hit, ...] = ()

    case: int = 0
    """The case whose feedback made or cleared this verdict."""
    review_only: bool = False
    """Whether it is for a person to weigh whatever its score, and so is never `likely`."""
    about: About = "text"
    """Only a rule that says `about: name` sees a verdict on a name."""

    @classmethod
    def review(cls, label: str, *, sub_label: str = "", score: int = 70, reason: str = "") -> Self:
        """Make a verdict that a moderator should look at."""
        return cls(
            label=label, sub_label=sub_label, suggestion="Review", score=score, reason=reason
        )

    @classmethod
    def block(cls, label: str, *, sub_label: str = "", score: int = 100, reason: str = "") -> Self:
        """Make a verdict that is nearly certain."""
        return cls(label=label, sub_label=sub_label, suggestion="Block", score=score, reason=reason)

    @property
    def objects(self) -> bool:
        return self.suggestion != "Pass"

    @property
    def is_of_rule(self) -> bool:
        """Whether it only says that a message fits the rule that `source` names."""
        return self.source_kind == "rule"

    @property
    def is_likely(self) -> bool:
        """Whether it is Block, or a Review that is probably right."""
        if self.suggestion == "Review":
            return self.score >= _LIKELY_FROM and not self.review_only
        return self.suggestion == "Block"

    @property
    def gravity(self) -> tuple[int, int]:
        """A sort key: Block over Review over Pass, then by score."""
        return _GRAVITY[self.suggestion], self.score

    @property
    def full_label(self) -> str:
        """`Abuse/Insult`, or `Abuse` without a sub-label."""
        return f"{self.label}/{self.sub_label}" if self.sub_label else self.label

    @property
    def grounds(self) -> str:
        """The reason or, from a source that gives none, the keywords."""
        return self.reason or ", ".join(self.keywords)
