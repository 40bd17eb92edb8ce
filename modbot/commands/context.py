"""One use of a command: its arguments, where it was given, and its replies."""

import asyncio
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple

from modbot.config.locales.catalogue import Catalogue
from modbot.moderation.actor import Actor
from modbot.moderation.denied import Denied
from modbot.moderation.operations import Operations
from modbot.moderation.state.communities import CommunityDirectory
from modbot.plugins.adapter import Adapter
from modbot.values.cards import Card, Span, Verbatim
from modbot.values.chat import Member
from modbot.values.commands import Invocation


class Reply(NamedTuple):
    """One answer to the caller."""

    card: Card
    is_confidential: bool = False
    """Whether only the caller or the review room may see it."""


@dataclass(kw_only=True)
class CommandContext:
    """What a handler gets. Of what the invocation claims, only its caller is trusted."""

    invocation: Invocation
    arguments: dict[str, str]
    actor: Actor
    operations: Operations
    adapter: Adapter[Any]
    communities: CommunityDirectory
    words: Catalogue
    now: datetime
    replies: list[Reply] = field(default_factory=list)

    @property
    def here(self) -> str | None:
        """The community in which the command was given."""
        community = self.invocation.community
        return self.communities.current(community.id) if community else None

    @property
    def reviewed_here(self) -> list[str]:
        """The communities whose review room this is."""
        room = self.invocation.room if self.here else None
        return self.communities.reviewed_in(self.invocation.platform, room.id) if room else []

    @property
    def is_bare(self) -> bool:
        """Whether the command came without any argument."""
        return not (self.arguments or self.invocation.text)

    def say(self, key: str, **values: Span | int) -> None:
        """Reply with a sentence that anybody may see."""
        self.post(Card(lines=(self.words.line(key, **values),)))

    def post(self, card: Card) -> None:
        """Reply with a card that anybody may see."""
        self.replies.append(Reply(card))

    def show(self, *cards: Card) -> None:
        """Reply with cards that only the caller or the review room may see."""
        self.replies += [Reply(card, is_confidential=True) for card in cards]

    def usage(self) -> Denied:
        return Denied("deny.usage", usage=self.words.text(f"usage.{self.invocation.command}"))

    def text(self, name: str) -> str:
        return self.arguments.get(name, "")

    def optional_case(self) -> int | None:
        given = self.text("case").removeprefix("#")
        if given and not (given.isascii() and given.isdigit() and len(given) < 10):
            raise self.usage()
        return int(given) if given else None

    def case(self) -> int:
        if (number := self.optional_case()) is None:
            raise self.usage()
        return number

    def member(self) -> Member:
        """Whom the arguments name, else the author of the message replied to."""
        given, invocation = self.arguments.get("member"), self.invocation
        if given is None:
            if invocation.target is None:
                raise self.usage()
            return invocation.target.author
        is_id = given.isascii() and given.removeprefix("-").isdigit()
        if given not in invocation.names and not is_id:
            raise Denied("deny.unknown_member", name=Verbatim(given[:40]))
        name = invocation.names.get(given, "")
        return Member(id=given, name=name, kind="channel" if given.startswith("-") else "user")

    async def moderated_communities(self) -> list[str]:
        """Those of the caller's that a moderator's command given here is about."""
        if self.here is None:
            raise Denied("deny.not_here")
        candidates = (not self.invocation.target and self.reviewed_here) or [self.here]
        allowed = await asyncio.gather(*map(self.actor.moderates, candidates))
        if not any(allowed):
            raise Denied("deny.not_moderator")
        return [each for each, is_allowed in zip(candidates, allowed, strict=True) if is_allowed]

    async def moderated_community(self) -> str:
        community, *others = await self.moderated_communities()
        if others:
            raise Denied("deny.ambiguous")
        return community
