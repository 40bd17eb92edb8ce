"""The Telegram adapter, which carries out the bot's actions as Bot API calls."""

import asyncio
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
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
from modbot_adapters.telegram.api_client import ApiClient
from modbot_adapters.telegram.checkup import checkup
from modbot_adapters.telegram.errors import GroupMigrated, TelegramRefusal
from modbot_adapters.telegram.files import FileDownloader
from modbot_adapters.telegram.groups import GroupCache, GroupInfo, fetch_membership, is_present
from modbot_adapters.telegram.ids import chat_of, is_channel, place_of, post_of
from modbot_adapters.telegram.invocations import InvocationReader
from modbot_adapters.telegram.join_requests import JoinRequests
from modbot_adapters.telegram.menus import register_menus
from modbot_adapters.telegram.polling import Poller
from modbot_adapters.telegram.posting import Poster
from modbot_adapters.telegram.presses import PressResponder
from modbot_adapters.telegram.restrictions import (
    UNRESTRICTED,
    Restriction,
    end_of,
    restraints_of,
    until_date,
)
from modbot_adapters.telegram.rights import audit_room, powers_of
from modbot_adapters.telegram.settings import TelegramSettings
from modbot_adapters.telegram.updates import UpdateReader
from modbot_adapters.telegram.usernames import Usernames
from modbot_adapters.telegram.webhook import WebhookListener


class TelegramAdapter(Adapter[TelegramSettings]):
    """The bot on Telegram.

    Its log of admin actions takes no reasons, so every `reason` goes unused.
    """

    settings_model = TelegramSettings
    token_variable = "TELEGRAM_TOKEN"
    post_interval = 3.0  # A bot may send a group 20 messages a minute.
    private_rooms = False
    ids = MappingProxyType(
        {
            "community": (r"-\d+", "-1001234567890"),
            "room": (r"-?\d+(/\d+)?", "-1001234567890, or -1001234567890/42 for a topic"),
            "scope": (r"\d+", "42, the id of a topic"),
            "member": (r"-?\d+", "123456789"),
        }
    )

    def __init__(self, settings: TelegramSettings, clock: Clock) -> None:
        super().__init__(settings, clock)
        self._host: Host | None = None
        self._api = ApiClient(settings, self._report_move, self.proxy.transport)
        self._groups = GroupCache(self._api, clock, self._alert)
        self._poster = Poster(self._api, self._groups)
        self._presses = PressResponder(self._api, clock)
        self._files = FileDownloader(settings, self._api)
        self._requests = JoinRequests(self._api)
        usernames = Usernames()
        invocations = InvocationReader(
            self._api, self._groups, usernames, self._poster, self._presses
        )
        reader = UpdateReader(
            self._api, self._groups, usernames, invocations, self._requests, clock
        )
        self._source = (
            WebhookListener(self._api, reader, settings.webhook, settings.token)
            if settings.webhook
            else Poller(self._api, reader, clock)
        )

    async def checkup(
        self, review_rooms: Mapping[str, Sequence[str]], required: Collection[str]
    ) -> Sequence[Check]:
        checks = checkup(self._api, self._files, self.settings.webhook, review_rooms, required)
        return [check async for check in checks]

    async def run(self, host: Host) -> None:
        self._host = host
        try:
            await self._api.own_id()
            await self._track_webhook()
            menus = asyncio.create_task(register_menus(self._api, host, self.clock))
            try:
                await self._source.run(host)
            finally:
                menus.cancel()
        except errors.Misconfigured as problem:
            raise SetupError(str(problem)) from None

    async def _track_webhook(self) -> None:
        """Store that the bot set a webhook, so that a return to polling deletes only its own."""
        storage = self.storage("telegram:")
        if self.settings.webhook:
            await storage.set("webhook", True)
        elif await storage.get("webhook"):
            await self._api.call(lambda bot: bot.delete_webhook())
            await storage.delete("webhook")

    async def close(self) -> None:
        await self._presses.close()
        await self._files.close()
        await self._api.close()

    async def fetch(self, attachment: Attachment, limit: int) -> bytes:
        return await self._files.download(attachment.source, limit)

    async def delete(
        self, community: str, room: str, messages: Sequence[str], reason: str
    ) -> dict[str, str]:
        chat, _ = place_of(room)
        ids = [int(message) for message in messages]
        if not ids or await self._try_delete(chat, ids):
            return {}
        group = await self._groups.fresh(chat)
        if not group.grants(await self._api.own_id(), "can_delete_messages"):
            raise Refused(errors.NEEDS_DELETE)
        # One message that is too old fails the whole call, so try each by itself.
        left = [one for one in ids if len(ids) == 1 or not await self._try_delete(chat, [one])]
        return dict.fromkeys(map(str, left), errors.TOO_OLD)

    async def post(self, room: str, card: Card) -> str:
        return await self._poster.send(*place_of(room), card, reply_to=post_of(room))

    async def edit(self, room: str, message: str, card: Card) -> bool:
        return await self._poster.edit(place_of(room)[0], int(message), card)

    async def has_left(self, community: str) -> bool:
        try:
            await self._groups.recent(chat_of(community))
        except Refused as refusal:
            return str(refusal) == errors.NOT_IN_CHAT
        return False

    async def powers(self, community: str, member: str) -> Powers:
        return await powers_of(self._api, chat_of(community), int(member))

    async def audit(self, community: str, room: str) -> Audit:
        return await audit_room(self._api, chat_of(community), place_of(room)[0])

    async def tell(self, member: str, card: Card) -> None:
        if is_channel(member):  # A message to a channel's id would be published there.
            raise Refused(errors.NO_PRIVATE_CHAT)
        request_chat = self._requests.chat_with(int(member))
        try:
            await self._poster.send(
                request_chat or int(member), None, card, started=request_chat is None
            )
        except TelegramRefusal as refusal:
            if refusal.says("forbidden|chat not found|peer_id_invalid"):
                raise Refused(errors.NO_PRIVATE_CHAT) from None
            raise

    async def restraints(self, community: str, member: str) -> Restraints:
        if is_channel(member):  # The Bot API cannot say whether a channel is banned.
            return Restraints()
        await self._api.wait_if_throttled()
        chat = chat_of(community)
        found = restraints_of(await fetch_membership(self._api, chat, int(member)))
        if found.present:
            return found
        return replace(found, may_comment=(await self._groups.recent(chat)).takes_comments)

    async def require(self, sanction: Sanction, community: str, member: str) -> None:
        if sanction == "kick" and is_channel(member):
            raise Refused(errors.CHANNEL_KICK)
        chat = chat_of(community)
        # Cached rights do for a mute: if they are stale, no notice has gone out yet. Fresh ones
        # cost two calls, which a raid of hundreds cannot afford.
        if sanction == "mute" and not await self._obstacle(
            await self._groups.recent(chat), sanction, chat, member
        ):
            return
        if obstacle := await self._obstacle(await self._groups.fresh(chat), sanction, chat, member):
            raise Refused(obstacle)
        could_comment = sanction == "kick" and (await self._groups.recent(chat)).takes_comments
        if could_comment and not is_present(await fetch_membership(self._api, chat, int(member))):
            raise Refused(errors.COMMENTER_KICK)

    async def _obstacle(
        self, group: GroupInfo, sanction: Sanction, chat: int, member: str
    ) -> str | None:
        if not group.is_supergroup and (sanction == "mute" or is_channel(member)):
            return errors.BASIC_GROUP
        if not group.grants(await self._api.own_id(), "can_restrict_members"):
            return errors.NEEDS_BAN
        return errors.OUTRANKED if int(member) in (*group.admins, chat) else None

    async def mute(self, community: str, member: str, until: datetime, reason: str) -> datetime:
        if is_channel(member):
            return await self.ban(community, member, until, reason)
        return await self._restrict(chat_of(community), member, Restriction.total(until))

    async def unmute(self, community: str, member: str, memo: str, reason: str) -> None:
        if is_channel(member):
            await self.unban(community, member, reason)
            return
        chat = chat_of(community)
        membership = await fetch_membership(self._api, chat, int(member))
        current = Restriction.of(membership)
        # Setting permissions would replace a ban, a promotion or a moderator's later choice.
        if not (current.silences if current else membership["status"] in ("member", "left")):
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
        if not is_present(await fetch_membership(self._api, chat, int(member))):
            return
        # In a supergroup, an unban removes a member. Unlike a ban followed by an unban, it leaves
        # nobody banned if the bot dies halfway.
        is_supergroup = (await self._groups.recent(chat)).is_supergroup
        remove = Bot.unban_chat_member if is_supergroup else Bot.ban_chat_member
        await self._api.call_in(chat, lambda bot, to: remove(bot, to, int(member)))

    async def ban(self, community: str, member: str, until: datetime, reason: str) -> datetime:
        chat = chat_of(community)
        if is_channel(member):
            await self._api.call_in(chat, lambda bot, to: bot.ban_chat_sender_chat(to, int(member)))
            return FOREVER

        async def request(bot: Bot, to: int) -> datetime:
            date = until_date(until, self.clock.now())
            await bot.ban_chat_member(to, int(member), until_date=date or None)
            return end_of(date)

        end = await self._api.call_in(chat, request)
        return end if (await self._groups.recent(chat)).is_supergroup else FOREVER

    async def unban(self, community: str, member: str, reason: str) -> None:
        async def request(bot: Bot, to: int) -> None:
            if is_channel(member):
                await bot.unban_chat_sender_chat(to, int(member))
            else:
                await bot.unban_chat_member(to, int(member), only_if_banned=True)

        try:
            await self._api.call_in(chat_of(community), request)
        except TelegramRefusal as refusal:
            if str(refusal) != errors.BASIC_GROUP:  # A basic group keeps no list of bans.
                raise

    async def answer_request(self, community: str, member: str, *, approve: bool) -> None:
        await self._requests.answer(chat_of(community), int(member), approve=approve)

    async def _try_delete(self, chat: int, ids: list[int]) -> bool:
        try:
            await self._api.call(lambda bot: bot.delete_messages(chat, ids))
        except GroupMigrated as migration:
            # No second try: in the supergroup, the same numbers belong to other messages.
            await self._api.note_move(chat, migration.chat)
            raise
        except TelegramRefusal as refusal:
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

        await self._api.wait_if_throttled()
        return await self._api.call_in(chat, request)

    async def _report_move(self, move: Moved) -> None:
        if self._host:
            await self._host.handle(move)

    def _alert(self, problem: str) -> None:
        if self._host:
            self._host.alert(problem)
