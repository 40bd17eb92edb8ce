"""Stored formats, migrations, backups, and the move to PostgreSQL."""

import asyncio
import contextlib
import shutil
import signal
import sqlite3
import sys
from pathlib import Path

import pytest
from sqlalchemy import select

import modbot_migrations
from modbot import SetupError
from modbot.policy.posts import posts_of
from modbot.store import engine
from modbot.store.database_url import DatabaseUrl
from modbot.store.migrating import formats
from modbot.store.store import Store
from modbot.store.tables import FORMAT, metadata
from modbot.store.vault import Vault
from tests.harness.command import finish
from tests.harness.databases import on_both_engines
from tests.harness.platforms import BAD
from tests.store import history

DUMPS = sorted(history.FORMATS.glob("*.sql"))
LATER_REVISION = """
import os
from alembic import op

revision, down_revision = "later", "{}"

def upgrade():
    op.execute("CREATE TABLE later (id INTEGER)")
    op.execute("DELETE FROM jobs")
    os.kill(os.getpid(), 9)
"""
OPEN_WITH_IT = """
import asyncio, pathlib
from modbot.store import engine
from modbot.store import migrating
from modbot.store import database_url
engine.FORMAT, migrating.files = "later", lambda package: "migrations"
asyncio.run(engine.open_engine(database_url.DatabaseUrl.of(pathlib.Path("modbot.db"))))
"""


async def rows(where):
    opened = engine.connect(DatabaseUrl.of(where))
    async with opened.connect() as connection:
        found = {t.name: set(await connection.execute(select(t))) for t in metadata.sorted_tables}
    await opened.dispose()
    return found


def test_the_newest_format_has_a_dump():
    assert DUMPS[-1].stem == formats()[0] == FORMAT


@pytest.mark.parametrize("dump", DUMPS, ids=lambda dump: dump.stem)
async def test_each_released_format_opens_whole(dump):
    path = history.restore(dump, Path("modbot.db"))
    async with contextlib.aclosing(await Store.open(path, Vault(history.KEY.encode()))) as store:
        cases = await store.read(lambda tx: tx.cases.page(0))
        [kept] = (await store.read(lambda tx: tx.inbox.waiting())).values()
        [feedback] = await store.read(lambda tx: tx.feedback.given_in(cases[0].community))
        call = await store.read(lambda tx: tx.verifications.call_of(1))
    assert [case.status for case in cases] == ["overturned", *["actioned"] * 3, "open", "held"]
    assert cases[1].evidence.text == f"{BAD} 1 привет 你好"
    assert cases[1].evidence.findings[0].verdict.keywords == ("examplecoin",)
    assert (cases[0].decided_by.name, cases[1].appeal.reason) == ("Mod", "it was a quote")
    assert str(cases[2].sanction) == "mute 1h"
    assert (kept.text, feedback.kind, call.address) == (
        "still to be judged",
        "false_positive",
        "192.0.2.1",
    )


async def test_a_migration_is_backed_up_first_and_a_kill_leaves_no_half(spawn):
    path = history.restore(DUMPS[-1], Path("modbot.db"))
    before = await rows(path)
    folder = shutil.copytree(Path(modbot_migrations.__file__).parent, Path("migrations"))
    (folder / "versions/later.py").write_text(LATER_REVISION.format(DUMPS[-1].stem))

    killed = await finish(await spawn("-c", OPEN_WITH_IT, program=[sys.executable]))

    assert killed.code == -signal.SIGKILL
    await (await Store.open(path, Vault(b""))).aclose()
    assert await rows(path) == before == await rows(Path(f"modbot.db.format-{DUMPS[-1].stem}"))
    with contextlib.closing(sqlite3.connect(path)) as database:
        assert not database.execute("SELECT 1 FROM sqlite_master WHERE name = 'later'").fetchall()


async def test_a_newer_releases_file_is_left_byte_for_byte(tmp_path):
    path = history.restore(DUMPS[-1], Path("modbot.db"))
    with contextlib.closing(sqlite3.connect(path)) as database, database:
        database.execute("UPDATE alembic_version SET version_num = '9999'")
    before = path.read_bytes()
    with pytest.raises(SetupError, match="upgrade modbot"):
        await Store.open(path, Vault(b""))
    assert (path.read_bytes(), len(list(tmp_path.iterdir()))) == (before, 1)


async def test_a_backup_of_a_running_bot_holds_what_is_still_in_its_log(scene, modbot):
    await scene.start()
    await scene.say(scene.ann, BAD)
    assert (await asyncio.to_thread(modbot, "backup", "copy.db")).code == 0
    assert len((await rows(Path("copy.db")))["cases"]) == 1
    assert Path("copy.db").stat().st_mode & 0o077 == 0
    assert "exists already" in (await asyncio.to_thread(modbot, "backup", "copy.db")).err


async def test_a_history_moves_into_postgresql_whole_and_only_once(modbot, postgresql):
    path = history.restore(DUMPS[-1], Path("modbot.db"))
    assert "6 of them cases" in (await asyncio.to_thread(modbot, "db", "copy", postgresql)).out
    assert await rows(postgresql) == await rows(path)
    again = await asyncio.to_thread(modbot, "db", "copy", path, postgresql)
    assert (again.code, "not empty" in again.err, "a-password" in again.err) == (2, True, False)


async def test_the_bot_carries_on_after_the_move(scene, modbot, postgresql, start_bot):
    await scene.start()
    await scene.say(scene.ann, BAD)
    await scene.bot.stop()
    await asyncio.to_thread(modbot, "db", "copy", postgresql)
    await scene.start(f"database: {postgresql}")
    await scene.say(scene.ann, BAD)
    assert [(case.id, case.total_strikes) for case in await scene.bot.cases()] == [(1, 1), (2, 2)]


@on_both_engines
async def test_a_history_fills_every_table_and_is_listed_reported_and_forgotten(
    scene, modbot, database, monkeypatch
):
    """`write_dump.py` stores what it leaves as the dump of a new format."""
    monkeypatch.setenv("MODBOT_KEY", history.KEY)
    monkeypatch.setenv("MODBOT_DATABASE", str(database))
    cases = await history.play(scene)
    assert "blocklist" in await scene.decide("/stats")
    assert "2" in await scene.decide("/appeals")
    await scene.bot.stop()
    assert [name for name, found in (await rows(database)).items() if not found] == []

    assert len((await asyncio.to_thread(modbot, "cases", "--json")).objects) == len(cases) == 6
    assert (await asyncio.to_thread(modbot, "report")).code == 0
    await asyncio.to_thread(modbot, "forget", f"telegram:{cases[-1].member}")
    # They were held, so a bare case stays until a bot has released them.
    left = await asyncio.to_thread(modbot, "cases", "--json")
    assert [case["status"] for case in left.objects][-1] == "pardoned"


async def test_an_upgrade_makes_regulars_of_all_but_those_seen_only_on_their_joining_day(clock):
    path, day = history.restore(DUMPS[0], Path("modbot.db")), 86_400_000
    seen = {"old": (None, day), "back": (day, 2 * day), "new": (day, day + 5), "shy": (day, None)}
    with contextlib.closing(sqlite3.connect(path)) as database, database:
        database.executemany(
            "INSERT INTO members (community, member, joined_at, last_seen, name_hash)"
            " VALUES ('telegram:1', ?, ?, ?, '')",
            [(name, *times) for name, times in seen.items()],
        )
    async with contextlib.aclosing(await Store.open(path, Vault(b""))) as store:
        found = await store.read(
            lambda tx: tx.members.standings("telegram:1", [*seen], clock.now())
        )
    assert [posts_of(standing) for standing in found.values()] == [5, 5, 0, 0]


async def test_a_stored_job_of_an_operators_purge_does_not_become_the_built_in_one():
    path = history.restore(DUMPS[0], Path("modbot.db"))
    with contextlib.closing(sqlite3.connect(path)) as database, database:
        database.execute("UPDATE jobs SET name = 'purge', status = 'due' WHERE id = 2")
    async with contextlib.aclosing(await Store.open(path, Vault(history.KEY.encode()))) as store:
        cases = await store.read(lambda tx: tx.cases.page(0))
    assert [job.order.name for job in cases[0].jobs[:2]] == ["delete", "plugin:purge"]
