"""What a plugin's context reaches in the running bot."""

import secrets
from collections.abc import Callable
from datetime import datetime

from modbot.clock import Clock
from modbot.errors import OverLimit
from modbot.moderation.features.posts import PostQueue
from modbot.moderation.features.requests import CaseRequests
from modbot.moderation.state.alerts import Alerts
from modbot.moderation.state.communities import CommunityDirectory
from modbot.plugins.services import Services
from modbot.plugins.settings import Settings
from modbot.plugins.storage import StorageKey
from modbot.policy.posts import posts_of
from modbot.store.plugin_calls import PluginCall
from modbot.store.store import Store, Transaction
from modbot.values.cards import Card
from modbot.values.cases import Case, is_about_self_harm
from modbot.values.chat import Message
from modbot.values.decisions import Order
from modbot.values.events import Joined
from modbot.values.record import Record
from modbot.values.verdicts import Verdict

_MOST_CASES = 50
_MOST_CALLS = 10_000


class BotServices(Services):
    """The `Services` of a running bot.

    `requests` is a function, as they need the judge, whose plugins need these services.
    """

    def __init__(
        self,
        store: Store,
        clock: Clock,
        communities: CommunityDirectory,
        posts: PostQueue,
        requests: Callable[[], CaseRequests],
        alerts: Alerts,
    ) -> None:
        self._store = store
        self._clock = clock
        self._communities = communities
        self._posts = posts
        self._requests = requests
        self._alerts = alerts

    async def get(self, key: StorageKey) -> str | None:
        return await self._store.storage_backend.get(key)

    async def put(self, key: StorageKey, value: str | None) -> None:
        await self._store.storage_backend.put(key, value)

    async def keys(self, plugin: str, community: str, member: str) -> list[str]:
        return await self._store.storage_backend.keys(plugin, community, member)

    def post(self, plugin: str, community: str, room: str, card: Card, drop_in_raid: bool) -> None:
        self._posts.add(plugin, community, room, card, is_private=False, drop_in_raid=drop_in_raid)

    def tell(self, plugin: str, community: str, member: str, card: Card) -> None:
        self._posts.add(plugin, community, member, card, is_private=True)

    def settings_in(self, plugin: str, community: str) -> Settings | None:
        community = self._communities.current(community)
        if not self._communities.is_moderated(community):
            return None
        features = self._communities.scope(community).features
        return next((spec.settings for spec in features if spec.name == plugin), None)

    def alert(self, problem: str) -> None:
        self._alerts.tell(problem)

    async def record(self, community: str, member: str) -> Record:
        now = self._clock.now()

        async def read(tx: Transaction) -> Record:
            standing = await tx.members.standing(community, member, now)
            cases = await tx.cases.of_member(community, member, _MOST_CASES)
            return Record(
                strikes=standing.strikes_at(now),
                posts=posts_of(standing),
                joined_at=standing.joined_at,
                cases=tuple(case for case in cases if not is_about_self_harm(case)),
            )

        return await self._store.read(read)

    async def sanction(self, plugin: str, about: Message, order: Order, reason: str) -> Case | None:
        return await self._requests().sanction(plugin, about, order, reason)

    async def report(
        self, plugin: str, about: Message, verdict: Verdict, join: Joined | None
    ) -> None:
        await self._requests().report(plugin, about, verdict, join)

    async def later(
        self, plugin: str, community: str, due_at: datetime, function: str, data: str, member: str
    ) -> None:
        call = PluginCall(
            community=community,
            plugin=plugin,
            key=secrets.token_hex(8),
            function=function,
            member=member,
            data=data,
            due_at=due_at,
        )

        async def add(tx: Transaction) -> bool:
            if has_room := await tx.plugin_calls.count(community, plugin) < _MOST_CALLS:
                await tx.plugin_calls.put(call)
            return has_room

        if not await self._store.write(add):
            raise OverLimit(f"{_MOST_CALLS} of its calls are waiting already in {community}.")
