"""The chores that no event asks for."""

import asyncio
from collections.abc import Awaitable, Callable

from modbot.errors import Unavailable
from modbot.judging.usage import ProviderUsage
from modbot.moderation.state.services import Services
from modbot.store.store import Transaction

_EVERY = 60  # Seconds.
_ACTIVITY_EVERY = 2


async def tidy(services: Services) -> None:
    """Erase what has expired, and notice what another process, such as `modbot forget`, changed."""
    now, retention = services.clock.now(), services.communities.config.file.retention
    await services.store.write(lambda tx: tx.erasure.expire(now, retention))
    await services.communities.refresh()
    await services.lessons.refresh()


async def save_usage(services: Services, usage: ProviderUsage) -> None:
    counts, today = usage.unsaved.copy(), usage.today

    async def change(tx: Transaction) -> dict[tuple[str, str, str], int]:
        await tx.usage.add(counts)
        return await tx.usage.on(today)

    usage.saved(counts, await services.store.write(change))
    for (_, provider, kind), count in counts.items():
        if kind in ("calls", "failures", "skipped"):
            services.metrics.providers.labels(provider, kind).inc(count)


async def keep_up(services: Services, usage: ProviderUsage) -> None:
    async def each_minute() -> None:
        await save_usage(services, usage)
        await tidy(services)

    await asyncio.gather(
        _every(_EVERY, each_minute, services),
        _every(_ACTIVITY_EVERY, services.standings.save, services),
    )


async def _every(seconds: int, chore: Callable[[], Awaitable[None]], services: Services) -> None:
    while True:
        await services.clock.sleep(seconds)
        try:
            await chore()
        except Unavailable as error:
            services.alerts.tell(str(error))
