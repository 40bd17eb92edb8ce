"""The keys that make `modbot run` listen on a port: `dashboard`, `verification`, `monitoring`."""

from datetime import timedelta
from ipaddress import ip_network
from urllib.parse import urlsplit

from pydantic import Field, IPvAnyNetwork, field_validator

from modbot.plugins.network_fields import Credential, Endpoint
from modbot.plugins.settings import Duration, Settings, Several


class MonitoringSettings(Settings):
    """Serves `/healthz` and `/metrics`, without a password."""

    host: str = Field("127.0.0.1", min_length=1)
    """The address to listen on."""
    port: int = Field(9464, ge=1, le=65535)
    """The port."""


class DashboardSettings(Settings):
    """Serves the moderators' dashboard. `{}` turns it on for this machine alone."""

    url: Endpoint | None = None
    """The address at which moderators reach it, if not `http://127.0.0.1:PORT`.

    The proxy may keep or strip the path. It must pass on `Host`, or send a loopback address there.
    """
    host: str = Field("127.0.0.1", min_length=1)
    """The address to listen on."""
    port: int = Field(8080, ge=1, le=65535)
    """The port."""
    proxies: Several[IPvAnyNetwork] = (ip_network("127.0.0.1"),)
    """Addresses or networks whose `X-Forwarded-For` is believed, for rate limits."""

    @property
    def root(self) -> str:
        """The address of its first page, which ends in a slash."""
        return (self.url or f"http://127.0.0.1:{self.port}").rstrip("/") + "/"


class TianyuSettings(Settings):
    """Tencent Tianyu's risk calls and captcha."""

    secret_id: Credential
    """Of the owner account's key."""
    secret_key: Credential
    """Of the same key."""
    endpoint: Endpoint = "https://csec.api.qcloud.com/v2/index.php"
    """A bare host is completed."""
    captcha: bool = True
    """`false` keeps the built-in question, which needs no sight."""
    timeout: Duration = timedelta(seconds=5)
    """For one call, with its retry."""

    @field_validator("endpoint")
    @classmethod
    def _with_its_path(cls, endpoint: str) -> str:
        return f"{endpoint}v2/index.php" if urlsplit(endpoint).path == "/" else endpoint


class VerificationSettings(Settings):
    """Sends held members to a web page, in place of asking them in chat."""

    url: Endpoint
    """The address at which members reach the page.

    A link is signed, is for one challenge, and lasts 15 minutes or one answer; `/verify` gives
    another. Opening it does not use it up, but one try may be opened only 20 times an hour. Whoever
    is handed a link can answer for its owner.
    """
    host: str = Field("127.0.0.1", min_length=1)
    """The address to listen on."""
    port: int = Field(8081, ge=1, le=65535)
    """The port."""
    proxies: Several[IPvAnyNetwork] = ()
    """Addresses or networks whose `X-Forwarded-For` is believed.

    Without them, Tianyu sees your proxy's address for everybody.
    """
    tianyu: TianyuSettings | None = None
