"""Keeps this process's caches in step with the other processes on its database."""

import asyncio
from collections.abc import Callable

from modbot.errors import Unavailable
from modbot.moderation.state.services import Services
from modbot.store.peers import Peers

_EVERY = 0.2  # Seconds.


async def share(services: Services, peers: Peers, wake_enforcer: Callable[[], None]) -> None:
    """An appeal or a verification may arrive here, and be about a community that another serves."""
    changed: set[str] = set()
    heard = asyncio.Event()

    def hear(news: str) -> None:
        if news:
            community, _, member = news.partition(" ")
            services.standings.drop(community, member)
        else:
            services.standings.forget_all()
        heard.set()
        wake_enforcer()

    def note(community: str, member: str) -> None:
        changed.add(f"{community} {member}")

    peers.on_news, services.standings.on_change = hear, note
    while True:
        try:
            sent = changed.copy()
            await peers.tell(sent)
            changed -= sent
            if heard.is_set():
                heard.clear()
                await services.lessons.refresh()
        except Unavailable as error:
            services.alerts.tell(str(error))
        await services.clock.sleep(_EVERY)
