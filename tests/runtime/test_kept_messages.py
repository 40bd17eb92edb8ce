"""A kept message leaves the store once it is judged."""

import asyncio
from datetime import UTC, datetime

import pytest

from modbot import Community, Member, Message, Room
from modbot.moderation.state.alerts import Alerts
from modbot.runtime.kept_messages import KeptMessages
from modbot.store.inbox import InboxQueries
from modbot.store.store import Store
from modbot.store.vault import Vault

MESSAGE = Message(
    id="1",
    community=Community(id="telegram:-1"),
    room=Room(id="-1"),
    author=Member(id="2", name="Ann"),
    text="hello",
    sent_at=datetime(2026, 1, 1, tzinfo=UTC),
)


@pytest.fixture
async def store(database):
    store = await Store.open(database, Vault(b"secret"))
    yield store
    await store.aclose()


async def test_a_drop_that_fails_is_reported_and_made_up_for_by_the_next(store, clock, monkeypatch):
    alerts, told, tasks = Alerts(clock), [], []
    alerts.tell = told.append

    def spawn(work):
        tasks.append(asyncio.create_task(work))
        return tasks[-1]

    async def keep_until_judged():
        await kept.keep({spawn(asyncio.sleep(0)): MESSAGE})
        await asyncio.gather(*tasks, return_exceptions=True)

    async def fail(queries, numbers):
        raise RuntimeError

    kept = KeptMessages(store, clock, alerts, spawn)
    with monkeypatch.context() as patch:
        patch.setattr(InboxQueries, "drop", fail)
        await keep_until_judged()
    await keep_until_judged()

    assert await store.read(lambda tx: tx.inbox.waiting()) == {}
    assert len(told) == 1
