"""What goes under `platforms.discord`."""

import re

from pydantic import SecretStr, field_validator

from modbot import Settings

_TOKEN = re.compile(r"[A-Za-z0-9._-]+")
_URL = re.compile(r"https?://([\w.-]+|\[[0-9a-fA-F:]+\])(:(?P<port>\d+))?(/[\w./~%-]*)?")


class DiscordSettings(Settings):
    token: SecretStr
    api_url: str = "https://discord.com/api/v10"

    @field_validator("token")
    @classmethod
    def _looks_like_a_token(cls, token: SecretStr) -> SecretStr:
        bare = token.get_secret_value().strip()
        if not _TOKEN.fullmatch(bare):
            raise ValueError(
                "this is not a Discord bot token: copy it from the Bot page of the Developer "
                'Portal, with no spaces, quotes or "Bot" before it'
            )
        return SecretStr(bare)

    @field_validator("api_url")
    @classmethod
    def _is_an_address(cls, url: str) -> str:
        match = _URL.fullmatch(url)
        if not match or int(match["port"] or 0) > 65535:
            raise ValueError("must be an address such as https://discord.com/api/v10")
        return url.rstrip("/")
