"""What goes under `platforms.discord`."""

import re
from datetime import timedelta
from typing import Self

from pydantic import Field, SecretStr, field_validator, model_validator

from modbot import Duration, Settings

_TOKEN = re.compile(r"[A-Za-z0-9._-]+")
_URL = re.compile(r"https?://([\w.-]+|\[[0-9a-fA-F:]+\])(:(?P<port>\d+))?(/[\w./~%-]*)?")


class DiscordSettings(Settings):
    """The settings under `platforms.discord`."""

    token: SecretStr
    """From the Bot page of the Developer Portal. `DISCORD_TOKEN` if left out."""
    api_url: str = "https://discord.com/api/v10"
    """The gateway's address is asked of it."""
    catch_up: Duration = timedelta(hours=24)
    """How far back to read what was posted while the bot was off.

    It reads at most 2,000 messages of each channel and active thread, and none from before its
    first start in that server. Joins, reactions and edits of older messages are not caught up.
    """
    shard_count: int = Field(1, ge=1, le=1000)
    """How many shards the bot has, in all processes together."""
    shards: tuple[int, ...] = ()
    """This process's, counted from 0. All of them if left out.

    Private chats arrive at shard 0, which also registers the commands. Two processes may run one
    shard, as during an upgrade: a message still makes one case, and each action is claimed by one
    of them. Discord lets one shard connect every five seconds, so start processes in turn.
    """

    @property
    def own_shards(self) -> tuple[int, ...]:
        return tuple(sorted(set(self.shards))) or tuple(range(self.shard_count))

    def shard_of(self, community: str) -> int:
        return (int(community.removeprefix("discord:")) >> 22) % self.shard_count

    @model_validator(mode="after")
    def _shards_exist(self) -> Self:
        if any(shard not in range(self.shard_count) for shard in self.shards):
            raise ValueError("each of `shards` must be from 0 to one less than `shard_count`")
        return self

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
