"""Opens the ports that the config asks for."""

import contextlib
from collections.abc import AsyncIterator, Callable

from aiohttp import web

from modbot.errors import SetupError
from modbot.moderation.state.services import Services
from modbot.web.monitoring import monitoring_app
from modbot.web.verification.app import VerificationApp


@contextlib.asynccontextmanager
async def listening(services: Services, wake_enforcer: Callable[[], None]) -> AsyncIterator[None]:
    file = services.communities.config.file
    async with contextlib.AsyncExitStack() as exits:

        async def listen(key: str, app: web.Application, host: str, port: int) -> None:
            runner = web.AppRunner(app, access_log=None, shutdown_timeout=1)
            await runner.setup()
            exits.push_async_callback(runner.cleanup)
            try:
                await web.TCPSite(runner, host, port).start()
            except (OSError, UnicodeError) as error:
                cause = getattr(error, "strerror", "no such host")
                raise SetupError(f"{key} cannot listen on {host}:{port}: {cause}.") from None

        if watch := file.monitoring:
            await listen("monitoring", monitoring_app(services), watch.host, watch.port)
        if page := file.verification:
            await listen(
                "verification",
                VerificationApp(services, page, wake_enforcer).app,
                page.host,
                page.port,
            )
        yield
