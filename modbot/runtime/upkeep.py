"""The chores that no event asks for."""

from modbot.errors import Unavailable
from modbot.state.services import Services

_EVERY = 60  # Seconds.


async def tidy(services: Services) -> None:
    """Erase what has expired, and notice what another process, such as `modbot forget`, changed."""
    now, retention = services.clock.now(), services.communities.config.file.retention
    await services.store.write(lambda records: records.erasure.expire(now, retention))
    await services.communities.refresh()
    await services.lessons.refresh()


async def keep_up(services: Services) -> None:
    while True:
        await services.clock.sleep(_EVERY)
        try:
            await tidy(services)
        except Unavailable as error:
            services.alerts.tell(str(error))
