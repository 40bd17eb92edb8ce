"""A rule's `when`: what it asks of a verdict and of the member."""

import re
from dataclasses import dataclass
from datetime import timedelta
from typing import Annotated, Any

from pydantic import AfterValidator, Field, PlainValidator

from modbot.plugins.settings import Settings, Several, any_case
from modbot.text.durations import parse_duration
from modbot.values.standing import Facts
from modbot.values.verdicts import SourceKind, Suggestion, Verdict


@dataclass(frozen=True, slots=True)
class AgeLimit:
    """`under 7d` or `over 30d`."""

    length: timedelta
    over: bool

    def admits(self, age: timedelta | None) -> bool:
        # An unknown age is not a new one: Telegram gives none for members who came before the bot.
        return (age is None or age >= self.length) == self.over


def _age_limit(value: Any) -> AgeLimit:
    side, length = re.findall(r"(?is)^\s*(under|over|<=?|>=?|)(.*)", str(value))[0]
    return AgeLimit(parse_duration(length), over=side.lower() in ("over", ">", ">="))


@dataclass(frozen=True, slots=True)
class CountLimit:
    """`under 5` or `over 100`. The number itself is neither."""

    count: int
    over: bool

    def admits(self, count: int) -> bool:
        return count > self.count if self.over else count < self.count


def _count_limit(value: Any) -> CountLimit:
    found = re.fullmatch(r"(?i)\s*(under|over|<=?|>=?)\s*([0-9]{1,9})\s*", str(value))
    if found is None:
        raise ValueError("expected `under` or `over` and a number, such as `under 5`")
    side = found[1].lower()
    count = int(found[2]) + {"<=": 1, ">=": -1}.get(side, 0)
    return CountLimit(count, over=side in ("over", ">", ">="))


Count = Annotated[CountLimit, PlainValidator(_count_limit, json_schema_input_type=str)]
Age = Annotated[AgeLimit, PlainValidator(_age_limit, json_schema_input_type=str)]
Names = Several[Annotated[str, AfterValidator(str.casefold)]]


class When(Settings):
    """Every key that is given must hold. A list holds if any of its items does."""

    label: Names = ()
    """The verdict's, alone or with its sub-label, as in `Porn/Solicitation`."""
    sub_label: Names = ()
    """The verdict's."""
    suggestion: Several[Annotated[Suggestion, any_case("Pass", "Review", "Block")]] = (
        "Review",
        "Block",
    )
    """The verdict's."""
    min_score: int = Field(0, ge=0, le=100)
    """From 0 to 100."""
    likely: bool | None = None
    """Whether the verdict is Block, or a Review of 70 or more that the bot may act on."""
    keyword: Names = ()
    """Among the verdict's keywords."""
    library: Names = ()
    """The verdict came from it; `*` is any."""
    provider: Names = ()
    """The verdict came from it; `*` is any."""
    role: Names = ()
    """The member has it, by name or id."""
    account_age: Age | None = None
    """`under 7d` or `over 30d`. An unknown age is old."""
    member_age: Age | None = None
    """The same, for the time in the community."""
    posts: Count | None = None
    """`under 5` or `over 100`: the member's posts in the community. Five make a regular."""
    min_waiting: int = Field(0, ge=0)
    """The member's provisionally removed messages that wait for a moderator."""
    nth_repeat: int | None = Field(None, ge=2)
    """With 3: this is the member's 3rd, 6th or 9th case with such a verdict in ten minutes."""
    min_strikes: int = Field(0, ge=0)
    """Held before this message."""
    risk_level: int = Field(0, ge=0, le=4)
    """At least this, from 0 to 4."""
    edited: bool | None = None
    """Whether the message is an edit."""

    def holds(self, verdict: Verdict, facts: Facts) -> bool:
        return (
            verdict.suggestion in self.suggestion
            and verdict.score >= self.min_score
            and _among(self.label, verdict.label, verdict.full_label)
            and self.likely in (None, verdict.is_likely)
            and _among(self.sub_label, verdict.sub_label)
            and _among(self.keyword, *verdict.keywords)
            and _comes_from(self.library, "library", verdict)
            and _comes_from(self.provider, "provider", verdict)
            and _among(self.role, *facts.member.roles)
            and (self.account_age is None or self.account_age.admits(facts.account_age))
            and (self.member_age is None or self.member_age.admits(facts.member_age))
            and (self.posts is None or self.posts.admits(facts.posts))
            and facts.waiting >= self.min_waiting
            and (self.nth_repeat is None or _is_nth_repeat(self.nth_repeat, verdict, facts))
            and facts.strikes >= self.min_strikes
            and facts.risk_level >= self.risk_level
            and self.edited in (None, facts.edited)
        )


def _is_nth_repeat(nth: int, verdict: Verdict, facts: Facts) -> bool:
    kind = verdict.label, verdict.sub_label, verdict.suggestion
    earlier = sum((case.label, case.sub_label, case.suggestion) == kind for case in facts.recent)
    return not verdict.review_only and (earlier + 1) % nth == 0


def _among(wanted: tuple[str, ...], *values: str) -> bool:
    return not wanted or any(value.casefold() in wanted for value in values)


def _comes_from(wanted: tuple[str, ...], kind: SourceKind, verdict: Verdict) -> bool:
    return not wanted or (verdict.source_kind == kind and _among(wanted, verdict.source, "*"))
