"""What goes under `platforms.telegram`."""

import re
from pathlib import Path

import httpx
from pydantic import Field, SecretStr, field_validator

from modbot import Settings


class WebhookSettings(Settings):
    """Has Telegram send updates, in place of being polled."""

    url: str = Field(pattern=r"^https?://\S+$")
    """Where Telegram reaches your proxy, which passes the request on."""
    host: str = Field("127.0.0.1", min_length=1)
    """The address to listen on."""
    port: int = Field(8443, ge=1, le=65535)
    """The port."""
    secret_token: SecretStr | None = None
    """Proves that an update is Telegram's. Derived from the bot's token if left out."""

    @field_validator("secret_token")
    @classmethod
    def _as_telegram_takes_it(cls, secret: SecretStr) -> SecretStr:
        if not re.fullmatch(r"[A-Za-z0-9_-]{1,256}", secret.get_secret_value()):
            raise ValueError("expected up to 256 letters, digits, _ or -")
        return secret


class TelegramSettings(Settings):
    """The settings under `platforms.telegram`."""

    token: SecretStr
    """From @BotFather. `TELEGRAM_TOKEN` if left out."""
    api_url: str = "https://api.telegram.org"
    """Or a self-hosted Bot API server."""
    files_dir: Path | None = None
    """A self-hosted server's working directory (`--dir`), as this machine sees it.

    Such a server serves no files, so images need this, or a web server that answers `/file/` at
    `api_url`.
    """
    webhook: WebhookSettings | None = None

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
