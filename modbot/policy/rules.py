"""Rules, the ladder and exemptions, as a config writes them, and the policy that they make."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from functools import cached_property
from typing import Annotated, Any, Literal, NamedTuple, Self
from zoneinfo import ZoneInfo

from pydantic import Field, PlainValidator, field_validator, model_validator

from modbot.plugins.registry import job_name, plugin_names
from modbot.plugins.settings import Duration, Settings, Several, any_case, unknown
from modbot.policy.conditions import Given, Names, Reads, When
from modbot.policy.libraries.sites import SiteList, parse_site
from modbot.policy.traits import Traits
from modbot.text.durations import parse_duration
from modbot.values.chat import Member, Message, Room
from modbot.values.decisions import Order
from modbot.values.job_kinds import BAN, DELETE, ESCALATE, LONGEST_PURGE, MUTE, PURGE


def _order(value: Any) -> Order:
    """Read `delete`, `{mute: 1h}` or `mute 1h`."""
    if isinstance(value, dict) and len(value) == 1:
        [(name, length)] = value.items()
    elif isinstance(value, str):
        name, _, length = value.strip().partition(" ")
    else:
        raise ValueError("expected one action, such as delete or {mute: 1h}")
    installed = {each.casefold(): each for each in plugin_names("action")}
    if name.casefold() not in installed:
        raise unknown("action", name, installed.values())
    name = job_name(installed[name.casefold()])
    if name == MUTE.name and not length:
        raise ValueError("mute needs a length of time, such as {mute: 1h}")
    if length and name not in (MUTE.name, BAN.name, PURGE.name):
        raise ValueError(f"{name} takes no value; only mute, ban and purge do")
    order = Order(name, parse_duration(str(length)) if length else None)
    if order.kind is PURGE and order.length and order.length > LONGEST_PURGE:
        raise ValueError("purge reaches back 48h at most; try {purge: 1d}")
    return order


Orders = Several[
    Annotated[Order, PlainValidator(_order, json_schema_input_type=str | dict[str, str])]
]


Mode = Annotated[Literal["enforce", "shadow"], any_case("enforce", "shadow")]


class Rule(Settings):
    """What to do about a verdict or a message. With an empty `do`, it lets a verdict through."""

    name: str = Field(min_length=1, max_length=64)
    """Shown in warnings."""
    when: When
    do: Orders
    """The actions."""
    say: str = Field("", max_length=200)
    """Your own sentence, in the warning and the private notice.

    It holds up to 200 characters.
    """
    strikes: int = Field(0, ge=0, le=100)
    """What the message earns."""
    mode: Mode = "enforce"
    """`shadow` only records what the rule would do."""
    provisional: bool = False
    """Its removal waits for a moderator: dismissing puts the text back, and a decision ends a mute.

    It needs `delete` and `escalate`.
    """

    @model_validator(mode="after")
    def _asks_if_provisional(self) -> Self:
        if self.provisional and not {DELETE, ESCALATE} <= {order.kind for order in self.do}:
            raise ValueError("a provisional rule needs both delete and escalate in `do`")
        return self


class CompiledRule(NamedTuple):
    """A rule with its conditions picked out, so that no message has to pay for that."""

    rule: Rule
    conditions: list[Given]


class Step(Settings):
    """What to do when a member reaches a number of strikes."""

    at: int = Field(ge=1)
    """The number of strikes."""
    do: Orders
    """The actions."""


class Ladder(Settings):
    """How long strikes count, and what they lead to."""

    expire_after: Duration = timedelta(days=30)
    """How long a strike counts."""
    steps: Several[Step] = ()

    @field_validator("steps")
    @classmethod
    def _rising(cls, steps: tuple[Step, ...]) -> tuple[Step, ...]:
        counts = [step.at for step in steps]
        if twice := [count for count in counts if counts.count(count) > 1]:
            raise ValueError(f"two steps are at {twice[0]} strikes")
        return tuple(sorted(steps, key=lambda step: step.at))

    def climb(self, before: int, after: int) -> list[Order]:
        """The orders of each step on the way up. Past the end, the last step repeats."""
        reached = [step for step in self.steps if before < step.at <= after]
        if self.steps and self.steps[-1].at <= before < after:
            reached = [self.steps[-1]]
        return [replace(order, step=step.at) for step in reached for order in step.do]


class Exempt(Settings):
    """Whose messages, and which rooms, are not judged at all."""

    moderators: bool = True
    """Whoever may delete messages."""
    bots: bool = True
    """Bots that the community installed."""
    members: Several[str] = ()
    """Ids."""
    roles: Names = ()
    """Names or ids."""
    rooms: Several[str] = ()
    """Ids."""

    def covers(self, member: Member, room: Room) -> bool:
        return (
            (self.moderators and bool(member.is_moderator))
            or (self.bots and member.kind == "bot")
            or member.id in self.members
            or (bool(self.roles) and any(role.casefold() in self.roles for role in member.roles))
            or (bool(self.rooms) and any(key in self.rooms for key in (room.id, *room.scopes)))
        )


@dataclass(frozen=True, kw_only=True)
class Policy:
    """The rules, ladder and exemptions that decide a message in one room."""

    rules: tuple[Rule, ...]
    ladder: Ladder
    exempt: Exempt
    shadow: bool = False
    version: str = ""
    """Of the files that it was read from."""
    timezone: str = "UTC"
    allowed_links: tuple[str, ...] = ()

    @cached_property
    def verdict_rules(self) -> list[CompiledRule]:
        return [CompiledRule(x, x.when.conditions()) for x in self.rules if x.when.needs_verdict]

    @cached_property
    def message_rules(self) -> list[CompiledRule]:
        """Those that need no verdict. One that does nothing only switches off its namesake."""
        return [
            CompiledRule(rule, rule.when.conditions())
            for rule in self.rules
            if not rule.when.needs_verdict and (rule.do or rule.strikes)
        ]

    def subjects_of(self, message: Message | None, at: datetime | None) -> dict[Reads, object]:
        """What the conditions on a message and on the time are tested against."""
        zone = UTC if self.timezone == "UTC" else ZoneInfo(self.timezone)
        return {
            "message": message and Traits(message, self._allowed_sites),
            "time": at and at.astimezone(zone),
        }

    @cached_property
    def _allowed_sites(self) -> SiteList:
        return SiteList(map(parse_site, self.allowed_links))

    @cached_property
    def has_pass_rules(self) -> bool:
        """Whether a rule can match a Pass. If none can, a clean message needs no decision."""
        return any("Pass" in rule.when.suggestion for rule in self.rules)
