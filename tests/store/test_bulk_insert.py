"""Rows that are written hundreds at a time come back as they went in, on both engines."""

from datetime import UTC, datetime, timedelta

from modbot.store.recent_messages import RecentMessage
from modbot.values.standing import Activity
from tests.harness.databases import on_both_engines

NOW = datetime(2026, 1, 1, 0, 0, 0, 123_000, tzinfo=UTC)
ODD_IDS = ["007", "1e3", "null", '["a"]', 'it\'s \\ "x"\n', "Дима 你好 🙂"]


@on_both_engines
async def test_activity_is_added_or_updated_and_leaves_the_members_other_columns(store):
    busy = Activity(NOW, "0123", 2, 3, NOW, NOW, True, 4, NOW - timedelta(days=1), "17 18")
    seen = {("c", member): Activity(NOW, member) for member in ODD_IDS} | {("c", "known"): busy}
    await store.write(lambda tx: tx.members.set("c", "known", pin=3, posts=1))
    await store.write(lambda tx: tx.members.save_activity(seen))

    found = await store.read(lambda tx: tx.members.standings("c", [*ODD_IDS, "known"], NOW))
    assert {("c", member): each.activity for member, each in found.items()} == seen
    assert found["known"].pin == 3


@on_both_engines
async def test_recent_messages_keep_their_order_and_their_ids_stay_text(store):
    messages = [RecentMessage("c", "1", "2", each, NOW) for each in ODD_IDS]
    notice = RecentMessage("c", "1", "2", "joined", NOW, is_join_notice=True)
    await store.write(lambda tx: tx.recent_messages.add([*messages, notice]))

    found = await store.read(lambda tx: tx.recent_messages.to_purge("c", "1", NOW, NOW))
    assert found == [("2", each) for each in reversed(ODD_IDS)]
