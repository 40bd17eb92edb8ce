"""The `modbot health` command, which asks a running bot's `/healthz`."""

import asyncio
import sys
from pathlib import Path

from modbot.config.load import load_only
from modbot.errors import InputError, SetupError

_EVERYWHERE = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def health(path: Path | None) -> None:
    config = load_only(path, "monitoring")
    if (settings := config.file.monitoring) is None:
        raise InputError("Set `monitoring: {port: 9464}` in the config, and restart the bot.")
    host = _EVERYWHERE.get(settings.host, settings.host)
    sys.exit(0 if asyncio.run(_print_health(host, settings.port)) else 1)


async def _print_health(host: str, port: int) -> bool:
    """Print the bot's answer, and return whether it is healthy."""
    # These are slow to import, and the other commands should not wait for them.
    import httpx

    from modbot.http_client import new_client

    try:
        url = httpx.URL(scheme="http", host=host, port=port, path="/healthz")
        async with new_client(system_certificates=True) as client:
            response = await client.get(url, timeout=5)
    except (httpx.TransportError, httpx.InvalidURL):
        raise SetupError(f"No bot answers on {host}:{port}.") from None
    print(response.content.decode(errors="replace"))
    return response.status_code == 200
