"""One use of a command: its arguments, where it was given, and its replies."""

import asyncio
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, NamedTuple

from modbot.commands.replied_cards import cases_named
from modbot.config.locales.catalogue import Catalogue
from modbot.moderation.actor import Actor
from modbot.moderation.denied import Denied
from modbot.moderation.operations import Operations
from modbot.moderation.state.communities import CommunityDirectory
from modbot.plugins.adapter import Adapter
from modbot.values.cards import Card, Span
from modbot.values.cases import Case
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
    replied_cases: list[Case] = field(default_factory=list)
    """Those of the bot's message that the command replies to."""
    redrawn: Card | None = None
    """The reply that takes the place of the card whose button was pressed."""
    is_carried_out: bool = False
    """Whether its handler ran to the end."""
    posted: list[str] = field(default_factory=list)
    """The ids of the replies that went into the room."""
    claimed: "CommandContext | None" = None
    """The anonymous command that this press ran."""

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

    def add_line(self, key: str, **values: Span | int) -> None:
        """Add a sentence to the last reply, since a press can be answered only once."""
        card, is_confidential = self.replies.pop()
        lines = (*card.lines, self.words.line(key, **values))
        self.replies.append(Reply(replace(card, lines=lines), is_confidential))

    def redraw(self, card: Card, *, is_confidential: bool = False) -> None:
        """Replace the card whose button was pressed, or else reply with the new one."""
        self.replies.append(Reply(card, is_confidential))
        self.redrawn = card

    def usage(self) -> Denied:
        return Denied("deny.usage", usage=self.words.text(f"usage.{self.invocation.command}"))

    def text(self, name: str) -> str:
        return self.arguments.get(name, "")

    async def read_replied_card(self) -> None:
        """Find the cases of the bot's message that a moderator's command replies to."""
        replied, room = self.invocation.replied, self.invocation.room
        if replied and room and (replied.card or replied.own_words):
            named = cases_named(replied.own_words, self.words)
            lookups = self.operations.lookups
            self.replied_cases = await lookups.on_card(self.actor, room.id, replied.card, named)

    def optional_case(self) -> int | None:
        """The case that the arguments name, else that of the card replied to."""
        given, shown = self.text("case").removeprefix("#"), [x.id for x in self.replied_cases]
        if not given:
            return shown[0] if len(shown) == 1 else None
        if not (given.isascii() and given.isdigit() and len(given) < 10):
            raise self.usage()
        has_more = self.text("reason") or self.text("note")
        is_marked = f"#{given}" in self.invocation.text
        if shown and int(given) not in shown and has_more and not is_marked:
            raise Denied("deny.which_case", case=int(given))
        return int(given)

    def case(self) -> int:
        if (number := self.optional_case()) is None:
            raise self.usage()
        return number

    async def moderated_communities(self) -> list[str]:
        """Those of the caller's that a moderator's command given here is about."""
        if self.here is None:
            raise Denied("deny.not_here")
        if self._only_logs:
            raise Denied("deny.not_here")
        if self.replied_cases:
            candidates = sorted({case.community for case in self.replied_cases})
        elif self.invocation.target and not self.only_reviews:
            candidates = [self.here]
        else:
            candidates = self.reviewed_here or [self.here]
        allowed = await asyncio.gather(*map(self.actor.moderates, candidates))
        if not any(allowed):
            raise Denied("deny.not_moderator")
        return [each for each, is_allowed in zip(candidates, allowed, strict=True) if is_allowed]

    async def moderated_community(self) -> str:
        community, *others = await self.moderated_communities()
        if others:
            raise Denied("deny.ambiguous")
        return community

    async def configured_community(self) -> str:
        """The one whose settings a command given here is about. The caller may change them."""
        if self.here is None:
            raise Denied("deny.not_here")
        candidates = self.reviewed_here or [self.here]
        allowed = await asyncio.gather(*map(self.actor.configures, candidates))
        theirs = [each for each, is_allowed in zip(candidates, allowed, strict=True) if is_allowed]
        if len(theirs) != 1:
            raise Denied("deny.ambiguous" if theirs else "deny.not_admin")
        return theirs[0]

    def community_of_button(self, address: str) -> str:
        """The one that a button names, which in a room must be that room's own.

        Otherwise a forged press would put a stranger's settings in place of any card there.
        """
        community = self.communities.current(f"{self.invocation.platform}:{address}")
        if self.here is not None and community not in (self.here, *self.reviewed_here):
            raise Denied("deny.not_here")
        return community

    @property
    def only_reviews(self) -> bool:
        """Whether this is a moderators' group, in which nobody is acted against."""
        return bool(self.reviewed_here) and not self.communities.is_moderated(self.here or "")

    @property
    def _only_logs(self) -> bool:
        """Whether this is a group that holds a log, and is neither moderated nor reviewed in."""
        platform, _, chat = (self.here or "").partition(":")
        is_log = bool(self.communities.logged_in(platform, chat)) and not self.reviewed_here
        return is_log and not self.communities.is_moderated(self.here or "")
