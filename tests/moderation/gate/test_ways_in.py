"""The gate for commenters, for those whom an administrator lets in, and in a closed forum."""

import pytest

from modbot import FOREVER
from tests.harness.platforms import BAD, always
from tests.standins.telegram.commands import buttons


@pytest.fixture
def comment(scene, telegram):
    scene.group.linked_channel = telegram.channel("News")

    async def write(user, text="nice", under=None):
        message = scene.group.say(user, text, reply_to=under or scene.group.channel_post())
        await scene.bot.settled()
        return message

    return write


@pytest.mark.parametrize("how", ["gate", "lockdown"])
async def test_a_first_commenter_is_asked_in_the_thread(scene, telegram, comment, how):
    await scene.start("gate: always\n" if how == "gate" else "")
    if how == "lockdown":
        await scene.decide("/lockdown on")
    reader = telegram.user("Reader")

    first = await comment(scene.ann)
    await comment(reader, under=first)

    [prompt] = scene.group.posts
    assert prompt["message_thread_id"] == first["message_thread_id"]
    assert [scene.group.muted_until(x) for x in (scene.ann, reader)] == [None, FOREVER]


async def test_first_comments_are_no_raid_and_are_warned_in_the_thread(scene, telegram, comment):
    await scene.start()
    post = scene.group.channel_post()
    for n in range(25):
        scene.group.say(telegram.user(f"Reader{n}"), f"{n}!", reply_to=post)
    await comment(telegram.user("Spammer"), BAD, under=post)

    assert len(await scene.bot.cases()) == 1
    assert [x["message_thread_id"] for x in scene.group.posts] == [post["message_id"]]


@pytest.mark.parametrize("policy", [always("challenge"), "extends: strict\ngate: always\n"])
async def test_a_commenter_who_never_answers_gets_a_card(scene, telegram, comment, clock, policy):
    await scene.start(policy)
    await comment(telegram.user("Reader"), BAD if "challenge" in policy else "nice")

    clock.skip(minutes=11)
    await scene.bot.settled()

    assert len(buttons(scene.review.posts[-1])) == 3


async def test_a_kick_of_a_commenter_is_refused(scene, telegram, comment):
    await scene.start()
    message = await comment(telegram.user("Reader"))

    assert "not a member" in await scene.command(scene.mod, "/kick", reply_to=message)
    assert await scene.bot.cases() == []


async def test_whom_an_administrator_adds_is_never_held(scene, telegram):
    await scene.start("gate: always\n")
    added = [telegram.user(f"Friend{n}") for n in range(25)]
    for user in added:
        scene.group.join(user, by=scene.group.owner)
    assert await scene.bot.settled() == []

    brought = telegram.user("Brought")
    scene.group.join(brought, by=scene.ann)
    for n in range(20):
        scene.group.join(telegram.user(f"Raider{n}"))
    await scene.bot.settled()

    assert scene.group.muted_until(brought) == FOREVER
    assert not any(map(scene.group.muted_until, added))


@pytest.mark.parametrize("way", ["none", "private chat", "right"])
async def test_nobody_stays_held_unasked_when_general_is_closed(scene, telegram, way):
    group, new = scene.group, telegram.user("New")
    group.forum, group.general_is_open = True, False
    group.promote(telegram.bot, topics=way == "right")
    await scene.start("gate: always\n")
    if way == "private chat":
        await scene.privately(new, "/start")

    group.join(new)
    await scene.bot.settled()

    is_asked = "Verify" in str(group.posts + telegram.inboxes.get(new, []))
    assert is_asked == bool(group.muted_until(new)) == (way != "none")
    assert ("challenge.room" in str(scene.review.posts)) == (way != "right")


async def test_nobody_is_kicked_while_their_prompt_is_still_failing(scene, telegram, clock):
    await scene.start("gate: always\nchallenge: {at_deadline: kick}\n")
    telegram.fail("sendMessage", (502, "Bad Gateway"), times=50)
    scene.group.join(new := telegram.user("New"))
    await scene.bot.settled()

    clock.skip(minutes=11)
    [case] = await scene.bot.settled()

    assert (scene.group.has(new), case.status) == (True, "open")


async def test_a_member_is_let_in_once_their_prompt_is_given_up(scene, telegram, clock):
    await scene.start("gate: always\n")
    telegram.fail("sendMessage", (502, "Bad Gateway"), times=500)
    scene.group.join(new := telegram.user("New"))
    await scene.bot.settled()
    assert scene.group.muted_until(new) == FOREVER

    for _ in range(31):
        clock.skip(minutes=6)
        [case] = await scene.bot.settled()

    assert (scene.group.muted_until(new), case.status) == (None, "pardoned")
