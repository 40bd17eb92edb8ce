"""The real pipeline, policy and store, around a chat room in memory."""

import asyncio
import contextlib
import re
import secrets
import tempfile
import textwrap
from collections.abc import Collection, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, Self, get_args

from modbot.config.load import load_config
from modbot.plugins.base import Plugin
from modbot.plugins.registry import registered
from modbot.plugins.tracebacks import tracebacks_shown
from modbot.runtime.bot import Bot
from modbot.store.vault import Vault
from modbot.testing.adapter import MemoryAdapter, MemoryChat
from modbot.testing.builders import COMMUNITY, member, message, room_named
from modbot.testing.clock import SkippingClock
from modbot.values.cards import Card
from modbot.values.cases import Case
from modbot.values.chat import Member, Message, Room
from modbot.values.commands import Invocation, Powers, Right
from modbot.values.events import Entered, Event, Joined, Left

_MENTION = re.compile(r"(?<!\S)@(\w+)")


class ChatRoom:
    """A running bot in a room in memory, for `async with`.

    `config` is YAML, and `plugins` need not be installed. `review_room` names a room for the
    moderators' cards. A member is given as a `Member`, or by a name that is also their id. Each
    method that plays something returns once the bot has done all that follows from it.
    """

    _bot: Bot
    _platform: MemoryAdapter
    _folder: str

    def __init__(
        self,
        config: str = "",
        *,
        plugins: Sequence[type[Plugin[Any]]] = (),
        review_room: str | None = None,
    ) -> None:
        self.clock = SkippingClock()
        self._config = config
        self._plugins: list[type[Plugin[Any]]] = [MemoryAdapter, *plugins]
        self._vault = Vault(secrets.token_bytes())
        self._chat = MemoryChat(review_room=review_room)
        self._replies: list[tuple[Room | None, Card]] = []
        self._running = contextlib.AsyncExitStack()

    async def __aenter__(self) -> Self:
        async with contextlib.AsyncExitStack() as exits:
            for plugin in self._plugins:
                exits.enter_context(registered(plugin))
            self._folder = exits.enter_context(tempfile.TemporaryDirectory(prefix="modbot-test-"))
            exits.push_async_callback(self._running.aclose)
            await self._start()
            if room := self._chat.review_room:
                await self._bot.store.write(lambda tx: tx.communities.bind(COMMUNITY.id, room))
            self._exits = exits.pop_all()
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._exits.aclose()

    def moderator(
        self, name: str = "mod", *, rights: Collection[Right] = get_args(Right)
    ) -> Member:
        """Give a member exactly these rights, by default all. `rights=[]` takes them away."""
        if unknown := set(rights) - set(get_args(Right)):
            raise ValueError(f"no such right: {sorted(unknown)}; expected {get_args(Right)}")
        self._chat.powers[name] = Powers(rights=frozenset(rights), rank=int(bool(rights)))
        return self._member(name)

    async def say(self, text: str, **fields: Any) -> Message:
        """Send a message, built as by `message`."""
        author = self._member(fields.pop("author", "ann"))
        self._chat.absent.discard(author.id)
        sent = message(text, author=author, **{"sent_at": self.clock.now(), **fields})
        await self.send(sent)
        return sent

    async def command(
        self,
        line: str,
        *,
        by: Member | str = "ann",
        room: Room | str | None = "general",
        reply_to: Message | None = None,
    ) -> list[Card]:
        """Type a command, such as `/mute @bob 10m`, and return the replies.

        `room=None` is a private chat with the bot.
        """
        return await self._invoke(line, by, room_named(room) if room else None, target=reply_to)

    async def press(
        self, card: Card, label: str, *, by: Member | str = "ann", answer: str | None = None
    ) -> list[Card]:
        """Press a button of a card that the bot sent, and return the replies.

        `answer` is what they write in the button's form. A card that is redrawn counts as a reply.
        """
        button = next((each for each in card.buttons if each.label == label), None)
        if button is None:
            raise ValueError(f"no button {label!r} among {[each.label for each in card.buttons]}")
        if answer is not None and button.form is None:
            raise ValueError(f"the button {label!r} has no form to answer")
        options = {button.form.name: answer} if button.form and answer else {}
        posted, room = self._find(card)
        redrawn: list[Card] = []

        async def redraw(new: Card) -> None:
            redrawn.append(new)
            self._replies.append((room, new))
            if posted:
                self._chat.cards[posted] = self._chat.cards[posted][0], new

        replies = await self._invoke(button.command, by, room, options=options, redraw=redraw)
        return [*redrawn, *replies]

    async def join(self, who: Member | str = "ann", *, room: Room | str = "general") -> None:
        """Let a member join. `room` is where they would see a greeting."""
        joiner, now = self._member(who), self.clock.now()
        self._chat.absent.discard(joiner.id)
        await self.send(Joined(community=COMMUNITY, member=joiner, at=now, room=room_named(room)))

    async def leave(self, who: Member | str = "ann") -> None:
        """Let a member leave."""
        leaver = self._member(who)
        self._chat.absent.add(leaver.id)
        await self.send(Left(community=COMMUNITY, member=leaver, at=self.clock.now()))

    async def send(self, *events: Event) -> None:
        """Report events, as an adapter does."""
        with tracebacks_shown():
            await self._platform.host.handle(*events)
            await self._bot.idle()

    async def skip(self, **length: float) -> None:
        """Let `timedelta(**length)` pass, and wait for what comes due."""
        self.clock.skip(**length)
        await self.send()

    async def restart(self, config: str | None = None) -> None:
        """Stop the bot and start another on the same database, with a new config if given."""
        await self._running.aclose()
        self._config = self._config if config is None else config
        await self._start()
        await self._bot.idle()

    async def cases(self) -> list[Case]:
        """Every case, oldest first."""
        return await self._bot.store.read(lambda tx: tx.cases.page(0, 10_000))

    def is_deleted(self, sent: Message) -> bool:
        return sent.id in self._chat.deleted

    def cards(self, to: str = "general") -> list[Card]:
        """What the bot has posted in a room, or told a member, apart from replies to commands."""
        return [card for place, card in self._chat.cards.values() if place == to]

    def muted_until(self, member: str) -> datetime | None:
        return self._platform.end("mute", member)

    def banned_until(self, member: str) -> datetime | None:
        return self._platform.end("ban", member)

    async def _start(self) -> None:
        override = {"database": str(Path(self._folder, "test.db")), "platforms": {"memory": {}}}
        text = textwrap.dedent(self._config)
        config = load_config(Path("ChatRoom"), text=text, ignore={"monitoring"}, override=override)
        exits = self._running
        self._bot = await exits.enter_async_context(Bot.open(config, self.clock, self._vault))
        platform = self._bot.platforms.adapters["memory"]
        assert isinstance(platform, MemoryAdapter)
        self._platform, platform.chat = platform, self._chat
        with tracebacks_shown():
            running = asyncio.create_task(self._bot.run())
        exits.push_async_callback(lambda: running)
        exits.callback(self._bot.stop)
        await self._bot.started()
        if config.features:  # Timers run only in a community that the bot knows.
            await self.send(Entered(community=COMMUNITY))

    def _member(self, who: Member | str) -> Member:
        if isinstance(who, Member):
            return who
        return member(who, is_moderator="moderate" in self._chat.powers.get(who, Powers()).rights)

    def _find(self, card: Card) -> tuple[str | None, Room | None]:
        """Its id, unless it was a reply, and its room, unless it is in a private chat."""
        for posted, (place, each) in self._chat.cards.items():
            if each is card:
                return posted, None if posted in self._chat.told else room_named(place)
        for room, each in reversed(self._replies):
            if each is card:
                return None, room
        raise ValueError("the bot did not send this card, or has since replaced it")

    async def _invoke(
        self, line: str, by: Member | str, room: Room | None, **fields: Any
    ) -> list[Card]:
        name, *rest = line.strip().removeprefix("/").split(maxsplit=1) or [""]
        text, replies = "".join(rest), []

        async def respond(card: Card) -> None:
            replies.append(card)
            self._replies.append((room, card))

        await self.send(
            Invocation(
                id=secrets.token_hex(8),
                platform="memory",
                command=name.lower(),
                text=_MENTION.sub(r"\1", text),
                names={each: each for each in _MENTION.findall(text)},
                caller=self._member(by),
                community=COMMUNITY if room else None,
                room=room,
                discreet=True,
                respond=respond,
                **fields,
            )
        )
        return replies
