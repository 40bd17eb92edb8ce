"""Delivers each reply to a command to those who may see it."""

import contextlib
import logging
import re
from collections.abc import Awaitable, Callable
from functools import partial

from modbot.backoff import Backoff
from modbot.clock import Clock
from modbot.commands.context import CommandContext
from modbot.commands.declaration import ChatCommand
from modbot.errors import LeftOut, Refused, Unavailable, describe
from modbot.values.cards import Button, Card
from modbot.values.commands import Invocation

log = logging.getLogger(__name__)

_TRIES = 4
_BACKOFF = Backoff(longest=3)
_LONGEST_WAIT = 60  # Seconds, where the platform names a pause.


class ReplyDelivery:
    """The sender of replies: in the room, in private, or in place of a card."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock

    async def deliver(self, context: CommandContext, command: ChatCommand | None) -> None:
        invocation, trusted_in = context.invocation, context.actor.trusted_in
        in_review_room = bool(trusted_in) and trusted_in <= set(context.reviewed_here)
        in_review_room &= not (command and command.replies_in_private)
        accuses = invocation.target or invocation.text
        try:
            if command and command.hides_caller and accuses and not invocation.discreet:
                await self._reply_unseen(context)
                return
            if command and command.hides_text and trusted_in and not in_review_room:
                await self._erase_text(invocation)
            for card, is_confidential in context.replies:
                # A button can be forged, so a confidential card replaces none in a public room.
                is_safe = not is_confidential or in_review_room or invocation.community is None
                if card is context.redrawn and invocation.redraw:
                    if is_safe:
                        await self._retry(partial(invocation.redraw, card))
                    continue
                if invocation.discreet or in_review_room or not is_confidential:
                    await self._respond(context, card)
                    continue
                try:
                    await self._tell(context, card)
                except LeftOut as refusal:
                    line = context.words.line("deny.refused", cause=str(refusal))
                    await self._respond(context, Card(lines=(line,)))
                    return
                except Refused:
                    await self._respond(context, _invitation(context, command))
                    return
        except Exception as error:
            log.warning("A reply to a command was not delivered: %s", describe(error))

    async def _erase_text(self, invocation: Invocation) -> None:
        if invocation.erase and invocation.text:
            with contextlib.suppress(Refused, Unavailable):
                await self._retry(invocation.erase)

    async def _reply_unseen(self, context: CommandContext) -> None:
        """Delete the command, and answer in private. Only a refusal is otherwise said aloud."""
        invocation, is_erased = context.invocation, False
        if erase := invocation.erase:
            with contextlib.suppress(Refused, Unavailable):
                await self._retry(erase)
                is_erased = True
        for card, is_confidential in context.replies:
            try:
                await self._tell(context, card)
            except Refused:
                if is_erased and not is_confidential:
                    await self._respond(context, card)

    async def _respond(self, context: CommandContext, card: Card) -> None:
        message = await self._retry(partial(context.invocation.respond, card))
        if isinstance(message, str):
            context.posted.append(message)

    async def _tell(self, context: CommandContext, card: Card) -> None:
        await self._retry(partial(context.adapter.tell, context.invocation.caller.id, card))

    async def _retry(self, call: Callable[[], Awaitable[object]]) -> object:
        for failures in range(1, _TRIES):
            try:
                return await call()
            except Unavailable as error:
                pause = error.retry_after or _BACKOFF.after(failures)
                await self._clock.sleep(min(_LONGEST_WAIT, pause))
        return await call()


def _invitation(context: CommandContext, command: ChatCommand | None) -> Card:
    """Ask the caller to open a private chat, where the bot cannot write first."""
    name, number = context.invocation.command, context.text("case").removeprefix("#")
    resumes = command and command.resumes_in_private and re.fullmatch(r"[0-9]{0,9}", number)
    button = Button(
        label=context.words.text("button.private"),
        command=f"{name} {number}".strip() if resumes else "start",
        private=True,
    )
    line = context.words.line("help.private" if resumes else "help.private_then_repeat")
    return Card(lines=(line,), buttons=(button,))
