"""What is measured: the bot with `balanced` and `local`, and a bare discord.py client."""

import asyncio
import contextlib
import shutil
import sqlite3
from pathlib import Path

import discord
import yarl

from modbot.clock import Clock
from modbot.config.load import load_config
from modbot.runtime.bot import Bot
from modbot.runtime.tuning import tune_interpreter


@contextlib.asynccontextmanager
async def bare_client(ask):
    """Yields a function that tells how many messages have reached `on_message`."""
    api_url, gateway_url, token = await ask("address")
    discord.http.Route.BASE = api_url
    discord.gateway.DiscordWebSocket.DEFAULT_GATEWAY = yarl.URL(gateway_url)
    intents = discord.Intents(guilds=True, messages=True, message_content=True)
    seen = 0
    async with discord.Client(intents=intents, guild_ready_timeout=0.1) as client:

        @client.event
        async def on_message(message):
            nonlocal seen
            seen += 1

        await client.login(token)
        running = asyncio.create_task(client.connect())
        await client.wait_until_ready()
        yield lambda: seen
        running.cancel()


@contextlib.asynccontextmanager
async def modbot(ask, folder):
    """Yields a function that tells how many messages have been judged."""
    path = Path(folder, "modbot.yaml")
    path.write_text(await ask("config"))  # noqa: ASYNC240
    async with Bot.open(load_config(path), Clock()) as bot:
        tune_interpreter()
        running = asyncio.create_task(bot.run())
        await bot.started()
        yield lambda: bot.metrics.registry.get_sample_value("modbot_messages_total")
        bot.stop()
        await running


def grow(folder, first, cases):
    """Make a folder for a bot, with the first one's database grown to so many cases."""
    shutil.copytree(first, folder)
    _multiply_cases(folder, cases)


def _multiply_cases(folder, total):
    """Fill the database with copies of its first case and jobs, by 100,000 members, over a year."""
    with contextlib.closing(sqlite3.connect(Path(folder, "modbot.db"))) as database, database:
        [(last,)] = database.execute("SELECT max(id) FROM cases")
        age = f"({total} - n) * (31536000000 / {total})"
        varied = {
            "cases": {
                "id": "n",
                "member": "'past' || (n % 100000)",
                "subject": "'past/' || n",
                "created_at": f"created_at - {age}",
                "strikes_expire_at": f"strikes_expire_at - {age}",
                "evidence": f"iif({age} < 2592000000, evidence, NULL)",
            },
            "jobs": {
                "id": "NULL",
                "case_id": "n",
                "created_at": f"created_at - {age}",
                "due_at": f"due_at - {age}",
            },
        }
        numbers = (
            f"WITH RECURSIVE c(n) AS (SELECT {last + 1} "
            f"UNION ALL SELECT n + 1 FROM c WHERE n < {total})"
        )
        for (table, changes), first in zip(varied.items(), ("id", "case_id"), strict=True):
            names = [row[1] for row in database.execute(f"PRAGMA table_info({table})")]
            values = ", ".join(changes.get(name, name) for name in names)
            source = f"(SELECT * FROM {table} WHERE {first} = 1)"
            database.execute(f"INSERT INTO {table} {numbers} SELECT {values} FROM c, {source}")
