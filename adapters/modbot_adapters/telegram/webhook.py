"""Updates by webhook, each answered only once the bot can no longer lose it."""

import asyncio
import hmac
import json

from aiohttp import web
from pydantic import SecretStr

from modbot import Host, Refused, SetupError, Unavailable, listen
from modbot_adapters.telegram.api_client import ApiClient
from modbot_adapters.telegram.settings import WebhookSettings
from modbot_adapters.telegram.updates import KINDS, UpdateReader

_HEADER = "X-Telegram-Bot-Api-Secret-Token"


class WebhookListener:
    """The HTTP server to which Telegram sends updates.

    The webhook stays set when the bot stops, so Telegram keeps the updates and tries again.
    """

    def __init__(
        self,
        api: ApiClient,
        reader: UpdateReader,
        settings: WebhookSettings,
        token: SecretStr,
    ) -> None:
        self._api = api
        self._reader = reader
        self._settings = settings
        derived = hmac.digest(token.get_secret_value().encode(), b"webhook", "sha256").hex()
        self._secret = settings.secret_token or SecretStr(derived)

    async def run(self, host: Host) -> None:
        async def receive(request: web.Request) -> web.Response:
            return web.Response(status=await self._take(request, host))

        app = web.Application()
        app.router.add_post("/{path:.*}", receive)
        address, port = self._settings.host, self._settings.port
        async with listen(app, address, port, name="platforms.telegram.webhook"):
            await self._register()
            host.connected()
            await asyncio.Future()

    async def _register(self) -> None:
        url, secret = self._settings.url, self._secret.get_secret_value()
        try:
            await self._api.call(
                lambda bot: bot.set_webhook(url, secret_token=secret, allowed_updates=KINDS)
            )
        except Refused:
            raise SetupError(
                "Telegram refused platforms.telegram.webhook.url: it needs a public https:// "
                "address on port 443, 80, 88 or 8443."
            ) from None

    async def _take(self, request: web.Request, host: Host) -> int:
        given = request.headers.get(_HEADER, "").encode(errors="replace")
        if not hmac.compare_digest(given, self._secret.get_secret_value().encode()):
            return 403
        try:
            update = dict(json.loads(await request.read()))
        except (ValueError, TypeError, RecursionError):
            return 400
        try:
            await host.handle(*await self._reader.read_or_skip(update, host.commands, host))
        except Unavailable:
            return 503
        return 200
