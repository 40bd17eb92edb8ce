"""Requests to join a group."""

from cachetools import FIFOCache
from telegram import Bot

from modbot import Refused
from modbot_adapters.telegram import errors
from modbot_adapters.telegram.api_client import ApiClient, Json
from modbot_adapters.telegram.errors import TelegramRefusal

_REMEMBERED = 10_000


class JoinRequests:
    """The open requests to join: the private chat that each allows, and the answer to it."""

    def __init__(self, api: ApiClient) -> None:
        self._api = api
        self._chats: FIFOCache[int, int] = FIFOCache(_REMEMBERED)
        self._asked: FIFOCache[tuple[int, int], None] = FIFOCache(_REMEMBERED)

    def note(self, request: Json) -> None:
        self._chats[request["from"]["id"]] = request["user_chat_id"]
        self._asked[request["chat"]["id"], request["from"]["id"]] = None

    def has_asked(self, chat: int, user: int) -> bool:
        return (chat, user) in self._asked

    def chat_with(self, user: int) -> int | None:
        """Return the private chat that a request opens for five minutes, or until its answer."""
        return self._chats.get(user)

    async def answer(self, chat: int, user: int, *, approve: bool) -> None:
        reply = Bot.approve_chat_join_request if approve else Bot.decline_chat_join_request
        try:
            await self._api.call_in(chat, lambda bot, to: reply(bot, to, user))
        except TelegramRefusal as refusal:
            if refusal.says("enough rights|admin_required"):
                raise Refused(errors.NEEDS_INVITE) from None
            if not refusal.says("requester_missing|already_participant|user is deactivated"):
                raise
        self._chats.pop(user, None)
