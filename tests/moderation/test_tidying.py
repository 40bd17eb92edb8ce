"""What `tidy` removes, when, and what it leaves."""

import pytest

from tests.harness.databases import on_both_engines
from tests.harness.platforms import BAD, always
from tests.standins.telegram.chats import PHOTO
from tests.standins.telegram.methods import ApiError

TIDY = "tidy: on\n"


async def after(bot, **length):
    bot.clock.skip(**length)
    await bot.settled()


@on_both_engines
async def test_notices_and_replies_go_in_time_across_a_restart(scene, database):
    await scene.start(TIDY + always("delete, warn, escalate"))
    await scene.say(scene.ann, BAD)
    command = scene.group.command(scene.bob, "/privacy")
    await scene.decide("/case 1")
    await after(scene.bot, minutes=9)
    notices = list(scene.group.posts)
    assert scene.group.is_deleted(command)
    assert list(map(scene.group.is_deleted, notices)) == [False, False]

    await scene.bot.stop()
    await scene.start(TIDY)
    await after(scene.bot, minutes=2)

    assert list(map(scene.group.is_deleted, notices)) == [True, True]
    assert (len(scene.review.posts), scene.review.deleted) == (2, [])
    assert "accepted" in await scene.overturn(scene.ann, 1)


@pytest.mark.parametrize(
    ("policy", "goes"), [(TIDY, True), ("", False), (TIDY + "mode: shadow", False)]
)
async def test_commands_and_join_and_leave_notices_go_only_if_set(scene, policy, goes):
    await scene.start(policy)
    group, new = scene.group, scene.telegram.user("New")
    messages = [group.join(new), group.say(new, left_chat_member=new.json)]
    messages.append(group.command(scene.mod, "/mute", "nobody"))
    await after(scene.bot, seconds=1)
    assert list(map(group.is_deleted, messages)) == [goes] * 3


async def test_what_only_looks_like_a_command_stays(scene):
    await scene.start(TIDY)
    for text in ("/ban him already", "/privacy matters to me", "/shrug", "/strikes@otherbot"):
        scene.group.command(scene.ann, text)
    scene.group.say(scene.bob, caption="/strikes", photo=PHOTO)
    await scene.bot.settled()
    await after(scene.bot, hours=1)
    assert sorted(scene.group.deleted) == sorted(post["message_id"] for post in scene.group.posts)


async def test_a_restored_text_stays(scene):
    rule = "{name: doubt, when: {label: Custom}, do: [delete, warn, escalate], provisional: true}"
    await scene.start(f"{TIDY}rules: [{rule}]")
    await scene.say(scene.ann, BAD)
    await scene.decide("/queue dismiss 1")
    await after(scene.bot, hours=1)
    notice, quotation = scene.group.posts
    assert BAD in quotation["text"]
    assert list(map(scene.group.is_deleted, (notice, quotation))) == [True, False]


@pytest.mark.parametrize("has_private_chat", [True, False])
async def test_a_muted_member_keeps_a_way_to_appeal(scene, has_private_chat):
    await scene.start(TIDY + always("delete, warn, {mute: 1h}"))
    if has_private_chat:
        await scene.privately(scene.ann, "/start")
    await scene.say(scene.ann, BAD)
    [notice] = scene.group.posts
    await after(scene.bot, minutes=50)
    assert scene.group.is_deleted(notice) == has_private_chat
    await after(scene.bot, minutes=15)
    assert scene.group.is_deleted(notice)


@pytest.mark.parametrize("in_lockdown", [False, True])
async def test_a_prompt_stays_while_somebody_is_held(scene, in_lockdown):
    await scene.start(TIDY + "gate: always")
    if in_lockdown:
        await scene.decide("/lockdown on")
    scene.group.join(new := scene.telegram.user("New"))
    await scene.bot.settled()
    [prompt] = scene.group.posts
    await after(scene.bot, hours=1)
    assert not scene.group.is_deleted(prompt)
    await scene.decide("/risk trust", new.id)
    await after(scene.bot, minutes=5)
    assert scene.group.is_deleted(prompt)


@pytest.mark.parametrize(("how", "goes"), [("rule", True), ("gate", True), ("by hand", False)])
async def test_a_removed_spammers_join_notice_goes_without_tidy(scene, how, goes):
    gate = "gate: always\nchallenge: {at_deadline: kick}"
    await scene.start(gate if how == "gate" else always("ban"))
    joined = scene.group.join(new := scene.telegram.user("New"))
    await scene.bot.settled()
    if how == "rule":
        await scene.say(new, BAD)
    elif how == "by hand":
        await scene.command(scene.mod, "/ban", new.id)
    await after(scene.bot, minutes=11)
    assert (scene.group.has(new), scene.group.is_deleted(joined)) == (False, goes)


async def test_without_the_right_to_delete_tidying_gives_up_quietly(scene):
    await scene.start(TIDY)
    scene.group.promote(scene.telegram.bot, delete=False)
    scene.group.join(scene.telegram.user("New"))
    await scene.bot.settled()
    await after(scene.bot, hours=1)
    assert (len(scene.telegram.called("deleteMessages")), scene.review.posts) == (1, [])


async def test_on_discord_tidying_waits_for_the_deletion_of_spam(discord, server, on_discord):
    bot = await on_discord(TIDY + always("delete, warn"))
    server.member("alice").say(BAD)
    await bot.settled()
    [notice] = server.general.posts
    discord.throttle("delete", 3600)
    spam = server.member("bob").say(BAD, server.channel("other"))
    await bot.settled()

    await after(bot, minutes=11)
    assert (spam.deleted, notice.deleted) == (False, False)
    await after(bot, hours=1)
    assert (spam.deleted, notice.deleted) == (True, True)


async def test_a_removal_that_the_platform_puts_off_is_tried_again(scene):
    await scene.start(TIDY)
    scene.telegram.fail("deleteMessages", ApiError(502, "Bad Gateway"))
    joined = scene.group.join(scene.telegram.user("New"))
    await scene.bot.settled()
    assert not scene.group.is_deleted(joined)
    await after(scene.bot, minutes=1)
    assert scene.group.is_deleted(joined)
