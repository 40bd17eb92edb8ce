"""`modbot run` and `modbot demo`."""

import asyncio
import logging
import secrets
import sys
import tempfile
from pathlib import Path

from modbot.cli.demo_dashboard import dashboard_settings, open_dashboard
from modbot.cli.logs import start_logging
from modbot.cli.signals import on_stop_signal
from modbot.clock import Clock
from modbot.config.config import Config
from modbot.config.load import load_config
from modbot.errors import InputError
from modbot.plugins.tracebacks import tracebacks_shown
from modbot.runtime.bot import Bot
from modbot.runtime.tuning import tune_interpreter
from modbot.store.vault import Vault

log = logging.getLogger(__name__)

NO_TOKEN = (
    "No bot token is set: run `modbot init`, "
    "or put DISCORD_TOKEN or TELEGRAM_TOKEN in the environment or in .env."
)


def run(path: Path | None, *, or_demo: bool) -> None:
    config = load_config(path, ignore={"serve"})
    if config.file.platforms:
        start_logging(config.file.log_format)
        if not asyncio.run(_run(config)):
            sys.exit(1)
    elif or_demo:
        print(f"{NO_TOKEN} Opening `modbot demo` instead.", file=sys.stderr)
        demo(path)
    else:
        raise InputError(f"{NO_TOKEN} To try the bot without one, run `modbot demo`.")


def demo(path: Path | None, *, dashboard: bool = False) -> None:
    start_logging("text", logging.WARNING)
    with tempfile.TemporaryDirectory(prefix="modbot-demo-") as folder:
        override: dict[str, object] = {
            "database": str(Path(folder, "demo.db")),
            "platforms": {"console": {}},
            "communities": {"console:demo": {"review_room": "moderators"}},
        }
        if dashboard:
            override |= dashboard_settings()
        unused = {"serve", "operator_room", "only_communities", "monitoring", "verification"}
        config = load_config(path, ignore={*unused, "dashboard"}, override=override)
        with tracebacks_shown():
            asyncio.run(_demo(config))


async def _run(config: Config) -> bool:
    async with Bot.open(config, Clock()) as bot:
        tune_interpreter()
        on_stop_signal(bot.stop)
        await bot.run()
    if not bot.failed:
        log.info("Stopped.")
    return not bot.failed


async def _demo(config: Config) -> None:
    async with Bot.open(config, Clock(), Vault(secrets.token_bytes())) as bot:
        on_stop_signal(bot.stop)
        running = asyncio.create_task(bot.run())
        if config.file.dashboard:
            await open_dashboard(bot, config.file.dashboard, config.file.language)
        await running
