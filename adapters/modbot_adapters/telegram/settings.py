"""What goes under `platforms.telegram`."""

import re

import httpx
from pydantic import SecretStr, field_validator

from modbot import Settings


class TelegramSettings(Settings):
    token: SecretStr
    api_url: str = "https://api.telegram.org"

    @field_validator("token")
    @classmethod
    def _as_botfather_gives_it(cls, token: SecretStr) -> SecretStr:
        text = token.get_secret_value().strip()
        if not re.fullmatch(r"[0-9]+:[A-Za-z0-9_-]+", text):
            raise ValueError(
                "a Telegram token is digits, a colon and letters; copy all of it from @BotFather"
            )
        return SecretStr(text)

    @field_validator("api_url")
    @classmethod
    def _a_server(cls, address: str) -> str:
        if not _is_server(address):
            raise ValueError(
                "give only the Bot API server's address, such as https://api.telegram.org"
            )
        return address.rstrip("/")


def _is_server(address: str) -> bool:
    try:
        url = httpx.URL(address)
    except (httpx.InvalidURL, ValueError):
        return False
    return (
        url.scheme in ("http", "https")
        and bool(url.host)
        and (url.port or 0) < 2**16
        and not re.search(r"[\s?#]|/bot([0-9]+:.*|/?)$", address.replace("//", "", 1))
    )
