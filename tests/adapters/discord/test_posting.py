"""Deleting and posting, within Discord's limits and through its faults."""

import asyncio

import pytest

from modbot import Card, Mention, Refused, Unavailable, Verbatim
from tests.standins.discord.limits import RateLimits

CARD = Card(lines=(("Hello",),))


async def delete(adapter, *messages, reason="spam"):
    channel = messages[0].channel
    await adapter.delete(channel.server.community, channel.id, [x.id for x in messages], reason)


async def test_recent_messages_go_in_bulk_and_old_ones_singly(discord, server, adapter, clock):
    alice = server.member()
    old = alice.say("old")
    clock.skip(days=15)
    recent = [alice.say("a"), alice.say("b")]

    await delete(adapter, old, *recent, recent[0])

    assert all(message.deleted for message in [old, *recent])
    calls = discord.called("bulk_delete", "delete")
    assert [(x.name, x.status, x.reason) for x in calls] == [
        ("bulk_delete", 204, "spam"),
        ("delete", 204, "spam"),
    ]


async def test_a_bulk_call_refused_for_age_falls_back_to_single_ones(discord, server, adapter):
    said = [server.member().say("a"), server.member().say("b")]
    discord.fail("bulk_delete", 400, code=50034)

    await delete(adapter, *said)

    assert all(message.deleted for message in said)


async def test_a_limit_on_bulk_calls_delays_no_deletion(discord, server, adapter):
    said = [server.member().say("a"), server.member().say("b")]
    discord.throttle("bulk_delete", 120)

    await delete(adapter, *said)

    assert all(message.deleted for message in said)


async def test_a_message_that_is_gone_counts_as_deleted(discord, server, adapter):
    message, by_hand, with_its_channel = (server.member().say(text) for text in "abc")
    by_hand.deleted = True

    for each in (message, message, by_hand):
        await delete(adapter, each)
    del discord.channels[server.general.id]
    await delete(adapter, with_its_channel)

    assert [call.status for call in discord.called("delete")] == [204, 404, 404]


async def test_a_forum_post_loses_its_title_but_not_its_replies(server, adapter):
    first = server.member().open_post(server.forum("help"), "an advert", "body")
    reply = server.member("bob").say("reply", first.channel)

    await delete(adapter, first)

    assert (first.deleted, first.channel.name, reply.deleted) == (True, "[removed]", False)


async def test_a_long_reason_is_cut_for_the_audit_log(discord, server, adapter):
    await delete(adapter, server.member().say("a"), reason="я" * 600)

    assert discord.called("delete")[0].reason == "я" * 85


async def test_a_right_missing_everywhere_has_one_sentence(discord, server, adapter):
    server.bot_role.revoke("manage_messages")
    said = [server.member().say("a", channel) for channel in (server.general, server.channel("b"))]
    await discord.gateway.synced()

    for message in said:
        with pytest.raises(Refused, match=r"^The bot lacks the Manage Messages permission: grant"):
            await delete(adapter, message)


@pytest.mark.parametrize(
    ("right", "name"),
    [("send_messages_in_threads", "Send Messages in Threads"), ("view_channel", "View Channels")],
)
async def test_a_right_denied_in_one_channel_is_named(discord, server, adapter, right, name):
    thread = server.general.thread("t")
    server.general.overwrite(server.bot_role, deny=[right])
    await discord.gateway.synced()

    with pytest.raises(Refused, match=f"{name} permission in channel {server.general.id}"):
        await adapter.post(thread.id, CARD)


async def test_a_room_that_takes_no_messages_is_explained(server, adapter):
    rooms = {"#mods": "all digits", "404": "does not exist", server.forum("f").id: "text channel"}

    for room, why in rooms.items():
        with pytest.raises(Refused, match=why):
            await adapter.post(room, CARD)


async def test_a_card_pings_nobody_and_shows_no_preview(server, adapter):
    alice = server.member()
    line = (Mention(alice.id, "alice"), Verbatim(f"@everyone <@&{server.moderators.id}>"))

    message_id = await adapter.post(server.general.id, Card(lines=(line,)))

    [post] = server.general.posts
    assert (post.id, post.pinged, post.fields["flags"]) == (message_id, set(), 4)
    assert post.text.startswith(f"<@{alice.id}>")


async def test_a_card_sent_again_after_a_lost_answer_appears_once(discord, server, adapter):
    card, other = Card(title="Case 1", key="case-1"), server.channel("other")
    discord.fail("post", None, after_acting=True)

    with pytest.raises(Unavailable):
        await adapter.post(server.general.id, card)
    await adapter.post(server.general.id, card)
    await adapter.post(other.id, card)

    assert (len(server.general.posts), len(other.posts)) == (1, 1)


async def test_cards_without_a_key_are_never_taken_for_repeats(server, adapter):
    await adapter.post(server.general.id, CARD)
    await adapter.post(server.general.id, CARD)

    assert len(server.general.posts) == 2


async def test_a_private_notice_arrives_or_says_why_not(server, adapter):
    alice = server.member()
    await adapter.tell(alice.id, CARD)
    assert [message.text for message in alice.dms] == ["Hello"]

    alice.user.accepts_dms = False
    with pytest.raises(Refused, match="does not accept direct messages"):
        await adapter.tell(alice.id, CARD)

    alice.leave()
    with pytest.raises(Refused, match="shares no server"):
        await adapter.tell(alice.id, CARD)


async def test_short_rate_limits_are_waited_out(discord, server, adapter):
    discord.rate_limits = RateLimits(calls=2, seconds=0.05)
    discord.throttle("post", 0.01)

    await asyncio.gather(*(adapter.post(server.general.id, CARD) for _ in range(6)))

    assert len(server.general.posts) == 6


async def test_a_long_rate_limit_says_when_to_try_again(discord, server, adapter):
    discord.throttle("post", 120)

    with pytest.raises(Unavailable) as caught:
        await adapter.post(server.general.id, CARD)

    assert caught.value.retry_after == 120


async def test_giving_up_during_a_global_rate_limit_blocks_no_later_call(
    discord, server, adapter, caplog
):
    discord.throttle("post", 20, everywhere=True)
    waiting = asyncio.create_task(adapter.post(server.general.id, CARD))
    while "Global rate limit" not in caplog.text:
        await discord.gateway.synced()
        server.member().say("time passes")

    waiting.cancel()

    assert await asyncio.wait_for(adapter.post(server.general.id, CARD), 5)


@pytest.mark.parametrize("status", [503, 429, 401, None])
async def test_a_passing_fault_is_unavailable_and_carries_no_request(
    discord, server, adapter, status
):
    discord.spec.enabled = False  # Cloudflare's 429 is not Discord's.
    discord.fail("post", status)

    with pytest.raises(Unavailable) as caught:
        await adapter.post(server.general.id, CARD)

    assert (caught.value.__cause__, caught.value.__context__) == (None, None)
