"""Which messages are commands, what they carry, and where their answers go."""

import asyncio

import pytest

from modbot import Card, Invocation, Member, Message
from tests.standins.telegram.chats import PHOTO
from tests.standins.telegram.commands import typed
from tests.standins.telegram.methods import bad_request, too_many_requests

DONE = Card(lines=(("Done.",),))


async def lines(host):
    return [(x.command, x.text) for x in await host.heard(Invocation)]


async def test_each_kind_of_chat_gets_its_menu_in_each_language(telegram, adapter):
    await telegram.until(lambda: len(telegram.menus) == 9)

    for language in ("", "zh", "ru"):
        assert [*telegram.menus["all_private_chats", language]] == ["appeal"]
        assert [*telegram.menus["all_group_chats", language]] == ["appeal", "report"]
        assert len(telegram.menus["all_chat_administrators", language]) == 4
    russian = telegram.menus["all_chat_administrators", "ru"]
    assert (russian["appeal"], russian["ban"]) == ("По-русски Appeal", "Ban")
    assert russian["report"].endswith("…")


@pytest.mark.parametrize("passes", [True, False])
async def test_a_failed_registration_is_reported_and_holds_up_nothing(
    telegram, group, unstarted, host, clock, passes
):
    telegram.fail("setMyCommands", too_many_requests(600) if passes else bad_request("NO"))
    alerted = asyncio.Event()
    host.alert = lambda problem: "command menus" in problem and alerted.set()
    running = asyncio.create_task(unstarted.run(host))
    await asyncio.wait_for(alerted.wait(), 10)

    group.command(group.member(), "/report")
    assert await lines(host) == [("report", "")]
    assert telegram.menus == {}

    if passes:
        clock.skip(seconds=600)
        await telegram.until(lambda: len(telegram.menus) == 9)
    running.cancel()


async def test_a_command_in_a_group_is_also_a_message(group, adapter, host):
    ann = group.member(language="ru")
    group.command(ann, "/Report@ModBot  rude\nand loud")

    message, use = await host.heard(object)

    assert message.text == "/Report@ModBot  rude\nand loud"
    assert (use.command, use.text, use.language) == ("report", "rude\nand loud", "ru")
    assert (use.caller, use.community, use.room) == (
        message.author,
        message.community,
        message.room,
    )
    assert (use.platform, use.discreet, use.target) == ("telegram", False, None)


async def test_only_a_command_that_the_sender_typed_for_this_bot_counts(
    telegram, group, adapter, host
):
    mod = group.owner
    for text in ("/ban@otherbot", "/weather", "/start ban_7", "please /ban", "/ban/or/not"):
        group.command(mod, text)
    origin = {"type": "hidden_user", "date": 1, "sender_user_name": "X"}
    group.command(mod, "/ban", forward_origin=origin)
    group.command(mod, "/ban", via_bot=telegram.user("Gif", is_bot=True).json)
    group.say(mod, "/ban is how", entities=[{"type": "code", "offset": 0, "length": 4}])
    group.edit(group.say(mod, "ban"), **typed("/ban"))

    assert await lines(host) == []
    assert len(await host.heard(Message)) == 10


async def test_the_same_message_number_in_two_groups_is_two_commands(telegram, adapter, host):
    for group in (telegram.group(), telegram.group()):
        group.command(group.owner, "/report")

    assert len({use.id for use in await host.heard(Invocation)}) == 2


async def test_an_anonymous_admin_and_a_channel_call_as_channels(telegram, group, adapter, host):
    shop = telegram.channel("Shop")
    group.command(group, "/ban")
    group.command(shop, "/ban")

    assert [(x.caller.id, x.caller.kind) for x in await host.heard(Invocation)] == [
        (str(group.id), "channel"),
        (str(shop.id), "channel"),
    ]


async def test_the_target_is_read_like_any_message(group, adapter, host):
    link = {"type": "text_link", "offset": 0, "length": 4, "url": "https://bad.example"}
    advert = group.say(group.member(), photo=PHOTO, caption="look", caption_entities=[link])
    group.command(group.member("Bob"), "/report", reply_to=advert)

    original, _, use = await host.heard(object)

    assert use.target == original
    assert use.target.links


async def test_a_threads_opener_and_a_notice_are_no_target(telegram, group, adapter, host):
    forum = telegram.group(forum=True)
    ann = forum.member()
    forum.command(ann, "/report", topic=forum.topic("Seeds"))
    forum.command(ann, "/report", reply_to=forum.say(ann, new_chat_title="New"))
    post = group.say(telegram.channel("News"), "Big news", is_automatic_forward=True)
    group.command(group.owner, "/ban 1001", reply_to=post)

    assert [use.target for use in await host.heard(Invocation)] == [None] * 3


async def test_mentions_become_ids_where_a_command_takes_a_member(group, adapter, host):
    ann, rose = group.member("Ann"), group.member("🌹 Rose")
    group.say(ann, "hello")
    group.command(group.owner, "/ban", rose, "for 🌹 baiting @ANN and @nobody")
    group.command(group.owner, "/check", rose, "and @ann")

    ban, check = await host.heard(Invocation)

    assert ban.text == f"{rose.id} for 🌹 baiting {ann.id} and @nobody"
    assert ban.names == {str(rose.id): "🌹 Rose", str(ann.id): "Ann"}
    assert (check.text, check.names) == ("🌹 Rose and @ann", {})


async def test_a_digit_next_to_a_mention_does_not_change_the_id(group, adapter, host):
    ann = group.member()
    group.say(group.owner, **typed("/ban", ann) | {"text": "/ban Ann1d"})

    assert await lines(host) == [("ban", f"{ann.id} 1d")]


async def test_a_username_that_was_given_up_names_nobody(group, adapter, host):
    ann = group.member("Ann")
    group.join(ann)
    group.command(group.owner, "/ban @ann")
    group.say(ann, "new name", **{"from": ann.json | {"username": "annie"}})
    group.command(group.owner, "/ban @ann @annie")

    assert await lines(host) == [("ban", str(ann.id)), ("ban", f"@ann {ann.id}")]


async def test_an_answer_replies_in_the_topic_even_once_the_command_is_deleted(
    telegram, adapter, host
):
    forum = telegram.group(forum=True)
    topic = forum.topic("Seeds")
    command = forum.command(forum.member(), "/report", topic=topic)
    (use,) = await host.heard(Invocation)

    await use.respond(DONE)
    await adapter.delete(forum.community, use.room.id, [str(command["message_id"])], "")
    await use.respond(DONE)

    assert [post["message_thread_id"] for post in forum.posts] == [topic, topic]
    assert forum.replies(command) == forum.posts[:1]


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("/appeal 12 it was a quote", ("appeal", "12 it was a quote")),
        ("it was a quote", ("", "it was a quote")),
        ("/start", ("start", "")),
        ("/weather today", ("weather", "today")),
        ("/start appeal_12", ("appeal", "12")),
        ("/start appeal_12_-", ("appeal", "12 -")),
        ("/start ban_1001", ("start", "")),
        ("/start _?", ("start", "")),
    ],
)
async def test_all_text_in_private_is_for_the_bot(telegram, adapter, host, text, line):
    ann = telegram.user("Ann")
    telegram.say_privately(ann, text)

    (use,) = await host.heard(object)
    await use.respond(DONE)

    assert (use.command, use.text) == line
    assert (use.discreet, use.community, use.room) == (True, None, None)
    assert use.caller == Member(id=str(ann.id), name="Ann")
    assert [message["text"] for message in telegram.inboxes[ann]] == ["Done."]
