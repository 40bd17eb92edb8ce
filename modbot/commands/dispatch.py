"""Runs the command that an invocation names, and delivers its replies to the right eyes."""

import logging
import re
from collections.abc import Awaitable, Callable
from datetime import datetime, timedelta
from functools import partial

from modbot.commands import appeals
from modbot.commands.arguments import bind
from modbot.commands.context import CommandContext, Denied
from modbot.commands.registry import table
from modbot.config.locales.catalogue import LANGUAGES, Catalogue
from modbot.errors import Refused, Unavailable, describe
from modbot.judging.images.image_judge import ImageJudge
from modbot.judging.judge import Judge
from modbot.lru import Recent
from modbot.moderation.cases.moderator_decisions import ModeratorDecisions
from modbot.moderation.cases.recorder import CaseRecorder
from modbot.moderation.state.services import Services
from modbot.store.store import StoreUnavailable
from modbot.values.cards import Button, Card
from modbot.values.commands import Invocation

log = logging.getLogger(__name__)

_MOST_A_MINUTE = 20
"""Of commands by one caller who does not turn out to be a moderator."""

_MINUTE = timedelta(minutes=1)
_TRIES = 4
_WORK_IN_PRIVATE = ("appeal", "strikes", "case", "verify")


class Dispatcher:
    """A command never raises: whatever goes wrong, the caller gets a sentence."""

    def __init__(
        self,
        services: Services,
        judge: Judge,
        image_judge: ImageJudge,
        recorder: CaseRecorder,
        wake_enforcer: Callable[[], None],
    ) -> None:
        self._services = services
        self._new_call = partial(
            CommandContext,
            services=services,
            judge=judge,
            image_judge=image_judge,
            rulings=ModeratorDecisions(recorder, services.store.vault.hash_key),
            wake_enforcer=wake_enforcer,
        )
        self._uses: Recent[str, tuple[datetime, int]] = Recent(10_000)

    async def run(self, invocation: Invocation) -> CommandContext:
        """Return once all that the command changes is stored. It is safe to run again."""
        entry = table().get(invocation.command)
        arguments = bind(entry.command.parameters, invocation) if entry else {}
        call = self._new_call(
            invocation=invocation, arguments=arguments, words=self._words(invocation)
        )
        used = self._count(call.account, 1)
        try:
            if used > _MOST_A_MINUTE:
                if invocation.discreet or used == _MOST_A_MINUTE + 1:
                    call.say("deny.too_fast")
            elif self._is_unlisted(call):
                call.say("deny.unlisted")
            else:
                await (entry.handler(call) if entry else _converse(call))
        except Denied as denial:
            call.say(denial.key, **denial.values)
        except Refused as refusal:
            call.say("deny.refused", cause=str(refusal))
        except StoreUnavailable:
            self._count(call.account, -1)
            raise
        except Exception as error:
            self._services.alerts.tell(f"A command failed: {describe(error)}")
            call.say("deny.failed")
        if call.powers:
            self._count(call.account, -1)
        return call

    async def reply(self, call: CommandContext) -> None:
        invocation = call.invocation
        in_review_room = bool(call.powers) and call.powers.keys() <= set(call.reviewed_here)
        try:
            for card, shows_records in call.replies:
                if invocation.discreet or in_review_room or not shows_records:
                    await self._send(invocation.respond, card)
                    continue
                try:
                    await self._send(partial(call.adapter.tell, invocation.caller.id), card)
                except Refused:
                    await self._send(invocation.respond, _invitation(call))
                    return
        except Exception as error:
            log.warning("A reply to a command was not delivered: %s", describe(error))

    async def _send(self, send: Callable[[Card], Awaitable[None]], card: Card) -> None:
        for attempt in range(1, _TRIES):
            try:
                return await send(card)
            except Unavailable as error:
                await self._services.clock.sleep(min(60, error.retry_after or attempt))
        return await send(card)

    def _is_unlisted(self, call: CommandContext) -> bool:
        # A moderators' group need not be listed itself.
        if call.here is None or call.reviewed_here or call.invocation.command == "setup":
            return False
        return not self._services.communities.is_allowed(call.here)

    def _words(self, invocation: Invocation) -> Catalogue:
        communities, room = self._services.communities, invocation.room
        if invocation.community and room:
            served = communities.reviewed_in(invocation.platform, room.id)
            return communities.scope(
                served[0] if served else invocation.community.id, room.scopes
            ).words
        language = invocation.language[:2].lower()
        if language in LANGUAGES and language != communities.config.file.language:
            return Catalogue(language)
        return communities.config.scope().words

    def _count(self, account: str, more: int) -> int:
        now = self._services.clock.now()
        start, used = self._uses.get(account) or (now, 0)
        start, used = (start, used + more) if now - start < _MINUTE else (now, max(more, 0))
        self._uses.put(account, (start, used))
        return used


async def _converse(call: CommandContext) -> None:
    """A private message is the reason that an appeal is waiting for, or else a call for help."""
    draft = None if call.invocation.command else await appeals.pending_draft(call)
    if draft and call.invocation.text.strip():
        call.arguments = {"reason": call.invocation.text.strip()}
        await appeals.appeal(call)
    else:
        buttons = tuple(
            Button(label=call.words.text(f"button.{name}"), command=name, private=True)
            for name in ("appeal", "strikes")
        )
        call.replies.append((Card(lines=(call.words.line("help.text"),), buttons=buttons), False))


def _invitation(call: CommandContext) -> Card:
    """Asks the caller to open a private chat, where the bot cannot write first."""
    name = call.invocation.command
    number = call.arguments.get("case", "").removeprefix("#")
    repeats = name in _WORK_IN_PRIVATE and re.fullmatch(r"[0-9]{0,9}", number)
    command = f"{name} {number}".strip() if repeats else "start"
    button = Button(label=call.words.text("button.private"), command=command, private=True)
    line = call.words.line("help.private" if repeats else "help.private_then_repeat")
    return Card(lines=(line,), buttons=(button,))
