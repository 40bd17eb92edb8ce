"""`modbot dashboard-link`."""

import asyncio
import sys
from pathlib import Path

from modbot.cli.database import opened_store
from modbot.clock import Clock
from modbot.config.load import load_only
from modbot.errors import InputError
from modbot.moderation.sign_in.sessions import Sessions, operator


def dashboard_link(path: Path | None) -> None:
    config = load_only(path, "database", "dashboard", "language")
    if (settings := config.file.dashboard) is None:
        raise InputError(
            "`dashboard` is not set. Put `dashboard: {port: 8080}` in the config,"
            " and restart the bot."
        )

    async def new_link() -> str:
        async with opened_store(config) as store:
            if not (config.key or config.key_file.exists()):
                raise InputError(f"There is no key at {config.key_file}. Set the bot's MODBOT_KEY.")
            return await Sessions(store, Clock()).new_link(settings, operator(config.file.language))

    print(asyncio.run(new_link()))
    print(
        "It works once, for five minutes. You get every right in every community,"
        " and what you do is recorded as the operator's.",
        file=sys.stderr,
    )
