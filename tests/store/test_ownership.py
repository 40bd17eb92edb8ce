"""Forgetting a member and moving a community follow what each table declares."""

from datetime import UTC, datetime

import pytest
from sqlalchemy import Column, Table, Text, insert, select

from modbot.store.database_url import DatabaseUrl
from modbot.store.engine import connect
from modbot.store.ownership import Carry, DeleteByMember, ownership
from modbot.store.tables import metadata
from tests.harness.databases import on_both_engines

NOW = datetime(2026, 1, 1, tzinfo=UTC)
OLD, NEW = "telegram:-1", "telegram:-2"


@pytest.fixture
def notes():
    table = Table(
        "notes",
        metadata,
        Column("community", Text, primary_key=True),
        Column("member", Text, primary_key=True),
        Column("note", Text),
        info=ownership(forget=DeleteByMember(), move=Carry(clash_on=("member",))),
    )
    yield table
    metadata.remove(table)


@pytest.fixture
async def notes_after(notes, store, database):
    """Fills the table, makes a change, and returns the rows that are left."""
    engine = connect(DatabaseUrl.of(database))

    async def run(rows, change):
        async with engine.begin() as connection:
            await connection.execute(insert(notes).values(rows))
        await store.write(change)
        async with engine.begin() as connection:
            return set(await connection.execute(select(notes)))

    yield run
    await engine.dispose()


@on_both_engines
async def test_a_newly_declared_table_is_forgotten(notes_after):
    others = [(OLD, "bob", "another member"), ("discord:1", "ann", "another platform")]
    rows = [(OLD, "ann", "hers"), (NEW, "ann", "hers too"), *others]
    assert await notes_after(rows, lambda tx: tx.erasure.forget("telegram", "ann")) == set(others)


@on_both_engines
async def test_a_newly_declared_table_is_moved(notes_after):
    staying = [(NEW, "ann", "newer"), ("telegram:-3", "ann", "elsewhere")]
    rows = [(OLD, "ann", "older"), (OLD, "bob", "carried"), *staying]
    left = await notes_after(rows, lambda tx: tx.communities.move(OLD, NEW))
    assert left == {(NEW, "bob", "carried"), *staying}


@on_both_engines
async def test_a_moved_community_keeps_its_own_record(store):
    async def change(tx):
        await tx.communities.bind(OLD, "the review room")
        await tx.communities.meet(NEW, "Met before the move was seen")
        await tx.communities.move(OLD, NEW)
        await tx.communities.move(OLD, NEW)
        return await tx.communities.known()

    known = await store.write(change)
    assert {key: each.review_room for key, each in known.items()} == {NEW: "the review room"}


async def test_a_table_that_declares_nothing_is_an_error(notes, store):
    notes.info.clear()
    with pytest.raises(TypeError, match="The table notes needs info=ownership"):
        await store.write(lambda tx: tx.erasure.forget("telegram", "ann"))
    with pytest.raises(TypeError, match="The table notes needs info=ownership"):
        await store.write(lambda tx: tx.communities.move(OLD, NEW))
