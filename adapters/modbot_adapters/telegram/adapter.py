"""Carries out the bot's actions as Bot API calls, and ties the adapter's parts together."""

import asyncio
from collections.abc import Collection, Mapping, Sequence
from datetime import datetime
from types import MappingProxyType

from telegram import Bot

from modbot import (
    FOREVER,
    Adapter,
    Attachment,
    Audit,
    Card,
    Check,
    Clock,
    Host,
    Moved,
    Powers,
    Refused,
    Restraints,
    Sanction,
    SetupError,
)
from modbot_adapters.telegram import errors
from modbot_adapters.telegram.checkup import checkup
from modbot_adapters.telegram.connection import Connection
from modbot_adapters.telegram.errors import Migrated, Rejected
from modbot_adapters.telegram.files import Files
from modbot_adapters.telegram.ids import chat_of, is_channel, place_of
from modbot_adapters.telegram.invocations import InvocationReader
from modbot_adapters.telegram.join_requests import JoinRequests
from modbot_adapters.telegram.menus import register_menus
from modbot_adapters.telegram.polling import Poller
from modbot_adapters.telegram.posting import Poster
from modbot_adapters.telegram.presses import Presses
from modbot_adapters.telegram.restrictions import (
    UNRESTRICTED,
    Restriction,
    end_of,
    restraints_of,
    until_date,
)
from modbot_adapters.telegram.rights import audit_room, powers_of
from modbot_adapters.telegram.rosters import Roster, Rosters, fetch_standing, is_present
from modbot_adapters.telegram.settings import TelegramSettings
from modbot_adapters.telegram.updates import UpdateReader
from modbot_adapters.telegram.usernames import Usernames
from modbot_adapters.telegram.webhook import Webhook


class TelegramAdapter(Adapter[TelegramSettings]):
    """Telegram's log of admin actions takes no reasons, so every `reason` goes unused."""

    settings_model = TelegramSettings
    token_variable = "TELEGRAM_TOKEN"
    post_interval = 3.0  # A bot may send a group 20 messages a minute.
    private_rooms = False
    ids = MappingProxyType(
        {
            "community": (r"-\d+", "-1001234567890"),
            "room": (r"-?\d+(/\d+)?", "-1001234567890, or -1001234567890/42 for a topic"),
            "scope": (r"\d+", "42, the id of a topic"),
        }
    )

    def __init__(self, settings: TelegramSettings, clock: Clock) -> None:
        super().__init__(settings, clock)
        self._host: Host | None = None
        self._connection = Connection(settings, self._report_move)
        self._rosters = Rosters(self._connection, clock, self._alert)
        self._poster = Poster(self._connection, self._rosters)
        self._presses = Presses(self._connection, clock)
        self._files = Files(settings, self._connection)
        self._requests = JoinRequests(self._connection)
        usernames = Usernames()
        invocations = InvocationReader(
            self._connection, self._rosters, usernames, self._poster, self._presses
        )
        reader = UpdateReader(
            self._connection, self._rosters, usernames, invocations, self._requests, clock
        )
        self._source = (
            Webhook(self._connection, reader, settings.webhook, settings.token)
            if settings.webhook
            else Poller(self._connection, reader, clock)
        )

    async def checkup(
        self, review_rooms: Mapping[str, Sequence[str]], required: Collection[str]
    ) -> Sequence[Check]:
        checks = checkup(self._connection, self.settings.webhook, review_rooms, required)
        return [check async for check in checks]

    async def run(self, host: Host) -> None:
        self._host = host
        try:
            await self._connection.own_id()
            await self._note_source()
            menus = asyncio.create_task(register_menus(self._connection, host, self.clock))
            try:
                await self._source.run(host)
            finally:
                menus.cancel()
        except errors.Misconfigured as problem:
            raise SetupError(str(problem)) from None

    async def _note_source(self) -> None:
        """Going back to polling takes away the bot's own webhook, and never another program's."""
        storage = self.storage("telegram:")
        if self.settings.webhook:
            await storage.set("webhook", True)
        elif await storage.get("webhook"):
            await self._connection.call(lambda bot: bot.delete_webhook())
            await storage.delete("webhook")

    async def close(self) -> None:
        await self._presses.close()
        await self._files.close()
        await self._connection.close()

    async def fetch(self, attachment: Attachment, limit: int) -> bytes:
        return await self._files.download(attachment.source, limit)

    async def delete(
        self, community: str, room: str, messages: Sequence[str], reason: str
    ) -> dict[str, str]:
        chat, _ = place_of(room)
        ids = [int(message) for message in messages]
        if not ids or await self._try_delete(chat, ids):
            return {}
        roster = await self._rosters.fresh(chat)
        if not roster.grants(await self._connection.own_id(), "can_delete_messages"):
            raise Refused(errors.NEEDS_DELETE)
        # One message that is too old fails the whole call, and must not shield the others.
        left = [one for one in ids if len(ids) == 1 or not await self._try_delete(chat, [one])]
        return dict.fromkeys(map(str, left), errors.TOO_OLD)

    async def post(self, room: str, card: Card) -> str:
        return await self._poster.send(*place_of(room), card)

    async def edit(self, room: str, message: str, card: Card) -> None:
        await self._poster.edit(place_of(room)[0], int(message), card)

    async def powers(self, community: str, member: str) -> Powers:
        return await powers_of(self._connection, chat_of(community), int(member))

    async def audit(self, community: str, room: str) -> Audit:
        return await audit_room(self._connection, chat_of(community), place_of(room)[0])

    async def tell(self, member: str, card: Card) -> None:
        if is_channel(member):  # A message to a channel's id would be published there.
            raise Refused(errors.NO_PRIVATE_CHAT)
        lent = self._requests.chat_with(int(member))
        try:
            await self._poster.send(lent or int(member), None, card, started=lent is None)
        except Rejected as refusal:
            if refusal.says("forbidden|chat not found|peer_id_invalid"):
                raise Refused(errors.NO_PRIVATE_CHAT) from None
            raise

    async def restraints(self, community: str, member: str) -> Restraints:
        if is_channel(member):  # The Bot API cannot say whether a channel is banned.
            return Restraints()
        await self._connection.give_way()
        return restraints_of(
            await fetch_standing(self._connection, chat_of(community), int(member))
        )

    async def require(self, sanction: Sanction, community: str, member: str) -> None:
        if sanction == "kick" and is_channel(member):
            raise Refused(errors.CHANNEL_KICK)
        chat = chat_of(community)
        # Nothing is announced before a mute, and a raid's hundreds cannot each afford two calls.
        if sanction == "mute" and not await self._obstacle(
            await self._rosters.recent(chat), sanction, chat, member
        ):
            return
        if obstacle := await self._obstacle(
            await self._rosters.fresh(chat), sanction, chat, member
        ):
            raise Refused(obstacle)

    async def _obstacle(
        self, roster: Roster, sanction: Sanction, chat: int, member: str
    ) -> str | None:
        if not roster.is_supergroup and (sanction == "mute" or is_channel(member)):
            return errors.BASIC_GROUP
        if not roster.grants(await self._connection.own_id(), "can_restrict_members"):
            return errors.NEEDS_BAN
        return errors.OUTRANKED if int(member) in (*roster.admins, chat) else None

    async def mute(self, community: str, member: str, until: datetime, reason: str) -> datetime:
        if is_channel(member):
            return await self.ban(community, member, until, reason)
        return await self._restrict(chat_of(community), member, Restriction.total(until))

    async def unmute(self, community: str, member: str, memo: str, reason: str) -> None:
        if is_channel(member):
            await self.unban(community, member, reason)
            return
        chat = chat_of(community)
        standing = await fetch_standing(self._connection, chat, int(member))
        current = Restriction.of(standing)
        # Setting permissions would replace a ban, a promotion or a moderator's later choice.
        if not (current.silences if current else standing["status"] in ("member", "left")):
            return
        earlier = Restriction.from_memo(memo)
        if earlier and earlier.until > self.clock.now():
            await self._restrict(chat, member, earlier)
        elif current:
            await self._restrict(chat, member, UNRESTRICTED)

    async def kick(self, community: str, member: str, reason: str) -> None:
        if is_channel(member):
            raise Refused(errors.CHANNEL_KICK)
        chat = chat_of(community)
        if not is_present(await fetch_standing(self._connection, chat, int(member))):
            return
        # In a supergroup, an unban removes a member. Unlike a ban followed by an unban, it leaves
        # nobody banned if the bot dies halfway.
        is_supergroup = (await self._rosters.recent(chat)).is_supergroup
        remove = Bot.unban_chat_member if is_supergroup else Bot.ban_chat_member
        await self._connection.call_in(chat, lambda bot, to: remove(bot, to, int(member)))

    async def ban(self, community: str, member: str, until: datetime, reason: str) -> datetime:
        chat = chat_of(community)
        if is_channel(member):
            await self._connection.call_in(
                chat, lambda bot, to: bot.ban_chat_sender_chat(to, int(member))
            )
            return FOREVER

        async def request(bot: Bot, to: int) -> datetime:
            date = until_date(until, self.clock.now())
            await bot.ban_chat_member(to, int(member), until_date=date or None)
            return end_of(date)

        end = await self._connection.call_in(chat, request)
        return end if (await self._rosters.recent(chat)).is_supergroup else FOREVER

    async def unban(self, community: str, member: str, reason: str) -> None:
        async def request(bot: Bot, to: int) -> None:
            if is_channel(member):
                await bot.unban_chat_sender_chat(to, int(member))
            else:
                await bot.unban_chat_member(to, int(member), only_if_banned=True)

        try:
            await self._connection.call_in(chat_of(community), request)
        except Rejected as refusal:
            if str(refusal) != errors.BASIC_GROUP:  # A basic group keeps no list of bans.
                raise

    async def answer_request(self, community: str, member: str, *, approve: bool) -> None:
        await self._requests.answer(chat_of(community), int(member), approve=approve)

    async def _try_delete(self, chat: int, ids: list[int]) -> bool:
        try:
            await self._connection.call(lambda bot: bot.delete_messages(chat, ids))
        except Migrated as migration:
            # No second try: in the supergroup, the same numbers belong to other messages.
            await self._connection.note_move(chat, migration.chat)
            raise
        except Rejected as refusal:
            if refusal.says("can't be deleted|delete_forbidden|enough rights|admin_required"):
                return False
            if not refusal.says("to delete not found"):
                raise
        return True

    async def _restrict(self, chat: int, user: str, restriction: Restriction) -> datetime:
        async def request(bot: Bot, to: int) -> datetime:
            date = until_date(restriction.until, self.clock.now())
            await bot.restrict_chat_member(
                to,
                int(user),
                restriction.permissions,
                until_date=date or None,
                use_independent_chat_permissions=True,
            )
            return end_of(date)

        await self._connection.give_way()
        return await self._connection.call_in(chat, request)

    async def _report_move(self, move: Moved) -> None:
        if self._host:
            await self._host.handle(move)

    def _alert(self, problem: str) -> None:
        if self._host:
            self._host.alert(problem)
