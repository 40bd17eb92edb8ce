"""Times the dashboard's pages among 1,000,000 cases: `python -m tools.bench.dashboard [CASES]`.

It also times the deletion of bad messages, alone and while a moderator loads page after page.
"""

import asyncio
import contextlib
import io
import itertools
import sqlite3
import statistics
import sys
import tempfile
import time
from datetime import timedelta
from pathlib import Path

import aiohttp
from yarl import URL

from modbot.cli.demo_dashboard import dashboard_settings
from modbot.config.load import load_config
from modbot.runtime.bot import Bot
from modbot.runtime.tuning import tune_interpreter
from modbot.testing import SkippingClock, message
from modbot.values.chat import Community
from modbot.values.sign_ins import Holder

_HERE = Community(id="console:demo", name="Demo")
_POLICY = "retention: 3650d\nlibraries: {banned: {words: [examplecoin]}}"
_LOADS, _MESSAGES = 7, 100
# Each copy of the first case is 30 seconds older than the next. One member has 1 in 500.
_VARIED = {
    "id": "n",
    "member": "iif(n % 500 = 7, 'busy', 'm' || (n % 49999))",
    "subject": "'copy/' || n",
    "created_at": "created_at - (:count - n) * 30000",
    "strikes_expire_at": "strikes_expire_at - (:count - n) * 30000",
    "status": "CASE WHEN n > :count - 15000 AND n % 3 = 0 THEN 'open'"
    " WHEN n > :count - 15000 AND n % 50 = 1 THEN 'held'"
    " WHEN n % 10 = 1 THEN 'confirmed' WHEN n % 25 = 2 THEN 'dismissed' ELSE 'actioned' END",
    "label": "iif(n % 4 = 0, 'Abuse', 'Ad')",
    "rule": "iif(n % 4 = 0, 'abuse', 'spam')",
    "score": "50 + n % 47",
}


def _multiply(database, count):
    """Copy the first case, with its evidence and its jobs, and appeal 200 of the copies."""
    with contextlib.closing(sqlite3.connect(database)) as db, db:
        db.executescript("PRAGMA synchronous=OFF; PRAGMA cache_size=-400000")
        numbers = "WITH RECURSIVE k(n) AS (SELECT 2 UNION ALL SELECT n + 1 FROM k WHERE n < :count)"
        for table, varied in (("cases", _VARIED), ("jobs", {"id": "NULL", "case_id": "n"})):
            columns = [row[1] for row in db.execute(f"PRAGMA table_info({table})")]
            values = ", ".join(varied.get(name, name) for name in columns)
            db.execute(f"CREATE TEMP TABLE first_{table} AS SELECT * FROM {table}")
            copies = f"{numbers} SELECT {values} FROM k CROSS JOIN first_{table}"
            db.execute(f"INSERT INTO {table} {copies}", {"count": count})
        db.execute(
            "INSERT INTO appeals (case_id, status, filed_at)"
            " SELECT id, 'open', created_at FROM cases WHERE member = 'busy' LIMIT 200"
        )


def _pages(now, count):
    old = f"{now - timedelta(seconds=27 * count):%Y-%m-%d}"
    filters = ["status=actioned", "status=pardoned", "reason=label:Ad", "reason=rule:spam"]
    filters += ["reason=rule:none", "reason=label:Porn&status=actioned", f"until={old}"]
    filters += [f"reason=rule:abuse&status=dismissed&until={old}", "member=busy"]
    filters += ["member=busy&status=actioned&reason=rule:none"]
    lists = ["cases", *(f"cases?{each}" for each in filters)]
    return [
        "queue",
        *lists,
        f"cases/{count // 2}",
        "cases/member?id=busy",
        "settings",
        "report",
        "report?days=365",
        "report?days=90",
    ]


async def _deletions(bot, prefix):
    """The median and p95 of the milliseconds from a bad message to its deletion."""
    deleted, waits = asyncio.Queue(), []

    async def delete(*_):
        deleted.put_nowait(time.perf_counter())

    bot.platforms.adapters["console"].delete = delete
    for number in range(_MESSAGES):
        bad = message(f"examplecoin {prefix}{number}", author=f"{prefix}{number}", community=_HERE)
        started = time.perf_counter()
        await bot.handle(bad)
        waits.append(1000 * (await deleted.get() - started))
        await asyncio.sleep(0.02)
    return statistics.median(waits), statistics.quantiles(waits, n=20)[-1]


async def _counted(browser, days):
    """The seconds until the report has figures to show."""
    started, page = time.perf_counter(), f"/c/{_HERE.id}/report?days={days}"
    while "Counted at" not in await (await browser.get(page)).text():
        pass  # Each request waits a while for the count.
    return time.perf_counter() - started


async def _measure(bot, settings, count, report):
    holder = Holder(platform="console", member="mod", name="mod", communities=(_HERE.id,))
    token = URL(await bot.operations.sessions.new_link(settings, holder)).query["token"]
    pages = _pages(bot.clock.now(), count)
    async with aiohttp.ClientSession(
        settings.root, cookie_jar=aiohttp.CookieJar(unsafe=True), raise_for_status=True
    ) as browser:

        async def load(page):
            started = time.perf_counter()
            await (await browser.get(f"/c/{_HERE.id}/{page}")).read()
            return 1000 * (time.perf_counter() - started)

        async def keep_loading():
            for number, page in enumerate(itertools.cycle(pages)):
                if number % 200 == 0:
                    bot.clock.skip(seconds=61)  # Past the rate limit.
                await load(page)

        await browser.post(
            "/sign-in", data={"token": token}, headers={"Origin": settings.root[:-1]}
        )
        # The 90 days are left uncounted, to time the page while it waits.
        for days in (30, 365):
            report(f"{await _counted(browser, days):5.1f} s until {days} days are first counted")
        for page in pages:
            times = [await load(page) for _ in range(_LOADS)]
            report(f"{statistics.median(times):5.0f} ms, slowest {max(times):4.0f} ms  {page}")
        alone = await _deletions(bot, "a")
        async with asyncio.TaskGroup() as group:
            loading = group.create_task(keep_loading())
            beside = await _deletions(bot, "b")
            loading.cancel()
        for name, a, b in zip(("median", "p95"), alone, beside, strict=True):
            report(f"Deletions, {name}: {a:.0f} ms alone, {b:.0f} ms beside pages ({b / a:.1f}x)")


@contextlib.asynccontextmanager
async def _running(config):
    async with Bot.open(config, SkippingClock()) as bot:
        running = asyncio.create_task(bot.run())
        await bot.started()
        yield bot
        bot.stop()
        await running


async def main(count, out):
    with tempfile.TemporaryDirectory() as folder:
        database = str(Path(folder, "bench.db"))
        override = dashboard_settings() | {"database": database}
        config = load_config(Path(folder, "modbot.yaml"), override=override, text=_POLICY)
        async with _running(config) as bot:
            await bot.handle(message("buy examplecoin while it is cheap", community=_HERE))
            await bot.idle()
        _multiply(database, count)
        async with _running(config) as bot:
            tune_interpreter()
            await _measure(bot, config.file.dashboard, count, lambda x: print(x, file=out))


if __name__ == "__main__":
    terminal = sys.stdout
    with contextlib.redirect_stdout(io.StringIO()):  # The console adapter prints each card.
        asyncio.run(main(int(sys.argv[1]) if sys.argv[1:] else 1_000_000, terminal))
