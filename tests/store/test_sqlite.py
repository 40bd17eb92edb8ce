"""Where SQLite's statements run, and how many a query takes."""

import asyncio
import contextlib
import sqlite3
import subprocess
import sys
import threading
from datetime import UTC, datetime, timedelta

import pytest
from sqlalchemy.exc import OperationalError

from tests.harness.platforms import BAD

NOW = datetime(2026, 1, 1, tzinfo=UTC)
LEAVE_IT_OPEN = """
import asyncio, pathlib
from modbot.store.sqlite import connect_to
connection = asyncio.run(connect_to(pathlib.Path("modbot.db")))
"""


@pytest.fixture
def traced(monkeypatch):
    """Each opening of a file and each statement, as SQLite reports it, with its thread."""
    seen, connect = [], sqlite3.connect

    def note(sql):
        seen.append((threading.current_thread(), sql))

    def connect_and_trace(file, *arguments, **options):
        note(f"open {file}")
        connection = connect(file, *arguments, **options)
        connection.set_trace_callback(note)
        return connection

    monkeypatch.setattr(sqlite3, "connect", connect_and_trace)
    return seen


async def test_no_statement_runs_on_the_event_loop(traced, scene):
    await scene.start()
    assert await scene.say(scene.ann, BAD)
    await scene.bot.store.write(lambda tx: tx.erasure.expire(NOW, timedelta(days=1)))
    await scene.bot.stop()

    kinds = {sql.split()[0] for _, sql in traced}
    assert kinds >= {"open", "PRAGMA", "BEGIN", "SELECT", "INSERT", "UPDATE", "DELETE", "COMMIT"}
    assert any(sql.endswith(".lock") for _, sql in traced)
    assert [sql for thread, sql in traced if thread is threading.current_thread()] == []


async def test_a_case_a_standing_and_the_ready_jobs_take_one_statement_each(traced, scene):
    await scene.start()
    await scene.say(scene.ann, BAD)
    now = scene.bot.clock.now()

    async def query(tx):
        case = await tx.cases.get(1)
        standing = await tx.members.standing(case.community, case.member, now)
        return case, standing, await tx.jobs.ready_and_next_due(now, lambda community: True)

    traced.clear()
    case, standing, (ready, _) = await scene.bot.store.read(query)

    assert (case.did("delete"), standing.strikes_at(now), ready) == (True, 1, [])
    assert [sql.split()[0] for _, sql in traced].count("SELECT") == 3


def test_a_connection_left_open_does_not_keep_the_process_alive():
    assert subprocess.run([sys.executable, "-c", LEAVE_IT_OPEN], timeout=60).returncode == 0


def test_a_sqlite_that_could_not_add_a_case_is_refused_at_start(modbot, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    monkeypatch.setattr(sqlite3, "sqlite_version", "3.34.1")
    result = modbot("demo")
    assert result.code == 1
    assert "has SQLite 3.34.1, and modbot needs 3.35 or later" in result.err


async def test_a_change_locks_the_file_from_its_first_read(store, database):
    def write_beside():
        with contextlib.closing(sqlite3.connect(database, timeout=0)) as other:
            other.execute("BEGIN IMMEDIATE")

    async def change(tx):
        await tx.communities.known()
        with pytest.raises(sqlite3.OperationalError, match="locked"):
            write_beside()

    await store.write(change)
    await store.write(lambda tx: asyncio.sleep(0))
    await store.read(lambda tx: tx.communities.known())
    await store.peek(lambda tx: tx.communities.known())
    write_beside()


async def test_a_new_cases_deletion_starts_without_reading_the_case_back(traced, scene):
    await scene.start(
        "extends: none\nrules: [{name: all, when: {suggestion: Block}, do: [delete]}]"
    )
    await scene.say(scene.ann, "hello")
    traced.clear()

    assert await scene.say(scene.ann, BAD)

    statements = [sql for _, sql in traced]
    added, ended = (
        next(n for n, sql in enumerate(statements) if sql.startswith(start))
        for start in ("INSERT INTO jobs", "UPDATE jobs")
    )
    assert not any("WHERE cases.id IN" in sql for sql in statements[added:ended])


@pytest.fixture
def no_wait_for_locks(monkeypatch):
    monkeypatch.setattr("modbot.store.sqlite._WAIT_FOR_A_LOCK", 0)


async def test_no_statement_runs_outside_a_transaction_whose_begin_failed(
    no_wait_for_locks, store, database
):
    async def change(tx):
        with contextlib.closing(sqlite3.connect(database)) as other:
            other.execute("BEGIN IMMEDIATE")
            with pytest.raises(OperationalError, match="locked"):
                await tx.communities.meet("c", "First try")
        await tx.communities.meet("c", "Second try")
        raise RuntimeError

    with pytest.raises(RuntimeError):
        await store.write(change)
    assert await store.read(lambda tx: tx.communities.known()) == {}
