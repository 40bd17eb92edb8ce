"""A rule's `when`: what it asks of a verdict, of the member and of the message."""

import operator
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import AfterValidator, Field

from modbot.plugins.settings import Settings, Several, any_case
from modbot.policy.limits import Age, AgeLimit, Count, CountLimit, HourRange, Hours
from modbot.policy.traits import Traits
from modbot.text.writing import SCRIPTS, Script, capitals_in, emoji_in, share_in
from modbot.values.chat import CONTENT_KINDS, ContentKind
from modbot.values.standing import Facts
from modbot.values.verdicts import SELF_HARM, About, SourceKind, Suggestion, Verdict

Reads = Literal["verdict", "member", "history", "message", "time"]


@dataclass(frozen=True, slots=True)
class Condition:
    """What one key of `When` means. It stands in that key's annotation."""

    reads: Reads
    """A rule that reads the `message`, and no `verdict`, needs no verdict."""
    test: Callable[[Any, Any], object]
    """Takes the key's value, and in the order of `Reads`: the `Verdict`, the `Facts`, both as a
    pair, the `Traits`, or the local time.

    A test of the message returns what it found, which `found.KEY` in the locales puts in words.
    """
    covers: Callable[[Any, Any], bool] = operator.eq
    """Whether the first value holds wherever the second does."""
    never_on: Mapping[str, Callable[[Any], object]] = field(default_factory=dict, hash=False)
    """For a platform, why a value cannot hold there; nothing if it can."""
    always: bool = False
    """Whether its default is tested too."""


class Given(NamedTuple):
    """A condition as one rule gives it."""

    key: str
    condition: Condition
    value: Any


def _includes(wide: Iterable[str], narrow: Iterable[str]) -> bool:
    return set(wide) >= set(narrow)


def _among(wanted: tuple[str, ...], *values: str) -> bool:
    return any(value.casefold() in wanted for value in values)


def _comes_from(kind: SourceKind) -> Condition:
    return Condition(
        "verdict",
        lambda names, verdict: verdict.source_kind == kind and _among(names, verdict.source, "*"),
        lambda wide, narrow: "*" in wide or _includes(wide, narrow),
    )


def _at_least(reads: Reads, name: str) -> Condition:
    return Condition(reads, lambda least, whose: getattr(whose, name) >= least, operator.le)


def _measured(measure: Callable[[Traits], int]) -> Condition:
    def test(least: int, traits: Traits) -> list[int]:
        return [found] if (found := measure(traits)) >= least else []

    return Condition("message", test, operator.le)


def _is_nth_repeat(nth: int, history: tuple[Verdict, Facts]) -> bool:
    verdict, facts = history
    kind = verdict.label, verdict.sub_label, verdict.suggestion
    earlier = sum((case.label, case.sub_label, case.suggestion) == kind for case in facts.recent)
    return not verdict.review_only and (earlier + 1) % nth == 0


def _mostly_in(scripts: tuple[str, ...], traits: Traits) -> tuple[str, ...]:
    return scripts if (share_in(scripts, traits.prose) or 0) > 1 / 2 else ()


def _mostly_not_in(scripts: tuple[str, ...], traits: Traits) -> tuple[str, ...]:
    share = share_in(scripts, traits.prose)
    return scripts if share is not None and share < 1 / 2 else ()


def _not_on_discord(kinds: tuple[str, ...]) -> str | None:
    lacking = {"story", "contact", "location", "channel_sender"}.issuperset(kinds)
    return f"Discord has no {kinds[0]}" if lacking else None


def _ending(typed: str) -> str:
    if found := re.fullmatch(r"\*?\.?(\w[\w.+-]*)", typed.strip()):
        return found[1].casefold()
    raise ValueError("expected the end of a file's name, such as exe, or a list: [exe, apk]")


Names = Several[Annotated[str, AfterValidator(str.casefold)]]
_Scripts = Several[Annotated[Script, any_case(*SCRIPTS)]]
_NOT_EMPTY = Field(min_length=1)


class When(Settings):
    """Every key that is given must hold. A list holds if any of its items does."""

    label: Annotated[
        Names, Condition("verdict", lambda x, v: _among(x, v.label, v.full_label), _includes)
    ] = ()
    """The verdict's, alone or with its sub-label, as in `Porn/Solicitation`."""
    sub_label: Annotated[
        Names, Condition("verdict", lambda x, v: _among(x, v.sub_label), _includes)
    ] = ()
    """The verdict's."""
    suggestion: Annotated[
        Several[Annotated[Suggestion, any_case("Pass", "Review", "Block")]],
        Condition("verdict", lambda x, v: v.suggestion in x, _includes, always=True),
    ] = ("Review", "Block")
    """The verdict's."""
    about: Annotated[
        Several[Annotated[About, any_case("text", "name")]],
        _NOT_EMPTY,
        Condition("verdict", lambda x, v: v.about in x, _includes, always=True),
    ] = ("text",)
    """What the verdict is on. A `name` is a member's name, nickname or bio, or an inline bot's."""
    min_score: Annotated[int, _at_least("verdict", "score")] = Field(0, ge=0, le=100)
    """From 0 to 100."""
    likely: Annotated[bool | None, Condition("verdict", lambda x, v: v.is_likely == x)] = None
    """Whether the verdict is Block, or a Review of 70 or more that the bot may act on."""
    keyword: Annotated[
        Names, Condition("verdict", lambda x, v: _among(x, *v.keywords), _includes)
    ] = ()
    """Among the verdict's keywords."""
    library: Annotated[Names, _comes_from("library")] = ()
    """The verdict came from it; `*` is any.

    `block_invites` is the library `links`, `/block` is `chat-blocklist`, and a flagged text is
    `moderators`.
    """
    provider: Annotated[Names, _comes_from("provider")] = ()
    """The verdict came from it; `*` is any."""

    has: Annotated[
        Several[Annotated[ContentKind, any_case(*CONTENT_KINDS)]],
        _NOT_EMPTY,
        Condition(
            "message",
            lambda kinds, traits: list(filter(traits.has, kinds)),
            _includes,
            never_on={"discord": _not_on_discord},
        ),
    ] = ()
    """The message has it. A host in `links.allow` is no `link`.

    Nor is an email address, or a name that may be a file's, such as `setup.py`. On Discord, a
    Tenor, Giphy or Klipy link is a `gif` and no `link`, and `inline_bot` is a member's own app. A
    `file` is an attachment of no other kind. Only Telegram has `story`, `contact`, `location` and
    `channel_sender`.
    """
    file_type: Annotated[
        Several[Annotated[str, AfterValidator(_ending)]],
        _NOT_EMPTY,
        Condition("message", lambda x, traits: list(filter(traits.has_file_type, x)), _includes),
    ] = ()
    """An attachment's name ends so, in any letter case."""
    min_capitals: Annotated[int | None, _measured(lambda traits: capitals_in(traits.prose))] = (
        Field(None, ge=1, le=100)
    )
    """The percentage of capitals, in a text of 16 letters or more.

    Links, mentions, files' names and text in backticks are left out, as for `script`.
    """
    min_emoji: Annotated[int | None, _measured(lambda traits: emoji_in(traits.text))] = Field(
        None, ge=1
    )
    """The number of emoji.

    A flag or a family is one.
    """
    script: Annotated[_Scripts, _NOT_EMPTY, Condition("message", _mostly_in, _includes)] = ()
    """The text is mostly in these writing systems.

    Neither this nor `not_script` holds for a text as short as "lol".
    """
    not_script: Annotated[
        _Scripts,
        _NOT_EMPTY,
        Condition("message", _mostly_not_in, lambda wide, narrow: _includes(narrow, wide)),
    ] = ()
    """The text is mostly in other writing systems than these."""
    hours: Annotated[Hours | None, Condition("time", HourRange.admits, HourRange.covers)] = None
    """It was sent between these times, in the policy's `timezone`: `"23:00-07:00"`."""

    role: Annotated[
        Names,
        Condition(
            "member",
            lambda x, facts: _among(x, *facts.member.roles),
            _includes,
            never_on={"telegram": lambda _: "Telegram has no roles"},
        ),
    ] = ()
    """The member has it, by name or id."""
    account_age: Annotated[
        Age | None,
        Condition(
            "member",
            lambda x, facts: x.admits(facts.account_age),
            AgeLimit.covers,
            never_on={
                "telegram": lambda x: not x.over and "Telegram does not tell an account's age"
            },
        ),
    ] = None
    """`under 7d` or `over 30d`. An unknown age is old."""
    member_age: Annotated[
        Age | None, Condition("member", lambda x, f: x.admits(f.member_age), AgeLimit.covers)
    ] = None
    """The same, for the time in the community."""
    posts: Annotated[
        Count | None, Condition("member", lambda x, f: x.admits(f.posts), CountLimit.covers)
    ] = None
    """`under 5` or `over 100`: the member's posts in the community. Five make a regular."""
    min_waiting: Annotated[int, _at_least("member", "waiting")] = Field(0, ge=0)
    """The member's provisionally removed messages that wait for a moderator."""
    nth_repeat: Annotated[int | None, Condition("history", _is_nth_repeat)] = Field(None, ge=2)
    """With 3: this is the member's 3rd, 6th or 9th case with such a verdict in ten minutes."""
    min_strikes: Annotated[int, _at_least("member", "strikes")] = Field(0, ge=0)
    """Held before this message."""
    risk_level: Annotated[int, _at_least("member", "risk_level")] = Field(0, ge=0, le=4)
    """At least this, from 0 to 4.

    A provider's "suspected" is 2, and "malicious" 4.
    """
    edited: Annotated[bool | None, Condition("member", lambda x, facts: facts.edited == x)] = None
    """Whether the message is an edit."""

    def conditions(self) -> list[Given]:
        """Those that ask for something, each with its key and its value."""
        return [
            Given(key, condition, value)
            for key, condition, default in _declared()
            if (value := getattr(self, key)) != default or condition.always
        ]

    @property
    def needs_verdict(self) -> bool:
        reads = {each.reads for key, each, _ in _declared() if key in self.model_fields_set}
        return "verdict" in reads or "message" not in reads

    def covers(self, narrow: Self) -> bool:
        """Whether it takes every verdict that `narrow` would match."""
        if not (self.needs_verdict and narrow.needs_verdict):
            return False
        if not self.label and any(x.startswith(SELF_HARM.casefold()) for x in narrow.label):
            return False  # From `local`, it matches only a rule that names it.
        theirs = {key: value for key, _, value in narrow.conditions()}
        return all(
            key in theirs and condition.covers(value, theirs[key])
            for key, condition, value in self.conditions()
        )

    def why_never_on(self, platform: str) -> str | None:
        causes = (
            x.never_on[platform](v) for _, x, v in self.conditions() if platform in x.never_on
        )
        return next(map(str, filter(None, causes)), None)


@cache
def _declared() -> list[tuple[str, Condition, Any]]:
    """Each key with its condition and its default. A key without a condition fails here."""
    declared = []
    for key, info in When.model_fields.items():
        [condition] = (each for each in info.metadata if isinstance(each, Condition))
        declared.append((key, condition, info.default))
    return declared
