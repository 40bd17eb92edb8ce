"""Transactions, migrations and encryption, on a real database."""

import asyncio
import stat
from datetime import UTC, datetime

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from modbot import Community, Member, Message, Room, SetupError
from modbot.errors import InputError
from modbot.store.database_url import DatabaseUrl
from modbot.store.engine import connect
from modbot.store.migrating import migrate
from modbot.store.store import Store
from modbot.store.tables import metadata
from modbot.store.vault import Vault
from tests.harness.databases import on_both_engines
from tests.harness.ports import free_port

NOW = datetime(2026, 1, 1, tzinfo=UTC)


@pytest.fixture
async def engine(store, database):
    engine = connect(DatabaseUrl.of(database))
    yield engine
    await engine.dispose()


@on_both_engines
async def test_the_migrations_build_the_tables_that_the_code_expects(database):
    engine = connect(DatabaseUrl.of(database))
    async with engine.begin() as connection:
        await connection.run_sync(migrate)
        differences = await connection.run_sync(
            lambda c: compare_metadata(MigrationContext.configure(c), metadata)
        )
    await engine.dispose()
    assert differences == []


@on_both_engines
async def test_a_failing_change_leaves_nothing_and_spares_its_neighbours(store):
    def joining(member, *, fails=False):
        async def change(tx):
            await tx.members.set("c", member, joined_at=NOW)
            if fails:
                raise ValueError(member)

        return store.write(change)

    results = await asyncio.gather(
        joining("a"), joining("b", fails=True), joining("c"), return_exceptions=True
    )

    assert [type(result) for result in results] == [type(None), ValueError, type(None)]
    standings = [await store.read(lambda r, m=m: r.members.standing("c", m, NOW)) for m in "abc"]
    assert [standing.joined_at for standing in standings] == [NOW, None, NOW]


@on_both_engines
async def test_a_query_does_not_see_what_is_committed_while_it_runs(store):
    async def query(tx):
        before = await tx.communities.known()
        await store.write(lambda tx: tx.communities.meet("c", "New"))
        return before, await tx.communities.known()

    assert await store.read(query) == ({}, {})
    assert list(await store.read(lambda tx: tx.communities.known())) == ["c"]


async def test_a_peek_that_fails_leaves_no_old_snapshot_behind(store):
    async def failing(tx):
        await tx.communities.known()
        raise ValueError("halfway")

    with pytest.raises(ValueError, match="halfway"):
        await store.peek(failing)
    await store.write(lambda tx: tx.communities.meet("c", "New"))
    assert list(await store.peek(lambda tx: tx.communities.known())) == ["c"]


async def test_slow_reads_hold_up_neither_a_write_nor_a_peek(store):
    release = asyncio.Event()

    async def slow(tx):
        await tx.communities.known()
        await release.wait()

    reads = asyncio.gather(*(store.read(slow) for _ in range(20)))
    await asyncio.sleep(0)
    try:
        async with asyncio.timeout(10):
            await store.write(lambda tx: tx.communities.meet("c", "New"))
            assert list(await store.peek(lambda tx: tx.communities.known())) == ["c"]
    finally:
        release.set()
        await reads


@on_both_engines
async def test_a_kept_message_comes_back_whole(store):
    message = Message(
        id="1",
        community=Community(id="discord:1"),
        room=Room(id="2", scopes=("2", "3")),
        author=Member(id="4", name="half an emoji \ud83d", roles=frozenset({"5"}), joined_at=NOW),
        sent_at=NOW,
        text="привет 你好",
    )
    [number] = await store.write(lambda tx: tx.inbox.keep([message]))
    kept = (await store.read(lambda tx: tx.inbox.waiting()))[number]
    assert (kept.text, kept.room, kept.sent_at) == (message.text, message.room, NOW)
    assert (kept.author.name, kept.author.roles) == ("half an emoji ?", {"5"})


async def test_a_file_that_is_no_database_is_named_and_left_alone(tmp_path):
    path = tmp_path / "notes.db"
    path.write_text("my notes " * 50)
    with pytest.raises(SetupError, match=r"notes\.db cannot be opened: file is not a database"):
        await Store.open(path, Vault(b"k"))
    assert path.read_text() == "my notes " * 50


@on_both_engines
async def test_a_database_from_a_newer_release_is_refused(engine, database):
    async with engine.begin() as connection:
        await connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(SetupError, match="A newer release"):
        await Store.open(database, Vault(b"k"))


async def test_a_server_that_cannot_be_reached_is_named_without_the_password():
    with pytest.raises(SetupError, match=r"history on 127\.0\.0\.1 cannot be opened") as raised:
        await Store.open(f"postgresql://a:a-password@127.0.0.1:{free_port()}/history", Vault(b"k"))
    assert "a-password" not in str(raised.value)


def test_the_key_file_is_private_and_made_only_when_no_key_is_given(tmp_path):
    path = tmp_path / "modbot.key"
    given = Vault.unlock("from the environment", path, create=True)
    assert not path.exists()
    sealed = Vault.unlock(None, path, create=True).seal("evidence")
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
    assert Vault.unlock(None, path, create=True).unseal(str, sealed) == "evidence"
    assert given.unseal(str, sealed) is None


def test_a_password_that_would_be_misread_is_refused_unshown():
    with pytest.raises(InputError, match=r"^database: write each @ in the password as %40$"):
        DatabaseUrl.of("postgresql://modbot:Tr@ub4dor@127.0.0.1/modbot")
