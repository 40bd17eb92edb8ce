"""`modbot run` as a process of its own, which is held to loopback and can be killed."""

import asyncio
import contextlib
import os
import signal
import sqlite3
import sys
import time
from collections import deque
from pathlib import Path

from modbot.values.job_kinds import Stage

_GUARD = Path(__file__).parents[2] / "tests" / "loopback"


async def until(predicate, seconds):
    """Returns whether it came true in time. It polls, since a database announces no change."""
    end = time.monotonic() + seconds
    while not (is_true := predicate()) and time.monotonic() < end:  # noqa: ASYNC110
        await asyncio.sleep(0.05)
    return bool(is_true)


class BotProcess:
    """One bot with its folder, which can be started and killed any number of times."""

    def __init__(self, folder, config):
        self._folder = Path(folder)
        self._process = None
        self._log = deque(maxlen=20)
        (self._folder / "modbot.yaml").write_text(config)

    async def __aenter__(self):
        return self

    async def __aexit__(self, *_):
        if self._process:
            self.kill()
            await self._process.wait()

    async def start(self):
        self._connected = asyncio.Event()
        self._process = await asyncio.create_subprocess_exec(
            *(sys.executable, "-m", "modbot", "run"),
            cwd=self._folder,
            # None of this machine's tokens, settings or proxies.
            env={"PYTHONPATH": str(_GUARD), "PATH": os.defpath},
            stdin=asyncio.subprocess.DEVNULL,
            stderr=asyncio.subprocess.PIPE,
        )
        self._reading = asyncio.create_task(self._read_log())

    async def connected(self):
        """Wait until it has connected to both platforms."""
        await asyncio.wait_for(self._connected.wait(), 60)
        if self._reading.done():
            raise self._ended_by_itself()

    async def timed_start(self):
        """Returns the seconds until it has connected."""
        began = time.monotonic()
        await self.start()
        await self.connected()
        return time.monotonic() - began

    def kill(self):
        if self._process.returncode is None:
            # Not `Process.kill`, which may reap the child before asyncio has seen its status.
            with contextlib.suppress(ProcessLookupError):
                os.kill(self._process.pid, signal.SIGKILL)

    async def killed(self):
        self.kill()
        await self._reading
        if await self._process.wait() != -signal.SIGKILL:
            raise self._ended_by_itself()

    def query(self, sql, *values):
        """Read-only, so that what a kill leaves in the write-ahead log is the bot's to recover."""
        address = f"{(self._folder / 'modbot.db').as_uri()}?mode=ro"
        with contextlib.closing(sqlite3.connect(address, uri=True)) as database:
            return database.execute(sql, values).fetchall()

    def unfinished_jobs(self):
        """The name and case of each, but for the ends of sanctions that are still to come."""
        sql = "SELECT name, case_id FROM jobs WHERE status = 'due' AND (stage != ? OR due_at <= ?)"
        return self.query(sql, Stage.LATER, time.time() * 1000)

    def count_kept_messages(self):
        [(count,)] = self.query("SELECT count(*) FROM inbox")
        return count

    async def _read_log(self):
        waiting = {"Connected to discord", "Connected to telegram"}
        async for line in self._process.stderr:
            self._log.append(line.decode())
            waiting = {text for text in waiting if text not in self._log[-1]}
            if not waiting:
                self._connected.set()
        self._connected.set()

    def _ended_by_itself(self):
        return RuntimeError(f"The bot ended by itself. Its last lines:\n{''.join(self._log)}")
