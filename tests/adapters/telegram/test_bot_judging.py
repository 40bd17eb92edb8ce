"""The whole bot on Telegram: what makes a case, and against whom."""

import asyncio
import signal
import sys
from pathlib import Path

import pytest

from tests.harness.platforms import BAD, job
from tests.standins.telegram.chats import PHOTO


async def test_a_bad_message_is_deleted_and_warned_about_in_its_topic(telegram, on_telegram):
    forum = telegram.group(forum=True)
    ann, topic = forum.member("Ann"), forum.topic("Roses")
    bot = await on_telegram()

    forum.say(ann, "lovely roses", topic=topic)
    bad = forum.say(ann, BAD, topic=topic)

    (case,) = await bot.settled()
    (warning,) = forum.posts
    assert (case.community, case.member, case.strikes) == (forum.community, str(ann.id), 1)
    assert forum.deleted == [bad["message_id"]]
    assert warning["message_thread_id"] == topic
    assert "a word or link that is not allowed here" in warning["text"]


async def test_a_message_edited_to_bad_is_deleted(group, on_telegram):
    bot = await on_telegram()
    message = group.say(group.member(), "hello")
    assert await bot.settled() == []

    group.edit(message, BAD)

    assert len(await bot.settled()) == 1
    assert group.is_deleted(message)


async def test_a_hidden_link_in_a_caption_is_judged(group, on_telegram):
    bot = await on_telegram()
    link = {"type": "text_link", "offset": 5, "length": 8, "url": "https://bad.example/win"}

    photo = group.say(group.member(), photo=PHOTO, caption="😀😀 see here", caption_entities=[link])

    await bot.settled()
    assert group.is_deleted(photo)


async def test_importing_a_bad_quote_is_punished_and_objecting_to_one_is_not(group, on_telegram):
    bot = await on_telegram()
    ann, bob = group.member("Ann"), group.member("Bob")
    quote = {"text": BAD, "position": 0}
    origin = {"type": "hidden_user", "date": 1, "sender_user_name": "Somebody"}

    group.say(ann, "nice", external_reply={"origin": origin}, quote=quote)
    group.say(bob, "stop that", reply_to=group.compose(ann, BAD), quote=quote)

    assert [case.member for case in await bot.settled()] == [str(ann.id)]


async def test_rich_messages_are_judged_and_unknown_content_is_counted(
    telegram, group, on_telegram
):
    bot = await on_telegram()
    ann = group.member()

    rich = group.say(ann, rich_message={"blocks": [{"type": "paragraph", "text": BAD}]})
    telegram.deliver(message=group.compose(ann, hologram={}), off_spec=True)

    await bot.settled()
    assert group.deleted == [rich["message_id"]]
    assert bot.metric("modbot_unread_content_total", platform="telegram", kind="hologram") == 1


@pytest.mark.parametrize("captioned", [0, 3])
async def test_an_album_with_one_bad_caption_goes_whole_for_one_strike(
    group, on_telegram, captioned
):
    bot = await on_telegram()
    ann = group.member()

    for number in range(4):
        caption = {"caption": BAD} if number == captioned else {}
        group.say(ann, photo=PHOTO, media_group_id="77", **caption)
        cases = await bot.settled()

    assert [case.strikes for case in cases] == [1]
    assert len(group.deleted) == 4


@pytest.mark.parametrize("disguised", ["exam\u200bple\u200dcoin", "ехаmрlесоin"])
async def test_a_disguised_word_is_matched_and_kept_as_written(group, on_telegram, disguised):
    bot = await on_telegram()

    group.say(group.member(), disguised)

    assert [case.evidence.text for case in await bot.settled()] == [disguised]


async def test_moderators_in_any_guise_are_exempt(telegram, group, on_telegram):
    bot = await on_telegram()

    group.say(group.owner, BAD)
    group.say(group, BAD)
    group.say(telegram.channel("News"), BAD, is_automatic_forward=True)

    assert await bot.settled() == []


async def test_a_message_delivered_twice_makes_one_case(telegram, group, on_telegram):
    bot = await on_telegram()
    message = group.say(group.member(), BAD)
    telegram.deliver(message=message)
    await bot.settled()
    await bot.stop()

    telegram.deliver(message=message)
    bot = await on_telegram()

    assert len(await bot.settled()) == len(group.posts) == 1


async def test_each_group_and_topic_has_its_own_policy_and_strikes(telegram, group, on_telegram):
    forum = telegram.group(forum=True)
    ann, quiet = group.member(), forum.topic("Trial")
    forum.join(ann)
    bot = await on_telegram(f"""
        communities:
          "{forum.community}":
            rooms: {{"{quiet}": {{mode: shadow}}}}
    """)

    group.say(ann, BAD)
    in_general = forum.say(ann, BAD)
    forum.say(ann, BAD, topic=quiet)

    acted = [case for case in await bot.settled() if case.status != "shadow"]
    assert {x.community: x.total_strikes for x in acted} == {group.community: 1, forum.community: 1}
    assert forum.deleted == [in_general["message_id"]]


@pytest.mark.parametrize("restart", [False, True])
async def test_history_settings_and_cards_follow_upgrades(telegram, on_telegram, restart):
    old, old_review = telegram.group(basic=True), telegram.group(basic=True, bot="member")
    ann = old.member()
    policy = f"""
        communities:
          "{old.community}":
            review_room: {old_review.id}
            ladder: {{steps: [{{at: 2, do: [{{mute: 1h}}, escalate]}}]}}
    """
    bot = await on_telegram(policy)
    old.say(ann, "hello")
    before = old.say(ann, BAD)
    await bot.settled()

    new, new_review = old.upgrade(), old_review.upgrade(announce=False)
    await bot.settled()
    if restart:
        await bot.stop()
        bot = await on_telegram(policy)
    after = new.say(ann, BAD)
    assert after["message_id"] == before["message_id"], "a supergroup numbers its messages afresh"

    assert [case.community for case in await bot.settled()] == [new.community] * 2
    assert new.is_deleted(after)
    assert new.muted_until(ann)
    assert len(new_review.posts) == 1


async def test_modbot_run_moderates_and_stops_on_sigterm(telegram, group, tmp_path):
    config = f"platforms:\n  {telegram.config}\nlibraries: {{banned: {{words: [examplecoin]}}}}"
    (tmp_path / "modbot.yaml").write_text(config)
    bad = group.say(group.member(), BAD)
    modbot = Path(sys.executable).with_name("modbot")
    process = await asyncio.create_subprocess_exec(modbot, "run", stderr=asyncio.subprocess.PIPE)
    try:
        await telegram.until(lambda: group.is_deleted(bad) and group.posts, timeout=30)
    finally:
        if process.returncode is None:
            process.send_signal(signal.SIGTERM)
        _, log = await process.communicate()

    assert process.returncode == 0
    assert telegram.token.encode() not in log
    assert b"examplecoin" not in log


async def test_a_reaction_to_an_old_message_is_no_edit(telegram, group, on_telegram, clock):
    old = group.compose(group.member(), BAD)
    clock.skip(days=20)
    bot = await on_telegram()
    telegram.deliver(edited_message=old)
    assert await bot.settled() == []


async def test_quoting_the_groups_own_channel_is_not_punished(telegram, group, on_telegram):
    group.linked_channel = channel = telegram.channel("News")
    bot = await on_telegram()
    origin = {"type": "channel", "date": 1, "chat": channel.json, "message_id": 5}
    group.say(
        group.member(),
        "thanks for the warning",
        external_reply={"origin": origin, "chat": channel.json, "message_id": 5},
        quote={"text": "avoid examplecoin", "position": 0},
    )
    assert await bot.settled() == []


async def test_an_old_message_does_not_fail_its_neighbours_deletion(group, on_telegram, clock):
    old = group.compose(group.member(), "hello")
    clock.skip(days=3)
    group.edit(old, BAD)
    group.say(group.member(), BAD)
    cases = await (await on_telegram()).settled()
    assert sorted(job(case, "delete").status for case in cases) == ["done", "failed"]
