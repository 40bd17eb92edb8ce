"""The console adapter: one room whose members are whoever the typist says they are."""

import asyncio
import itertools
import re
import sys
import time
from collections import deque
from collections.abc import Sequence
from datetime import datetime
from functools import partial
from typing import get_args

from modbot import (
    Adapter,
    Audit,
    Card,
    Clock,
    Community,
    Entered,
    Host,
    Invocation,
    Joined,
    Left,
    Member,
    Message,
    Powers,
    Restraints,
    Right,
    Room,
    Sanction,
    Settings,
)
from modbot_adapters.console.terminal import show, show_card, typed_lines

_COMMUNITY = Community(id="console:demo", name="Demo")
_ROOM = Room(id="general", name="#general", scopes=("general",))
_SPEAKER = re.compile(r"(\w{1,20}): +(.+)")
_MOVE = re.compile(r"\* (\w{1,20}) (joins|leaves)")
_MENTION = re.compile(r"(?<!\S)@(\w+)")
_WELCOME = """\
This is a chat room on modbot's real pipeline. Nothing is kept.
Type a message, or `bob: hello` to speak as bob. `mod` is a moderator. Ctrl-D leaves.
`* cy joins` and `* cy leaves` play a newcomer.
Commands work too: `bob: /appeal it was a joke`, `mod: /appeals accept 1`, `mod: /help`.
`/report` and `/flag` apply to the last message that somebody else wrote."""


class ConsoleSettings(Settings):
    """The chat room of `modbot demo`."""

    reads_input: bool = True
    """`false` only shows what the bot does, until it is stopped."""


class ConsoleAdapter(Adapter[ConsoleSettings]):
    """A chat room in the terminal. It reads standard input until it ends."""

    settings_model = ConsoleSettings
    post_interval = 0

    def __init__(self, settings: ConsoleSettings, clock: Clock) -> None:
        super().__init__(settings, clock)
        self._ids = itertools.count(time.time_ns() // 1_000_000)
        self._said: deque[Message] = deque(maxlen=100)
        self._muted: dict[str, datetime] = {}
        self._banned: dict[str, datetime] = {}
        self._absent: set[str] = set()
        self._deleted: set[str] = set()

    async def run(self, host: Host) -> None:
        host.connected()
        if not self.settings.reads_input:
            await asyncio.Event().wait()
        await host.handle(Entered(community=_COMMUNITY))
        show(_WELCOME)
        interactive = sys.stdin.isatty()
        lines = typed_lines()
        while True:
            if interactive:
                print("> ", end="", flush=True)
            if (line := await anext(lines, None)) is None:
                return
            if move := _MOVE.fullmatch(line):
                if not interactive:
                    show(line)
                await self._move(host, move[1], joins=move[2] == "joins")
                await host.idle()
            elif line:
                found = _SPEAKER.fullmatch(line)
                name, text = found.groups() if found else ("you", line)
                if not interactive:
                    show(f"{name}: {text}")
                await (self._command if text.startswith("/") else self._say)(host, name, text)
                await host.idle()

    async def _move(self, host: Host, name: str, *, joins: bool) -> None:
        member, now = _member(name), self.clock.now()
        if not joins:
            self._absent.add(name)
            await host.handle(Left(community=_COMMUNITY, member=member, at=now))
        elif (await self.restraints(_COMMUNITY.id, name)).banned_until:
            show(f"  ({name} is banned, and cannot join)")
        else:
            self._absent.discard(name)
            await host.handle(Joined(community=_COMMUNITY, member=member, at=now, room=_ROOM))

    async def _say(self, host: Host, name: str, text: str) -> None:
        held = await self.restraints(_COMMUNITY.id, name)
        if held.banned_until or held.muted_until:
            show(f"  ({name} is {'banned' if held.banned_until else 'muted'}, and cannot write)")
            return
        self._absent.discard(name)
        self._said.append(
            Message(
                id=str(next(self._ids)),
                community=_COMMUNITY,
                room=_ROOM,
                author=_member(name),
                sent_at=self.clock.now(),
                text=text,
            )
        )
        await host.handle(self._said[-1])

    async def _command(self, host: Host, name: str, text: str) -> None:
        command, _, arguments = text[1:].partition(" ")
        by_others = [message for message in self._said if message.author.id != name]
        points = command in ("report", "flag") and by_others
        invocation = Invocation(
            id=str(next(self._ids)),
            platform="console",
            command=command.lower() or "help",
            text=_MENTION.sub(r"\1", arguments),
            names={
                word: word for word in re.findall(r"^\w+", arguments) + _MENTION.findall(arguments)
            },
            caller=_member(name),
            community=_COMMUNITY,
            room=_ROOM,
            target=by_others[-1] if points else None,
            discreet=True,
            respond=partial(self.tell, name),
        )
        await host.handle(invocation)

    async def delete(self, community: str, room: str, messages: Sequence[str], reason: str) -> None:
        for _ in set(messages) - self._deleted:
            show("  (message deleted)")
        self._deleted.update(messages)

    async def post(self, room: str, card: Card) -> str:
        show_card(f"#{room}", card)
        return str(next(self._ids))

    async def edit(self, room: str, message: str, card: Card) -> bool:
        if message in self._deleted:
            return False
        show(f"  (the card in #{room} now reads: {card.title})")
        if card.buttons:  # Otherwise nobody could know what to type for them.
            show_card(f"#{room}", card)
        return True

    async def powers(self, community: str, member: str) -> Powers:
        every_right = Powers(rights=frozenset(get_args(Right)), rank=1)
        return every_right if _member(member).is_moderator else Powers()

    async def audit(self, community: str, room: str) -> Audit:
        return Audit(exposed=room == _ROOM.id)

    async def tell(self, member: str, card: Card) -> None:
        show_card(f"to {member}", card)

    async def restraints(self, community: str, member: str) -> Restraints:
        now = self.clock.now()
        muted, banned = self._muted.get(member, now), self._banned.get(member, now)
        return Restraints(
            muted_until=muted if muted > now else None,
            banned_until=banned if banned > now else None,
            present=member not in self._absent,
        )

    async def require(self, sanction: Sanction, community: str, member: str) -> None:
        """The bot holds every right here."""

    async def mute(self, community: str, member: str, until: datetime, reason: str) -> datetime:
        self._muted[member] = until
        show(f"  ({member} is muted)")
        return until

    async def unmute(self, community: str, member: str, memo: str, reason: str) -> None:
        self._muted.pop(member, None)
        show(f"  ({member} is no longer muted)")

    async def kick(self, community: str, member: str, reason: str) -> None:
        self._absent.add(member)
        show(f"  ({member} is kicked)")

    async def ban(self, community: str, member: str, until: datetime, reason: str) -> datetime:
        self._banned[member] = until
        show(f"  ({member} is banned)")
        return until

    async def unban(self, community: str, member: str, reason: str) -> None:
        self._banned.pop(member, None)
        show(f"  ({member} is no longer banned)")


def _member(name: str) -> Member:
    return Member(id=name, name=name, is_moderator=name == "mod")
