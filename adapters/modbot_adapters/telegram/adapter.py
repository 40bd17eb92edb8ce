"""The Telegram adapter, which joins this package's parts behind the bot's interface."""

import asyncio
from collections.abc import Collection, Mapping, Sequence
from datetime import datetime
from types import MappingProxyType

from modbot import (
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
from modbot_adapters.telegram.errors import TelegramRefusal
from modbot_adapters.telegram.files import FileDownloader
from modbot_adapters.telegram.groups import GroupCache
from modbot_adapters.telegram.ids import chat_of, is_channel, place_of, post_of
from modbot_adapters.telegram.invocations import InvocationReader
from modbot_adapters.telegram.join_requests import JoinRequests
from modbot_adapters.telegram.menus import register_menus
from modbot_adapters.telegram.polling import Poller
from modbot_adapters.telegram.posting import Poster
from modbot_adapters.telegram.presses import PressResponder
from modbot_adapters.telegram.rights import audit_room, powers_of
from modbot_adapters.telegram.sanctions import Sanctions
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
        self._sanctions = Sanctions(self._api, self._groups, clock)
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
        return await self._poster.delete(place_of(room)[0], [*map(int, messages)])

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
        return await self._sanctions.restraints(community, member)

    async def require(self, sanction: Sanction, community: str, member: str) -> None:
        await self._sanctions.require(sanction, community, member)

    async def mute(self, community: str, member: str, until: datetime, reason: str) -> datetime:
        return await self._sanctions.mute(community, member, until)

    async def unmute(self, community: str, member: str, memo: str, reason: str) -> None:
        await self._sanctions.unmute(community, member, memo)

    async def kick(self, community: str, member: str, reason: str) -> None:
        await self._sanctions.kick(community, member)

    async def ban(self, community: str, member: str, until: datetime, reason: str) -> datetime:
        return await self._sanctions.ban(community, member, until)

    async def unban(self, community: str, member: str, reason: str) -> None:
        await self._sanctions.unban(community, member)

    async def answer_request(self, community: str, member: str, *, approve: bool) -> None:
        await self._requests.answer(chat_of(community), int(member), approve=approve)

    async def _report_move(self, move: Moved) -> None:
        if self._host:
            await self._host.handle(move)

    def _alert(self, problem: str) -> None:
        if self._host:
            self._host.alert(problem)
