"""The interface between the bot and one chat platform."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from datetime import datetime
from typing import ClassVar, Protocol

from modbot.errors import LeftOut, Refused
from modbot.plugins.base import Plugin, S
from modbot.values.cards import Card
from modbot.values.chat import Attachment
from modbot.values.checks import Check
from modbot.values.commands import Audit, Command, Powers
from modbot.values.events import Event
from modbot.values.sanctions import Restraints, Sanction


class Host(Protocol):
    """The bot, as an adapter sees it."""

    @property
    def commands(self) -> Sequence[Command]:
        """The commands to register with the platform."""

    def connected(self) -> None:
        """Say that actions can now be carried out."""

    def report_connection(self, *, up: bool, name: str = "") -> None:
        """Say that events have stopped or started to arrive, if `run` reconnects by itself.

        `name` tells several connections apart. One that stays down makes the bot unhealthy.
        """
        return

    async def handle(self, *events: Event) -> None:
        """Take in events, in order. When this returns, a crash can no longer lose them."""

    async def idle(self) -> None:
        """Wait until the bot has done all that is due, for an adapter that replays events."""

    def dropped(self, cause: str, count: int = 1) -> None:
        """Count and report events that go unjudged. `cause` is a word, such as `overflow`."""

    def alert(self, problem: str) -> None:
        """Tell the operator one sentence that says what to change. Repeats are dropped."""


class Adapter(Plugin[S], ABC):
    """The base of adapters, which translate between one platform and the bot's neutral values.

    `community` is an id with its platform (`discord:123`); the other ids are the platform's own. An
    action raises `Refused` or `Unavailable`, and may be repeated after a crash. `reason` is for the
    platform's audit log.

    Only `run`, `post` and `delete` are required. What needs a method that is left out is refused.
    `mute` is used only together with `unmute`, and `ban` with `unban`.
    """

    kind = "adapter"

    token_variable: ClassVar[str | None] = None
    """The environment variable that fills the `token` setting where the config does not."""

    post_interval: ClassVar[float] = 1.0
    """Seconds to leave between warnings in one community. Those that wait are merged."""

    private_rooms: ClassVar[bool] = True
    """Whether a community can hide a room from its members.

    If not, a community is one chat, whose id is also a room's, and its review room is another.
    """

    muted_can_answer: ClassVar[bool] = True
    """Whether a muted member can still press buttons. If not, the gate deletes their messages."""

    mutes_absent_members: ClassVar[bool] = True
    """Whether the mute of somebody who has left can be seen and changed. If not, that waits."""

    ids: ClassVar[Mapping[str, tuple[str, str]]] = {}
    """For `community`, `room`, `scope` and `member`: the pattern of its ids, and an example."""

    @property
    def install_url(self) -> str | None:
        """Where a banned member can get the bot's commands back, if a ban takes them away."""
        return None

    async def checkup(
        self, review_rooms: Mapping[str, Sequence[str]], required: Collection[str]
    ) -> Sequence[Check]:
        """Examine the setup for `modbot doctor`, in place of `run`, changing and posting nothing.

        `review_rooms` has every community known so far. The config names those in `required`.
        """
        return ()

    def serves(self, community: str) -> bool:
        """Whether this process acts there, where several share a platform. It makes no call."""
        return True

    async def has_left(self, community: str) -> bool:
        """Whether the bot is no longer there, so that timers rest. Use a cache: each one asks."""
        return False

    @abstractmethod
    async def run(self, host: Host) -> None:
        """Connect and report events until cancelled, or until there are no more.

        `SetupError` stops this adapter for good. After any other error it is run again.
        """

    async def fetch(self, attachment: Attachment, limit: int) -> bytes:
        """Download a file, within a bounded time and from the platform's own file hosts only.

        Raise `Refused` beyond `limit` bytes. Without this method, images go unjudged.
        """
        raise Refused("This platform's files cannot be fetched.")

    @abstractmethod
    async def delete(
        self, community: str, room: str, messages: Sequence[str], reason: str
    ) -> Mapping[str, str] | None:
        """Delete up to 100 messages. One that is already gone counts as deleted.

        Where only some cannot be deleted, return their ids, each with the cause.
        """

    @abstractmethod
    async def post(self, room: str, card: Card) -> str:
        """Send a card to a room, and return the new message's id."""

    async def edit(self, room: str, message: str, card: Card) -> bool | None:
        """Replace a card that `post` sent, buttons included. If it is gone, return False."""
        raise LeftOut("update a card", "edit")

    async def powers(self, community: str, member: str) -> Powers:
        """Ask the platform, not a cache. A failed look-up raises, and never grants anything.

        Have it only if you report commands and presses. Without it nobody is held at the gate, no
        appeal is offered, and `Member.is_moderator` must not be None.
        """
        raise LeftOut("check who is a moderator", "powers")

    async def audit(self, community: str, room: str) -> Audit:
        """Examine a room that a moderator wants as the community's review room.

        With the community's own id as the room, it is about the community as a whole.
        """
        raise LeftOut("check who can read a room", "audit")

    async def tell(self, member: str, card: Card) -> None:
        """Send a card to a member in private."""
        raise LeftOut("write in private", "tell")

    async def restraints(self, community: str, member: str) -> Restraints:
        """Ask the platform, not a cache, what is in force against a member.

        Without it the bot goes by its own records, and does not see a moderator's own sanction.
        """
        raise LeftOut("look up a member", "restraints")

    async def require(self, sanction: Sanction, community: str, member: str) -> None:
        """Raise `Refused` if the sanction is bound to fail, so that none is announced in vain."""

    async def mute(self, community: str, member: str, until: datetime, reason: str) -> datetime:
        """Mute, and return when the platform will end it by itself, which may be `FOREVER`.

        Where that is not `until`, the bot renews or lifts the mute in time.
        """
        raise LeftOut("mute anybody", "mute")

    async def unmute(self, community: str, member: str, memo: str, reason: str) -> None:
        """End a mute, and put back what `Restraints.memo` recorded before it. Never ends a ban."""
        raise LeftOut("end a mute", "unmute")

    async def kick(self, community: str, member: str, reason: str) -> None:
        """Remove a member, who may come back."""
        raise LeftOut("kick anybody", "kick")

    async def ban(self, community: str, member: str, until: datetime, reason: str) -> datetime:
        """Ban without purging past messages where that is a choice. Returns what `mute` does."""
        raise LeftOut("ban anybody", "ban")

    async def unban(self, community: str, member: str, reason: str) -> None:
        """End a ban. A member who is not banned is left alone."""
        raise LeftOut("end a ban", "unban")

    async def answer_request(self, community: str, member: str, *, approve: bool) -> None:
        """For an adapter that reports `Requested`. One that is answered already needs nothing."""
        raise Refused("This platform has no join requests.")
