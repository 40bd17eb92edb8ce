"""Caches follow each commit by themselves."""

import asyncio
import contextlib
from pathlib import Path

import pytest

from modbot.moderation.state.member_cache import MemberCache
from modbot.store.store import Store
from modbot.store.vault import Vault


@pytest.fixture
async def store():
    async with contextlib.aclosing(await Store.open(Path("modbot.db"), Vault(b"key"))) as opened:
        yield opened


async def test_a_write_refreshes_the_cache_even_after_a_listener_that_fails(store, clock):
    async def broken(changes):
        raise KeyError

    store.after_commit(broken)
    members = MemberCache(store, clock)
    assert (await members.standing("telegram:1", "ann")).pin is None
    await store.write(lambda tx: tx.members.set("telegram:1", "ann", pin=0))
    assert (await members.standing("telegram:1", "ann")).pin == 0


async def test_those_who_ask_for_one_member_are_answered_in_turn(store, clock):
    members, answered, asking = MemberCache(store, clock), [], []

    async def ask(number):
        await members.standing("telegram:1", "ann")
        answered.append(number)

    while len(answered) < 10:
        asking.append(asyncio.create_task(ask(len(asking))))
        await asyncio.sleep(0)
    await asyncio.gather(*asking)
    assert answered == sorted(answered)
