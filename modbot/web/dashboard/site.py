"""Where the dashboard is reached, and what follows from that for requests and cookies."""

from urllib.parse import quote

from aiohttp import web
from yarl import URL

from modbot.config.listener_settings import DashboardSettings

LOOPBACK = ("127.0.0.1", "localhost", "::1")


class Site:
    """The dashboard's public address."""

    def __init__(self, settings: DashboardSettings) -> None:
        url = URL(settings.root)
        self.origin = str(url.origin())
        self.path = url.path
        """It ends in a slash."""
        self.is_https = url.scheme == "https"
        self.is_local = url.host in LOOPBACK
        # A proxy may put its upstream's address in `Host`. No other site can have these names.
        self._hosts = {url.raw_host, *LOOPBACK}
        # Cookies know no ports, so two bots on one host tell theirs apart by name.
        self._cookie = f"{'__Host-' if self.is_https else ''}modbot-{settings.port}"

    def page(self, community: str, path: str = "") -> str:
        return f"{self.path}c/{quote(community, safe=':')}/{path}"

    def is_host_of(self, request: web.Request) -> bool:
        try:
            return URL(f"//{request.headers.get('Host', '')}").raw_host in self._hosts
        except ValueError:
            return False

    def is_origin_of(self, request: web.Request) -> bool:
        return request.headers.get("Origin") == self.origin

    def session_token(self, request: web.Request) -> str:
        return request.cookies.get(self._cookie, "")

    def set_session_token(self, response: web.Response, token: str) -> None:
        """An empty token removes the cookie."""
        response.set_cookie(
            self._cookie,
            token,
            max_age=None if token else 0,
            path="/" if self.is_https else self.path,  # `__Host-` allows no other.
            secure=self.is_https,
            httponly=True,
            samesite="Strict",
        )
