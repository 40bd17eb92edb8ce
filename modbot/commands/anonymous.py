"""The commands of anonymous administrators, which wait for a press that names the person."""

import secrets
from dataclasses import replace
from datetime import datetime, timedelta

from cachetools import FIFOCache

from modbot.commands.context import CommandContext
from modbot.moderation.denied import Denied
from modbot.values.cards import Button, Card, Verbatim
from modbot.values.commands import Invocation

CLAIM = "claim"
"""The name of the button's command."""

_WAITS = timedelta(minutes=10)


class AnonymousCommands:
    """The commands that wait. They are kept in memory: after a restart, the presser is told so."""

    def __init__(self) -> None:
        self._waiting: FIFOCache[str, tuple[Invocation, datetime]] = FIFOCache(1000)

    def offer(self, context: CommandContext, *, hides_text: bool) -> bool:
        """Answer with the button, if the command was sent in the group's own name."""
        invocation, words = context.invocation, context.words
        if context.here != f"{invocation.platform}:{invocation.caller.id}":
            return False
        token = secrets.token_hex(8)
        self._waiting[token] = invocation, context.now
        # Quoted, since the message itself can be edited to look harmless.
        text = "…" if hides_text and invocation.text else invocation.text
        typed = Verbatim(f"/{invocation.command} {text}".strip()[:200])
        button = Button(label=words.text("button.claim"), command=f"{CLAIM} {token}")
        context.post(Card(lines=(words.line("claim.ask", command=typed),), buttons=(button,)))
        return True

    async def claim(self, context: CommandContext) -> Invocation:
        """Return the command as the presser's own, once. Only staff can claim one."""
        press = context.invocation
        if not (context.here and await context.actor.configures(context.here)):
            await context.moderated_communities()
        invocation, at = self._waiting.get(press.text, (None, context.now))
        is_here = invocation and press.community and invocation.community == press.community
        if invocation is None or not is_here or context.now - at > _WAITS:
            raise Denied("claim.expired")
        del self._waiting[press.text]
        return replace(invocation, caller=press.caller)
