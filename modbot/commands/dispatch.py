"""Runs the command that an invocation names."""

from dataclasses import replace
from datetime import datetime, timedelta

from cachetools import LRUCache

from modbot.clock import Clock
from modbot.commands.anonymous import CLAIM, AnonymousCommands
from modbot.commands.arguments import bind
from modbot.commands.context import CommandContext
from modbot.commands.conversation import converse
from modbot.commands.declaration import ChatCommand
from modbot.commands.delivery import ReplyDelivery
from modbot.commands.registry import CommandRegistry
from modbot.config.locales.catalogue import Catalogue
from modbot.errors import LeftOut, Refused, describe
from modbot.judging.images.limits import images_in
from modbot.moderation.denied import Denied
from modbot.moderation.operations import Operations
from modbot.moderation.state.alerts import Alerts
from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.platforms import Platforms
from modbot.moderation.tidying import Tidying
from modbot.plugins.optional_methods import has_moderators
from modbot.store.store import StoreUnavailable
from modbot.values.cards import Card
from modbot.values.chat import Message
from modbot.values.commands import Invocation, Replied

_MOST_A_MINUTE = 20
"""Of commands by one caller who does not turn out to be a moderator."""

_MINUTE = timedelta(minutes=1)


class Dispatcher:
    """The one caller of handlers. Whatever goes wrong in one, the caller gets a sentence."""

    def __init__(
        self,
        *,
        commands: CommandRegistry,
        operations: Operations,
        tidying: Tidying,
        clock: Clock,
        platforms: Platforms,
        communities: CommunityDirectory,
        alerts: Alerts,
    ) -> None:
        self._commands = commands
        self._operations = operations
        self._tidying = tidying
        self._clock = clock
        self._platforms = platforms
        self._communities = communities
        self._alerts = alerts
        self._uses: LRUCache[str, tuple[datetime, int]] = LRUCache(10_000)
        self._anonymous = AnonymousCommands()
        self._delivery = ReplyDelivery(clock)
        self._admins_entries: LRUCache[tuple[str, str], bool] = LRUCache(1000)

    def only_reads(self, invocation: Invocation) -> bool:
        command = self._commands.find(invocation)
        return bool(command and command.only_reads)

    def takes_entries(self, invocation: Invocation) -> bool:
        """Whether its text is words for a list, which may be ones that no member may write."""
        command = self._commands.find(invocation)
        return bool(command and command.hides_text)

    def has_admins_entries(self, message: Message) -> bool:
        """Whether it was such a command, and its caller proved to have the right to it."""
        return (message.community.id, message.id) in self._admins_entries

    def is_slow(self, invocation: Invocation) -> bool:
        """Whether it will take seconds, as reading images does."""
        command, target = self._commands.find(invocation), invocation.target
        return bool(command and command.reads_images and target and images_in(target))

    async def run(self, invocation: Invocation) -> CommandContext:
        """Return once all that the command changes is stored. It is safe to run again."""
        command = self._commands.find(invocation)
        context = self._context(_without_own_message(invocation), command)
        account = context.actor.account
        used = self._count(account, 1)
        try:
            if used > _MOST_A_MINUTE:
                if invocation.discreet or used == _MOST_A_MINUTE + 1:
                    context.say("deny.too_fast")
            elif self._is_unlisted(context) and not (command and command.works_unlisted):
                context.say("deny.unlisted")
            elif invocation.command == CLAIM:
                context.claimed = await self.run(await self._anonymous.claim(context))
                context.say("claim.done")
            else:
                if command and command.declaration.for_moderators:
                    if not has_moderators(context.adapter):
                        raise LeftOut("check who is a moderator", "powers")
                    await context.read_replied_card()
                await (command.handler if command else converse)(context)
                context.is_carried_out = True
        except Denied as denial:
            hides_text = bool(command and command.hides_text)
            is_anonymous = denial.key == "deny.anonymous"
            if not (is_anonymous and self._anonymous.offer(context, hides_text=hides_text)):
                context.post(Card(lines=(denial.line(context.words),)))
        except Refused as refusal:
            context.say("deny.refused", cause=str(refusal))
        except StoreUnavailable:
            self._count(account, -1)
            raise
        except Exception as error:
            self._alerts.tell(f"A command failed: {describe(error)}")
            context.say("deny.failed")
        if context.actor.trusted_in:
            self._count(account, -1)
            if invocation.community and invocation.message and self.takes_entries(invocation):
                self._admins_entries[invocation.community.id, invocation.message] = True
        return context

    async def reply(self, context: CommandContext) -> None:
        invocation = context.invocation
        command = self._commands.find(invocation)
        await self._delivery.deliver(context, command)
        if context.claimed:
            await self.reply(context.claimed)
        try:
            is_used = _is_used(context, command)
            await self._tidying.after_command(invocation, context.posted, is_used=is_used)
        except StoreUnavailable as error:
            self._alerts.tell(str(error))

    def _context(self, invocation: Invocation, command: ChatCommand | None) -> CommandContext:
        return CommandContext(
            invocation=invocation,
            arguments=bind(command.declaration.parameters, invocation) if command else {},
            actor=self._operations.actor(invocation.platform, invocation.caller),
            operations=self._operations,
            adapter=self._platforms.adapters[invocation.platform],
            communities=self._communities,
            words=self._words(invocation),
            now=self._clock.now(),
        )

    def _is_unlisted(self, context: CommandContext) -> bool:
        # A moderators' group need not be listed itself.
        if context.here is None or context.reviewed_here:
            return False
        return not self._communities.is_allowed(context.here)

    def _words(self, invocation: Invocation) -> Catalogue:
        communities, room = self._communities, invocation.room
        if invocation.community and room:
            served = communities.reviewed_in(invocation.platform, room.id)
            community = served[0] if served else invocation.community.id
            return communities.scope(community, room.scopes).words
        return communities.config.scope().words.in_language(invocation.language)

    def _count(self, account: str, more: int) -> int:
        """Add to the account's commands in its current minute, and return their number."""
        now = self._clock.now()
        start, used = self._uses.get(account) or (now, 0)
        start, used = (start, used + more) if now - start < _MINUTE else (now, max(more, 0))
        self._uses[account] = start, used
        return used


def _is_used(context: CommandContext, command: ChatCommand | None) -> bool:
    """False for a member's remark that only opens like a command, such as `/ban him`."""
    if command is None:
        return False
    has_stray_words = context.invocation.text and not command.declaration.parameters
    is_moderator = context.actor.trusted_in or (
        context.invocation.caller.is_moderator and context.invocation.caller.kind == "user"
    )
    return bool(is_moderator or (context.is_carried_out and not has_stray_words))


def _without_own_message(invocation: Invocation) -> Invocation:
    """The bot's own message is no target, but a card that may be about somebody."""
    target = invocation.target
    if target is None or target.author.id != invocation.bot:
        return invocation
    return replace(invocation, target=None, replied=invocation.replied or Replied(card=target.id))
