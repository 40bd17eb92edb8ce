"""The client through which every Bot API call goes."""

import asyncio
import functools
import time
from collections.abc import Awaitable, Callable
from typing import Any, TypeVar

import httpx
from telegram import Bot, User
from telegram.error import TelegramError
from telegram.request import HTTPXRequest

from modbot import Moved, Unavailable
from modbot_adapters.telegram import internals
from modbot_adapters.telegram.errors import GroupMigrated, translate
from modbot_adapters.telegram.ids import community_id
from modbot_adapters.telegram.settings import TelegramSettings

T = TypeVar("T")
Json = dict[str, Any]

_certificates = functools.cache(httpx.create_ssl_context)  # Loading them takes 50 ms.

_TIMEOUT = 10.0
_THROTTLE_SECONDS = 120.0
_THROTTLED_GAP = 1 / 20  # Seconds. Telegram allows about 30 calls a second.


class ApiClient:
    """A Bot API client that follows groups to new ids, and raises only the bot's own errors."""

    def __init__(
        self,
        settings: TelegramSettings,
        on_move: Callable[[Moved], Awaitable[None]],
        proxy_transport: Callable[[str], httpx.AsyncBaseTransport | None],
    ) -> None:
        self._proxy_transport = proxy_transport
        self._token = settings.token
        self._api_url = settings.api_url
        self._on_move = on_move
        self._moves: dict[int, int] = {}
        self._throttled_until = self._next_call_at = 0.0
        self._bot: Bot | None = None
        self._own_user: User | None = None

    async def call(self, request: Callable[[Bot], Awaitable[T]]) -> T:
        try:
            return await request(self._bot or self._open())
        except TelegramError as failure:
            translated = translate(failure, self._token.get_secret_value())
        if isinstance(translated, Unavailable) and translated.retry_after:
            self._throttled_until = time.monotonic() + _THROTTLE_SECONDS
        # Raised outside `except`, or it would chain to the library's error, which holds the token.
        raise translated

    async def wait_if_throttled(self) -> None:
        """After a rate limit, space out the calls for sanctions, to leave some for deletions."""
        if (now := time.monotonic()) < self._throttled_until:
            self._next_call_at = max(now, self._next_call_at + _THROTTLED_GAP)
            await asyncio.sleep(self._next_call_at - now)

    async def call_in(self, chat: int, request: Callable[[Bot, int], Awaitable[T]]) -> T:
        """Make a call about a chat, under the id that the chat has now."""
        try:
            return await self.call(lambda bot: request(bot, self.current_id(chat)))
        except GroupMigrated as migration:
            await self.note_move(chat, migration.chat)
        return await self.call(lambda bot: request(bot, self.current_id(chat)))

    async def fetch(self, method: str, **parameters: Any) -> Any:
        """Call a method by its name, and return the answer as plain JSON."""
        return await self.call(lambda bot: _fetch(bot, method, **parameters))

    async def fetch_in(self, chat: int, method: str, **parameters: Any) -> Any:
        return await self.call_in(
            chat, lambda bot, to: _fetch(bot, method, chat_id=to, **parameters)
        )

    def current_id(self, chat: int) -> int:
        return self._moves.get(chat, chat)

    async def note_move(self, old: int, new: int) -> None:
        await self._on_move(Moved(old=community_id(old), new=community_id(new)))
        self._moves[old] = new

    async def own_id(self) -> int:
        return (await self._me()).id

    async def own_username(self) -> str:
        return (await self._me()).username or ""

    def connection_options(self) -> dict[str, Any]:
        """The arguments with which a new httpx client follows the bot's choice of a proxy."""
        transport = self._proxy_transport(self._api_url)
        return {"transport": transport, "trust_env": False, "verify": _certificates()}

    async def close(self) -> None:
        if bot := self._bot:
            self._bot = None
            await bot.request.shutdown()

    async def _me(self) -> User:
        if self._own_user is None:
            self._own_user = await self.call(lambda bot: bot.get_me())
        return self._own_user

    def _open(self) -> Bot:
        internals.silence_library_logs()
        # httpx's pool slows down as it grows, and Telegram takes only about 30 calls a second.
        http = HTTPXRequest(
            connection_pool_size=32,
            read_timeout=_TIMEOUT,
            pool_timeout=_TIMEOUT,
            httpx_kwargs=self.connection_options(),
        )
        self._bot = Bot(
            self._token.get_secret_value(),
            base_url=f"{self._api_url}/bot",
            base_file_url=f"{self._api_url}/file/bot",
            request=http,
            get_updates_request=http,
        )
        return self._bot


async def _fetch(bot: Bot, method: str, **parameters: Any) -> Any:
    long_poll = parameters.get("timeout", 0)
    return await internals.fetch_json(bot, method, parameters, _TIMEOUT + long_poll)
