"""The download of files from the Bot API server, whose address for them holds the token."""

import asyncio
import contextlib
import os
import re
from pathlib import Path

import httpx

from modbot import Refused, Unavailable
from modbot_adapters.telegram import errors
from modbot_adapters.telegram.api_client import ApiClient
from modbot_adapters.telegram.settings import TelegramSettings

_TIMEOUT = 20
_NO_ANSWER = "Telegram's file host is not answering."
_UNREADABLE = (
    "The bot's files cannot be read in platforms.telegram.files_dir: give the Bot API server's "
    "working directory, and let modbot's user read it."
)
_RELATIVE_PATH = re.compile(r"\w[\w.-]*(/\w[\w.-]*)*", re.ASCII)


class FileDownloader:
    """A downloader with a cap on bytes. The library's has none, and may read a local path."""

    def __init__(self, settings: TelegramSettings, api: ApiClient) -> None:
        self._settings = settings
        self._api = api
        self._http: httpx.AsyncClient | None = None

    async def download(self, file_id: str, limit: int) -> bytes:
        file = await self._api.fetch("getFile", file_id=file_id)
        path, token = file.get("file_path", ""), self._settings.token.get_secret_value()
        # With --local, the path is absolute, through a directory that is named for the token.
        before, _, path = path.rpartition(f"/{token}/")
        if not _RELATIVE_PATH.fullmatch(path):
            raise Refused("Telegram gave no path from which the file can be downloaded.")
        if directory := self._settings.files_dir:
            return await asyncio.to_thread(_read, directory / token, path, limit)
        if before:
            raise Refused(errors.NO_FILES)
        try:
            async with asyncio.timeout(_TIMEOUT):
                return await self._body(f"{self._settings.api_url}/file/bot{token}/{path}", limit)
        except (httpx.HTTPError, TimeoutError):
            pass
        # Raised outside `except`, or it would chain to httpx's error, which holds the token.
        raise Unavailable(_NO_ANSWER)

    async def problem(self) -> str | None:
        """Say why no file can be had from a self-hosted server, if that is so."""
        settings, token = self._settings, self._settings.token.get_secret_value()
        if directory := settings.files_dir:
            is_readable = await asyncio.to_thread(os.access, directory / token, os.R_OK | os.X_OK)
            return None if is_readable else _UNREADABLE
        if not self._is_self_hosted:
            return None
        try:
            url = f"{settings.api_url}/file/bot{token}/photos/none"
            answer = await self._client().get(url, timeout=_TIMEOUT)
        except httpx.HTTPError:
            return _NO_ANSWER
        # A web server that serves the files for it does not answer in the Bot API's JSON.
        return errors.NO_FILES if answer.status_code == 404 and '"ok"' in answer.text else None

    @property
    def _is_self_hosted(self) -> bool:
        return httpx.URL(self._settings.api_url).host != "api.telegram.org"

    async def close(self) -> None:
        if http := self._http:
            self._http = None
            await http.aclose()

    def _client(self) -> httpx.AsyncClient:
        self._http = self._http or httpx.AsyncClient(
            timeout=None,
            follow_redirects=False,
            headers={"Accept-Encoding": "identity"},
            **self._api.connection_options(),
        )
        return self._http

    async def _body(self, url: str, limit: int) -> bytes:
        async with self._client().stream("GET", url) as response:
            if response.status_code == 404 and self._is_self_hosted:
                raise Refused(f"Telegram's file host answered with status 404. {errors.NO_FILES}")
            if (status := response.status_code) != 200:
                failure = Unavailable if status == 429 or status >= 500 else Refused
                raise failure(f"Telegram's file host answered with status {status}.")
            body = bytearray()
            async for chunk in response.aiter_raw():  # Decompressing could exceed the limit.
                body += chunk
                if len(body) > limit:
                    raise Refused(f"The file has more than {limit} bytes.")
        return bytes(body)


def _read(directory: Path, path: str, limit: int) -> bytes:
    body = None
    # The error is not chained, since its file name holds the token.
    with contextlib.suppress(OSError), (directory / path).open("rb") as file:
        body = file.read(limit + 1)
    if body is None:
        raise Refused(_UNREADABLE)
    if len(body) > limit:
        raise Refused(f"The file has more than {limit} bytes.")
    return body
