"""The context that a plugin's function is called with."""

import logging
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any, Generic, Literal, cast

from modbot.errors import Refused
from modbot.plugins.base import Plugin, S
from modbot.plugins.plugin_cards import checked_card
from modbot.plugins.services import Services
from modbot.plugins.settings import as_duration
from modbot.plugins.silencing import silenced
from modbot.plugins.storage import Storage, to_json
from modbot.proxy import Proxy
from modbot.values.blank_message import blank_message
from modbot.values.cards import Card
from modbot.values.cases import Case
from modbot.values.chat import Community, Member, Message, Room, platform_of
from modbot.values.decisions import Order
from modbot.values.events import Joined
from modbot.values.record import Record
from modbot.values.standing import Facts
from modbot.values.verdicts import Verdict

if TYPE_CHECKING:
    import httpx

log = logging.getLogger(__name__)

_HTTP_TIMEOUT = 10  # Seconds.
_LONGEST_REASON = 200
_ACTIONS = ("delete", "warn", "mute", "kick", "ban")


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
    language: str = "en"
    """For a command, listener or timer: the community's, which is `en`, `ru` or `zh`."""
    _plugin: "FunctionPlugin | None" = field(default=None, repr=False, compare=False)

    @property
    def http(self) -> "httpx.AsyncClient":
        """A client that goes through the proxy, follows no redirect and reads at most 4 MB."""
        return self._owner.http_client()

    def shared_storage(self, group: str) -> Storage:
        """The plugin's values for all communities of this platform that name the same `group`."""
        # It begins like a community's id, which is how `modbot forget` finds a member's values.
        return self._owner.storage(f"{platform_of(self.community.id)}:shared {group}")

    def settings_in(self, community: str) -> S | None:
        """A feature's settings in the community with this id, or None if it is off there."""
        services = self._owner.services
        return cast("S | None", services and services.settings_in(self._owner.name, community))

    async def post(
        self, room: Room | str, content: str | Card, *, drop_in_raid: bool = False
    ) -> None:
        """Queue a message for a room. It goes out once no moderation is waiting.

        It pings nobody but by a `Mention` with `pings`. Raises `OverLimit` if too many are queued.
        With `drop_in_raid`, it is not sent if there is a raid or a lockdown when its turn comes.
        """
        if not (to := room.id if isinstance(room, Room) else str(room)):
            raise Refused(f"There is no room to post in, in {self.community.id}.")
        card = silenced(checked_card(content))
        self._acting.post(self._owner.name, self.community.id, to, card, drop_in_raid)

    async def tell(self, member: Member | str, content: str | Card) -> None:
        """As `post`, to a member in private. If they take no such messages, it is dropped."""
        self._acting.tell(
            self._owner.name, self.community.id, _id_of(member), silenced(checked_card(content))
        )

    async def record(self, member: Member | str) -> Record:
        """Read a member's strikes and cases in this community."""
        services = self._owner.services
        return await services.record(self.community.id, _id_of(member)) if services else Record()

    async def sanction(
        self,
        about: Message | Joined | Member,
        action: Literal["delete", "warn", "mute", "kick", "ban"],
        length: str | timedelta | None = None,
        *,
        reason: str,
    ) -> Case | None:
        """Open a case that orders the action, and tells the member `reason`. A warning is a strike.

        A mute needs a `length`, and a ban may have one. Returns None if the member is exempt.
        """
        message = self._as_message(about)
        if action not in _ACTIONS:
            raise Refused(f"The action must be one of {', '.join(_ACTIONS)}.")
        if action != "ban" and (length is None) == (action == "mute"):
            raise Refused("A mute needs a length, a ban may have one, and nothing else does.")
        if action == "delete" and not message.id:
            raise Refused("Only a message can be deleted.")
        lasts = None if length is None else as_duration(length)
        if lasts is not None and lasts < timedelta(seconds=1):
            raise Refused("A sanction's length must be a second or more.")
        said = " ".join(reason.split())[:_LONGEST_REASON]
        return await self._acting.sanction(self._owner.name, message, Order(action, lasts), said)

    async def report(self, about: Message | Joined | Member, verdict: Verdict) -> None:
        """Put a verdict before the policy, whose rules say what follows, as for a detector's.

        One on a `Joined` is about the account. Each label then makes one case for a member, however
        often they join, and a hold for it can be appealed.
        """
        join = about if isinstance(about, Joined) else None
        await self._acting.report(self._owner.name, self._as_message(about), verdict, join)

    async def later(
        self,
        delay: str | timedelta,
        function: Callable[[Any, "Context[S]"], Awaitable[None]],
        data: Any = None,
        *,
        member: str = "",
    ) -> None:
        """Store a call of `function(data, context)`, which a restart does not lose.

        `data` is JSON. Give `member` if it is about one, so that it can be forgotten.
        """
        owner, name = self._owner, getattr(function, "__name__", "")
        if owner.function_named(name) is not function:
            raise Refused(
                "Only a command, listener or timer can store a call, and only of an `async def`"
                " without a decorator at the top level of its own file."
            )
        due_at = owner.clock.now() + as_duration(delay)
        await self._acting.later(owner.name, self.community.id, due_at, name, to_json(data), member)

    def alert(self, problem: str) -> None:
        """Tell the operator, at most once an hour. It is logged, so leave members' text out."""
        sentence, services = f"{self._owner.name}: {problem}", self._owner.services
        if services:
            services.alert(sentence)
        else:
            log.warning("%s", sentence)

    def _as_message(self, about: Message | Joined | Member) -> Message:
        now = self._owner.clock.now()
        match about:
            case Message():
                return about
            case Joined():
                return blank_message(self.community, about.room, about.member, now)
            case Member():
                return blank_message(self.community, Room(id=""), about, now)
        raise Refused("It must be about a Message, a Joined or a Member.")

    @property
    def _acting(self) -> Services:
        if self._owner.kind == "detector" or self._owner.services is None:
            raise Refused("A detector only judges. To act, use @on(Message) or an action.")
        return self._owner.services

    @property
    def _owner(self) -> "FunctionPlugin":
        if self._plugin is None:
            raise Refused("This context was made by hand. Test the plugin in a ChatRoom.")
        return self._plugin


def _id_of(member: Member | str) -> str:
    return member.id if isinstance(member, Member) else str(member)


class FunctionPlugin(Plugin[Any]):
    """The base of the plugins that decorators make."""

    name = ""
    """As the config has it."""
    services: Services | None = None
    """None where no bot is running, as in `modbot check`."""
    _http: "httpx.AsyncClient | None" = None

    @classmethod
    def function_named(cls, name: str) -> Callable[..., Awaitable[Any]] | None:
        """The function that a stored call with this name is for."""
        return None

    def context(
        self, community: Community, facts: Facts | None = None, language: str = "en"
    ) -> Context[Any]:
        return Context(
            settings=self.settings,
            now=self.clock.now(),
            storage=self.storage(community.id),
            facts=facts,
            proxy=self.proxy,
            community=community,
            language=language,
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
