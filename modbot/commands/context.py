"""One command being run: its arguments, its checks of who is asking, and its replies."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from modbot.config.locales.catalogue import Catalogue
from modbot.errors import Refused
from modbot.judging.images.image_judge import ImageJudge
from modbot.judging.judge import Judge
from modbot.judging.judgement import Judgement
from modbot.moderation.cases.moderator_decisions import ModeratorDecisions
from modbot.moderation.cases.recorder import CaseInput
from modbot.moderation.state.services import Services
from modbot.plugins.adapter import Adapter
from modbot.policy.risk import facts_about
from modbot.store.store import Change
from modbot.values.cards import Card, Span
from modbot.values.cases import Case, Remark
from modbot.values.chat import Message, platform_of
from modbot.values.commands import Invocation, Powers

T = TypeVar("T")

_LONGEST_REMARK = 500


class Denied(Exception):
    """Ends a command with a sentence from the catalogue. Inside a change, it undoes the change."""

    def __init__(self, key: str, **values: Span | int) -> None:
        super().__init__(key)
        self.key = key
        self.values = values


@dataclass(kw_only=True)
class CommandContext:
    """Nothing that the invocation claims is trusted: rights come from the platform, each time."""

    invocation: Invocation
    arguments: dict[str, str]
    words: Catalogue
    services: Services
    judge: Judge
    image_judge: ImageJudge
    rulings: ModeratorDecisions
    wake_enforcer: Callable[[], None]
    replies: list[tuple[Card, bool]] = field(default_factory=list)
    """Each with whether it shows records."""
    powers: dict[str, Powers] = field(default_factory=dict)
    """The caller's, in each community where they have proved to be a moderator."""

    @property
    def adapter(self) -> Adapter[Any]:
        return self.services.adapters[self.invocation.platform]

    @property
    def account(self) -> str:
        return f"{self.invocation.platform}:{self.invocation.caller.id}"

    @property
    def here(self) -> str | None:
        community = self.invocation.community
        return self.services.communities.current(community.id) if community else None

    @property
    def reviewed_here(self) -> list[str]:
        """The communities whose review room this is."""
        room = self.invocation.room if self.here else None
        return (
            self.services.communities.reviewed_in(self.invocation.platform, room.id) if room else []
        )

    def say(self, key: str, **values: Span | int) -> None:
        """Reply with something that anybody may see."""
        self.replies.append((Card(lines=(self.words.line(key, **values),)), False))

    def show(self, *cards: Card) -> None:
        """Reply with records, which only the caller or the review room may see."""
        self.replies += [(card, True) for card in cards]

    def remark(self, argument: str = "reason") -> Remark:
        caller, text = self.invocation.caller, self.arguments.get(argument, "")
        return Remark(moderator=caller.id, name=caller.name, text=text[:_LONGEST_REMARK])

    def number(self) -> int | None:
        given = self.arguments.get("case", "").removeprefix("#")
        if given and not (given.isascii() and given.isdigit() and len(given) < 10):
            raise self.usage()
        return int(given) if given else None

    def usage(self) -> Denied:
        return Denied("deny.usage", usage=self.words.text(f"usage.{self.invocation.command}"))

    async def moderates(self, community: str) -> bool:
        """Ask the platform whether the caller is a moderator there."""
        invocation = self.invocation
        if invocation.caller.kind != "user":
            raise Denied("deny.anonymous")
        if platform_of(community) != invocation.platform:
            return False
        if community not in self.powers and self.services.communities.is_allowed(community):
            try:
                powers = await self.adapter.powers(community, invocation.caller.id)
            except Refused:
                return False
            if "moderate" in powers.rights:
                self.powers[community] = powers
        return community in self.powers

    async def communities(self) -> list[str]:
        """Those that a moderator's command given here is about."""
        if self.here is None:
            raise Denied("deny.not_here")
        candidates = (not self.invocation.target and self.reviewed_here) or [self.here]
        allowed = await asyncio.gather(*map(self.moderates, candidates))
        if not any(allowed):
            raise Denied("deny.not_moderator")
        return [each for each, is_allowed in zip(candidates, allowed, strict=True) if is_allowed]

    async def community(self) -> str:
        community, *others = await self.communities()
        if others:
            raise Denied("deny.ambiguous")
        return community

    async def case(self) -> Case:
        """The case that the arguments name. To a stranger, one that exists looks like any other."""
        if (number := self.number()) is None:
            raise self.usage()
        case = await self.services.store.read(lambda tx: tx.cases.get(number))
        if case is None or not await self.moderates(case.community):
            raise Denied("deny.no_case", case=number)
        return case

    async def case_input(self, message: Message) -> CaseInput:
        communities = self.services.communities
        community, now = communities.current(message.community.id), self.services.clock.now()
        scope = communities.scope(community, message.room.scopes)
        return CaseInput(
            community=community,
            message=message,
            policy=scope.policy,
            judgement=Judgement(),
            evidence=await self.judge.evidence(scope, message),
            facts=facts_about(
                message.author, await self.services.standings.of(community, message.author.id), now
            ),
            now=now,
        )

    async def commit(self, community: str, member: str, change: Change[T]) -> T:
        """Store a change to a member's record, and let the rest of the bot notice."""
        result = await self.services.store.write(change)
        self.services.standings.forget(community, member)
        self.wake_enforcer()
        await self.services.lessons.refresh()
        return result
