"""The download of attachments, from Discord's own file hosts only."""

from collections.abc import Callable

import aiohttp
from yarl import URL

from modbot import Refused, SetupError, Unavailable
from modbot_adapters.discord.settings import DiscordSettings

_CDN = ("https://cdn.discordapp.com", "https://media.discordapp.net")
_TIMEOUT = aiohttp.ClientTimeout(total=20)
_ELSEWHERE = (
    "A Discord attachment is not on Discord's file hosts, or on the host of a custom "
    "platforms.discord.api_url, and was not fetched."
)


def is_own(address: str, api_url: str) -> bool:
    """A custom `api_url` stands for Discord as a whole, so it serves the files too."""
    hosts = _CDN if api_url == DiscordSettings.model_fields["api_url"].default else (api_url,)
    try:
        return _origin(address) in map(_origin, hosts)
    except ValueError:
        return False


async def download(
    address: str, api_url: str, limit: int, new_connector: Callable[[], aiohttp.BaseConnector]
) -> bytes:
    if not is_own(address, api_url):
        raise SetupError(_ELSEWHERE)
    # A separate session, so that no token is sent. Decompressing could exceed the limit on bytes.
    session = aiohttp.ClientSession(
        connector=new_connector(),
        timeout=_TIMEOUT,
        auto_decompress=False,
        headers={"Accept-Encoding": "identity"},
    )
    try:
        async with session, session.get(address, allow_redirects=False) as response:
            return await _body(response, limit)
    except (aiohttp.ClientError, TimeoutError):
        raise Unavailable("Discord's file host is not answering.") from None


async def _body(response: aiohttp.ClientResponse, limit: int) -> bytes:
    if response.status != 200:
        failure = Unavailable if response.status == 429 or response.status >= 500 else Refused
        raise failure(f"Discord's file host answered with status {response.status}.")
    body = bytearray()
    async for chunk in response.content.iter_any():
        body += chunk
        if len(body) > limit:
            raise Refused(f"The file has more than {limit} bytes.")
    return bytes(body)


def _origin(address: str) -> tuple[str, str | None, int | None]:
    url = URL(address)
    return url.scheme, url.host, url.port
