"""The context that a plugin's function is called with."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING, Any, Generic

from modbot.errors import Refused
from modbot.plugins.base import Plugin, S
from modbot.plugins.storage import Storage
from modbot.proxy import Proxy
from modbot.values.chat import Community, platform_of
from modbot.values.standing import Facts

if TYPE_CHECKING:
    import httpx

_HTTP_TIMEOUT = 10  # Seconds.


@dataclass(frozen=True, slots=True, kw_only=True)
class Context(Generic[S]):
    """The last argument of a plugin's function: its settings, and the bot in one community."""

    settings: S
    now: datetime
    storage: Storage
    facts: Facts | None = None
    """For a detector: what is known of the message's author."""
    proxy: Proxy = Plugin.proxy
    """The operator's proxy, for every connection out."""
    community: Community = Community(id="")  # noqa: RUF009
    _plugin: "FunctionPlugin | None" = field(default=None, repr=False, compare=False)

    @property
    def http(self) -> "httpx.AsyncClient":
        """A client that goes through the proxy, follows no redirect and reads at most 4 MB."""
        return self._owner.http_client()

    def shared_storage(self, group: str) -> Storage:
        """The plugin's values for all communities of this platform that name the same `group`."""
        # It begins like a community's id, which is how `modbot forget` finds a member's values.
        return self._owner.storage(f"{platform_of(self.community.id)}:shared {group}")

    @property
    def _owner(self) -> "FunctionPlugin":
        if self._plugin is None:
            raise Refused("This context was made by hand. Test the plugin in a ChatRoom.")
        return self._plugin


class FunctionPlugin(Plugin[Any]):
    """The base of the plugins that decorators make."""

    _http: "httpx.AsyncClient | None" = None

    def context(self, community: Community, facts: Facts | None = None) -> Context[Any]:
        return Context(
            settings=self.settings,
            now=self.clock.now(),
            storage=self.storage(community.id),
            facts=facts,
            proxy=self.proxy,
            community=community,
            _plugin=self,
        )

    def http_client(self) -> "httpx.AsyncClient":
        if self._http is None:
            from modbot.http_client import new_client  # It is slow to import.

            self._http = new_client(address_for=self.proxy.address_for)
            self._http.timeout = _HTTP_TIMEOUT
        return self._http

    async def close(self) -> None:
        if self._http:
            await self._http.aclose()
