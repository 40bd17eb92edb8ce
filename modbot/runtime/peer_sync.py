"""Keeps this process's caches in step with the other processes on its database."""

from modbot.clock import Clock
from modbot.errors import Unavailable
from modbot.moderation.jobs.scheduler import JobScheduler
from modbot.moderation.state.alerts import Alerts
from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.feedback_cache import FeedbackCache
from modbot.moderation.state.member_cache import MemberCache
from modbot.store.changes import Changes
from modbot.store.peers import Peers
from modbot.store.store import Store

_EVERY = 0.2  # Seconds.
_COMMUNITIES = "communities"
"""The news that a community's settings, rooms or id have changed."""


class PeerSync:
    """An exchange of which members and communities have changed.

    An appeal or a verification may arrive at one process, about a community that another serves.
    """

    def __init__(
        self,
        store: Store,
        peers: Peers,
        communities: CommunityDirectory,
        members: MemberCache,
        feedback: FeedbackCache,
        scheduler: JobScheduler,
    ) -> None:
        self._peers = peers
        self._communities = communities
        self._are_communities_stale = False
        self._members = members
        self._feedback = feedback
        self._scheduler = scheduler
        self._unsent: set[str] = set()
        self._has_heard = False
        store.after_commit(self._follow)
        peers.on_news = self._hear

    async def run(self, clock: Clock, alerts: Alerts) -> None:
        while True:
            news, self._unsent = self._unsent, set()
            try:
                await self._peers.tell(news)
                await self._refresh_communities()
                if self._has_heard:
                    self._has_heard = False
                    await self._feedback.refresh()
            except Unavailable as error:
                self._unsent |= news
                alerts.tell(str(error))
            await clock.sleep(_EVERY)

    async def _refresh_communities(self) -> None:
        if self._are_communities_stale:
            self._are_communities_stale = False  # First, so that news during the read counts.
            try:
                await self._communities.refresh()
            except Unavailable:
                self._are_communities_stale = True
                raise

    async def _follow(self, changes: Changes) -> None:
        if changes.communities:
            self._unsent.add(_COMMUNITIES)
        self._unsent.update(f"{community} {member}" for community, member in changes.members)

    def _hear(self, news: str) -> None:
        if news == _COMMUNITIES:
            self._are_communities_stale = True
        elif news:
            community, _, member = news.partition(" ")
            self._members.invalidate(community, member)
        else:  # Some news may have been missed.
            self._members.invalidate_all()
            self._are_communities_stale = True
        self._has_heard = True
        self._scheduler.wake()
