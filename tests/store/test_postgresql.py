"""Hosted databases' URLs, and the time-outs that keep one stuck process from stopping the rest."""

import asyncio
from contextlib import aclosing, closing
from urllib.parse import urlsplit

import asyncpg
import pytest

from modbot import SetupError, Unavailable
from modbot.store import engine, postgresql_options
from modbot.store.database_url import DatabaseUrl
from modbot.store.store import Store
from modbot.store.vault import Vault
from tests.standins.pgbouncer import pgbouncer, write_certificate


async def opened(url):
    return aclosing(await Store.open(url, Vault(b"k")))


def no_cases(tx):
    return tx.cases.page(0, 1)


async def shown(url, *names):
    """The server's settings, on a connection that has been used and rolled back."""
    database = engine.connect(DatabaseUrl.of(url))
    for _ in range(2):
        async with database.connect() as connection:
            values = [(await connection.exec_driver_sql(f"SHOW {n}")).scalar() for n in names]
    await database.dispose()
    return values


@pytest.fixture
async def hosted(postgresql):
    write_certificate("host.pem")
    write_certificate("other.pem")
    direct = urlsplit(postgresql)
    async with pgbouncer(direct.port, "host.pem") as port:
        yield f"postgres://modbot:a-password@localhost:{port}{direct.path}"


@pytest.mark.parametrize(
    "options",
    [
        "sslmode=require&channel_binding=require",
        "sslmode=verify-full&sslrootcert=host.pem&connect_timeout=15",
        "sslmode=verify-full&sslrootcert=system",
        "ssl=true&application_name=bot&keepalives=1&gssencmode=disable&schema=public&pgbouncer=true",
    ],
)
async def test_a_hosts_url_works_as_given(hosted, options, monkeypatch, caplog):
    monkeypatch.setenv("SSL_CERT_FILE", "host.pem")
    async with await opened(f"{hosted}?{options}") as store, store.peers.claim("lane") as is_ours:
        assert (is_ours, await store.write(no_cases)) == (True, [])
    assert ("has no channel_binding" in caplog.text) == ("channel_binding" in options)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("sslmode=verify-full&sslrootcert=other.pem", "certificate verify failed"),
        ("sslrootcert=system", "certificate verify failed"),
        ("sslmode=verify-ca&sslrootcert=gone.pem", "gone.pem, which is no file"),
        ("sslmod=require", "unknown option 'sslmod'; did you mean 'sslmode'"),
        ("connect_timeout=soon", "whole seconds"),
    ],
)
async def test_a_url_that_cannot_be_honoured_is_refused(hosted, options, said):
    with pytest.raises(SetupError, match=said):
        await opened(f"{hosted}?{options}")


async def test_the_urls_settings_reach_the_server(postgresql):
    url = f"{postgresql}?application_name=bot&options=-c%20work_mem%3D7MB"
    assert await shown(url, "application_name", "work_mem") == ["bot", "7MB"]


async def test_the_timeouts_are_in_force_behind_a_pooler(hosted):
    names = ("lock_timeout", "idle_in_transaction_session_timeout", "tcp_keepalives_idle")
    assert await shown(hosted, *names) == ["5s", "30s", "15"]


async def test_a_write_gives_up_on_a_held_lock_and_the_next_succeeds(postgresql, monkeypatch):
    monkeypatch.setitem(engine._AGAINST_STUCK_PEERS, "lock_timeout", "50ms")
    async with await opened(postgresql) as store:
        peer = await asyncpg.connect(postgresql)
        async with peer.transaction():
            await peer.execute(f"SELECT pg_advisory_xact_lock({engine._WRITERS_LOCK})")
            with pytest.raises(Unavailable, match="lock timeout"):
                await store.write(no_cases)
        await peer.close()
        assert await store.write(no_cases) == []


async def test_a_frozen_writer_loses_its_lock_and_then_recovers(postgresql, monkeypatch):
    holding, thawed = asyncio.Event(), asyncio.Event()

    async def freeze(tx):
        await no_cases(tx)
        holding.set()
        await thawed.wait()
        await no_cases(tx)

    async with await opened(postgresql) as other:
        monkeypatch.setitem(engine._AGAINST_STUCK_PEERS, "idle_in_transaction_session_timeout", 700)
        async with await opened(postgresql) as frozen:
            write = asyncio.create_task(frozen.write(freeze))
            await holding.wait()
            try:
                assert await other.write(no_cases) == []
            finally:
                thawed.set()
            with pytest.raises(Unavailable):
                await write
            assert await frozen.write(no_cases) == []


async def test_a_statement_that_gets_no_answer_is_given_up(postgresql, monkeypatch):
    monkeypatch.setattr(postgresql_options, "_COMMAND_TIMEOUT", 1)
    async with await opened(postgresql) as store:
        peer = await asyncpg.connect(postgresql)
        async with peer.transaction():
            await peer.execute("LOCK TABLE cases")
            with pytest.raises(Unavailable, match="TimeoutError"):
                await store.read(no_cases)
        await peer.close()
        assert await store.read(no_cases) == []


async def test_a_silent_server_is_given_up_after_connect_timeout():
    callers = []
    listener = await asyncio.start_server(lambda *call: callers.append(call), "127.0.0.1", 0)
    url = f"postgresql://a@127.0.0.1:{listener.sockets[0].getsockname()[1]}/b?connect_timeout=1"
    with closing(listener), pytest.raises(SetupError, match="cannot be opened: TimeoutError"):
        await asyncio.wait_for(opened(url), 8)
