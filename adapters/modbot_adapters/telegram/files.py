"""The download of files from the Bot API server, whose address for them holds the token."""

import asyncio
import re

import httpx

from modbot import Refused, Unavailable
from modbot_adapters.telegram.api_client import ApiClient
from modbot_adapters.telegram.settings import TelegramSettings

_TIMEOUT = 20
_RELATIVE_PATH = re.compile(r"\w[\w.-]*(/\w[\w.-]*)*", re.ASCII)


class FileDownloader:
    """A downloader with a cap on bytes. The library's has none, and may read a local path."""

    def __init__(self, settings: TelegramSettings, api: ApiClient) -> None:
        self._settings = settings
        self._api = api
        self._http: httpx.AsyncClient | None = None

    async def download(self, file_id: str, limit: int) -> bytes:
        file = await self._api.fetch("getFile", file_id=file_id)
        path = file.get("file_path", "")
        if not _RELATIVE_PATH.fullmatch(path):
            raise Refused("Telegram gave no path from which the file can be downloaded.")
        token = self._settings.token.get_secret_value()
        try:
            async with asyncio.timeout(_TIMEOUT):
                return await self._body(f"{self._settings.api_url}/file/bot{token}/{path}", limit)
        except (httpx.HTTPError, TimeoutError):
            pass
        # Raised outside `except`, or it would chain to httpx's error, which holds the token.
        raise Unavailable("Telegram's file host is not answering.")

    async def close(self) -> None:
        if http := self._http:
            self._http = None
            await http.aclose()

    async def _body(self, url: str, limit: int) -> bytes:
        self._http = self._http or httpx.AsyncClient(
            timeout=None, follow_redirects=False, headers={"Accept-Encoding": "identity"}
        )
        async with self._http.stream("GET", url) as response:
            if (status := response.status_code) != 200:
                failure = Unavailable if status == 429 or status >= 500 else Refused
                raise failure(f"Telegram's file host answered with status {status}.")
            body = bytearray()
            async for chunk in response.aiter_raw():  # Decompressing could exceed the limit.
                body += chunk
                if len(body) > limit:
                    raise Refused(f"The file has more than {limit} bytes.")
        return bytes(body)
