"""The whole bot on Telegram: warnings, sanctions and their ends."""

from datetime import timedelta

import pytest

from modbot import FOREVER
from tests.harness.platforms import BAD, always, job
from tests.standins.telegram.methods import ApiError


def reviewed_in(review, group):
    return f'communities: {{"{group.community}": {{review_room: {review.id}}}}}\n'


async def test_a_repeat_offender_is_muted_for_an_hour(group, on_telegram):
    bot = await on_telegram()
    ann = group.member()

    for _ in range(3):
        assert group.muted_until(ann) is None
        group.say(ann, BAD)
        cases = await bot.settled()

    length = group.muted_until(ann) - cases[-1].created_at
    assert abs(length - timedelta(hours=1)) <= timedelta(seconds=1)


async def test_three_bad_messages_at_once_take_each_step_once(telegram, group, on_telegram):
    bot = await on_telegram()
    ann = group.member()

    for _ in range(3):
        group.say(ann, BAD)

    assert [case.total_strikes for case in await bot.settled()] == [1, 2, 3]
    assert len(group.deleted) == 3
    assert len(telegram.called("restrictChatMember")) == 1


async def test_warnings_merge_and_hold_up_no_deletion(telegram, group, on_telegram, clock):
    await on_telegram(paced=True)
    group.say(group.member(), BAD)
    await telegram.until(lambda: group.posts)

    names = ["Bob", "Cy", "Dee", "Eve", "Flo"]
    for name in names:
        group.say(group.member(name), BAD)
    await telegram.until(lambda: len(group.deleted) == 6)
    clock.skip(seconds=3)

    await telegram.until(lambda: all(name in str(group.posts) for name in names))
    assert len(group.posts) <= 3


async def test_an_outside_channel_is_banned_and_its_placeholder_is_not(
    telegram, group, on_telegram
):
    bot = await on_telegram(always("delete, ban"))
    shop = telegram.channel("Shop")

    group.say(shop, BAD)

    assert [case.member for case in await bot.settled()] == [str(shop.id)]
    assert group.banned_channels == {shop.id}
    assert telegram.called("banChatMember") == []


async def test_a_channels_mute_is_lifted_in_time(telegram, group, on_telegram, clock):
    bot = await on_telegram(always("{mute: 1h}"))
    group.say(telegram.channel("Shop"), BAD)
    await bot.settled()
    assert group.banned_channels

    clock.skip(minutes=61)

    await telegram.until(lambda: not group.banned_channels)


async def test_a_channels_ban_outlasts_its_mute(telegram, group, on_telegram, clock):
    bot = await on_telegram("ladder: {steps: [{at: 1, do: [{mute: 1h}]}, {at: 2, do: [ban]}]}")
    shop = telegram.channel("Shop")
    for _ in range(2):
        group.say(shop, BAD)
        await bot.settled()

    clock.skip(minutes=61)

    muted, _ = await bot.settled()
    assert job(muted, "unmute").status == "skipped"
    assert group.banned_channels == {shop.id}


@pytest.mark.parametrize("cause", ["Ban users", "administrator"])
async def test_a_mute_that_cannot_happen_is_not_announced(telegram, group, on_telegram, cause):
    review, ann = telegram.group(bot="member"), group.member()
    if cause == "Ban users":
        group.promote(telegram.bot, ban=False)
    else:
        group.promote(ann, delete=False)
    telegram.say_privately(ann, "/start")
    bot = await on_telegram(always("delete, warn, {mute: 1h}") + reviewed_in(review, group))

    for _ in range(2):
        group.say(ann, BAD)
        cases = await bot.settled()

    assert [job(case, "mute").status for case in cases] == ["failed"] * 2
    assert cause in job(cases[0], "mute").detail
    assert len(group.posts) == 2
    assert not any("mute" in post["text"].lower() for post in group.posts + telegram.inboxes[ann])
    assert [cause in post["text"] for post in review.posts] == [True]


async def test_a_ban_goes_ahead_when_its_notice_cannot_be_delivered(group, on_telegram):
    bot = await on_telegram(always("ban"))
    ann = group.member()

    group.say(ann, BAD)

    (case,) = await bot.settled()
    assert group.banned_until(ann) == FOREVER
    assert "not delivered" in job(case, "notice").detail


async def test_the_notice_goes_out_before_a_kick(telegram, group, on_telegram):
    bot = await on_telegram(always("kick"))
    ann = group.member()
    telegram.inboxes[ann] = []

    group.say(ann, BAD)

    await bot.settled()
    methods = [call.method for call in telegram.calls]
    assert methods.index("sendMessage") < methods.index("unbanChatMember")
    assert (len(telegram.inboxes[ann]), group.standing(ann)["status"]) == (1, "left")


async def test_after_a_mute_only_the_earlier_restriction_remains(
    telegram, group, on_telegram, clock
):
    bot = await on_telegram(always("{mute: 1h}"))
    ann = group.member()
    group.restrict(ann, {"can_send_photos"})
    for _ in range(2):
        clock.skip(minutes=10)
        group.say(ann, BAD)
        await bot.settled()
    assert group.muted_until(ann)

    clock.skip(minutes=61)

    await telegram.until(lambda: group.denied(ann) == {"can_send_photos"})
    assert group.restricted_until(ann) == FOREVER


async def test_a_mute_shorter_than_telegram_allows_still_ends_on_time(group, on_telegram, clock):
    bot = await on_telegram(always("{mute: 10s}"))
    ann = group.member()
    group.say(ann, BAD)
    await bot.settled()
    assert group.muted_until(ann) < FOREVER

    clock.skip(seconds=11)

    await bot.settled()
    assert group.standing(ann)["status"] == "member"


async def test_a_deletion_outlasts_a_server_error(telegram, group, on_telegram, clock):
    bot = await on_telegram()
    telegram.fail("deleteMessages", ApiError(500, "Internal Server Error"))
    bad = group.say(group.member(), BAD)
    await bot.settled()

    clock.skip(minutes=1)

    await telegram.until(lambda: group.is_deleted(bad))


async def test_hostile_names_and_texts_reach_moderators_only_as_code(telegram, group, on_telegram):
    review = telegram.group(bot="member")
    bot = await on_telegram(always("delete, warn, escalate") + reviewed_in(review, group))

    group.say(group.member("_*[<& @everyone shop.example"), f"_*[<& @everyone {BAD} shop.example")

    await bot.settled()
    (warning,), (card,) = group.posts, review.posts
    live = bytearray(card["text"].encode("utf-16-le"))
    for entity in reversed(card["entities"]):
        if entity["type"] in ("code", "pre"):
            del live[2 * entity["offset"] : 2 * (entity["offset"] + entity["length"])]
    for words in ("@everyone", "shop.example", "examplecoin"):
        assert words in card["text"]
        assert words not in live.decode("utf-16-le")
        assert words not in warning["text"]
