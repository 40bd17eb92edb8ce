"""The settings of `banlists`."""

from datetime import timedelta
from typing import Self

from pydantic import Field, HttpUrl, model_validator

from modbot import ConfigPath, Duration, Settings


class BanListSettings(Settings):
    """The lists that a newcomer is checked against."""

    cas: bool = False
    """Whether to ask CAS. It gets each Telegram newcomer's id."""
    lols: bool = False
    """Whether to ask lols. It gets each Telegram newcomer's id."""
    files: tuple[ConfigPath, ...] = ()
    """Files with one id on each line. A change counts from the next join.

    An id is bare or as `telegram:123`, and `#` begins a comment.
    """
    urls: tuple[HttpUrl, ...] = ()
    """Addresses of such files, of up to 4 MB. No id is sent to them."""
    group: str = Field("", max_length=64, coerce_numbers_to_str=True)
    """Communities on one platform that give the same name share their moderators' bans.

    That is a ban by command, button or hand, or a rule's once confirmed, and never another bot's.
    The others learn only that there is one, when that person joins. Lifting it, its end, `modbot
    forget` and leaving the group withdraw it. Bans made or lifted while the plugin is off are not
    seen.
    """
    refresh: Duration = timedelta(hours=1)
    """How long a list from `urls` is used before it is fetched again."""
    timeout: Duration = Field(timedelta(seconds=5), gt=timedelta(), le=timedelta(seconds=20))
    """How long to wait for a list, up to 20s.

    One that does not answer is left alone for a minute. Whoever joins meanwhile is not looked up in
    it later.
    """
    cas_url: HttpUrl = Field("https://api.cas.chat/check", validate_default=True)
    """Where CAS is asked."""
    lols_url: HttpUrl = Field("https://api.lols.bot/account", validate_default=True)
    """Where lols is asked."""

    @model_validator(mode="after")
    def _has_a_list(self) -> Self:
        if not (self.cas or self.lols or self.files or self.urls or self.group):
            raise ValueError("name a list to check: cas, lols, files, urls or group")
        return self
