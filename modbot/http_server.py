"""The one way to listen for HTTP."""

import contextlib
from collections.abc import AsyncIterator
from typing import Any

from aiohttp import web

from modbot.errors import SetupError


class CannotListen(SetupError):
    """An address that cannot be listened on. `strerror` is the system's reason, if it gave one."""

    def __init__(self, name: str, host: str, port: int, strerror: str | None) -> None:
        super().__init__(f"{name} cannot listen on {host}:{port}: {strerror or 'no such host'}.")
        self.strerror = strerror


@contextlib.asynccontextmanager
async def listen(
    app: web.Application, host: str, port: int, *, name: str, grace: float = 1, **options: Any
) -> AsyncIterator[list[str]]:
    """Serve `app` while the block runs, and yield the URLs that are listened on.

    `name` is what the operator knows the listener by, such as its key in the config. `grace` is the
    seconds that requests in hand get at a stop. `options` go to aiohttp's `AppRunner`.
    """
    # No access log: an address can hold a member's text or a secret.
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=grace, **options)
    await runner.setup()
    try:
        try:
            await web.TCPSite(runner, host, port, backlog=1024).start()
        except (OSError, UnicodeError) as error:
            raise CannotListen(name, host, port, getattr(error, "strerror", None)) from None
        yield [_url(*address[:2]) for address in runner.addresses]
    finally:
        await runner.cleanup()


def _url(host: str, port: int) -> str:
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
