"""Keeps this process's caches in step with the other processes on its database."""

from modbot.clock import Clock
from modbot.errors import Unavailable
from modbot.moderation.jobs.scheduler import JobScheduler
from modbot.moderation.state.alerts import Alerts
from modbot.moderation.state.feedback_cache import FeedbackCache
from modbot.moderation.state.member_cache import MemberCache
from modbot.store.changes import Changes
from modbot.store.peers import Peers
from modbot.store.store import Store

_EVERY = 0.2  # Seconds.


class PeerSync:
    """An exchange of which members have changed.

    An appeal or a verification may arrive at one process, about a community that another serves.
    """

    def __init__(
        self,
        store: Store,
        peers: Peers,
        members: MemberCache,
        feedback: FeedbackCache,
        scheduler: JobScheduler,
    ) -> None:
        self._peers = peers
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
                if self._has_heard:
                    self._has_heard = False
                    await self._feedback.refresh()
            except Unavailable as error:
                self._unsent |= news
                alerts.tell(str(error))
            await clock.sleep(_EVERY)

    async def _follow(self, changes: Changes) -> None:
        self._unsent.update(f"{community} {member}" for community, member in changes.members)

    def _hear(self, news: str) -> None:
        if news:
            community, _, member = news.partition(" ")
            self._members.invalidate(community, member)
        else:  # Some news may have been missed.
            self._members.invalidate_all()
        self._has_heard = True
        self._scheduler.wake()
