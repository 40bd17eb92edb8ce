"""Reports, confirmations and manual commands that meet on one message."""

from tests.harness.platforms import BAD, always
from tests.standins.telegram.methods import ApiError

BAN_AT_TWO = "ladder: {steps: [{at: 2, do: ban}]}"


async def test_an_id_outranks_the_message_replied_to(scene):
    await scene.start()
    await scene.say(scene.bob, "please kick Ann")
    await scene.command(scene.mod, "/kick", scene.ann.id, reply_to=scene.last)
    assert (scene.group.has(scene.ann), scene.group.has(scene.bob)) == (False, True)


async def test_a_reason_that_starts_with_a_number_flags_no_case(scene):
    await scene.start()
    await scene.say(scene.ann, BAD)
    await scene.say(scene.bob, "good morning")
    await scene.command(scene.mod, "/flag 1 more time", reply_to=scene.last)
    assert [case.feedback for case in await scene.bot.cases()] == [None, "missed"]


async def test_a_second_pardon_does_not_cancel_the_unban(scene, telegram, clock):
    await scene.start(BAN_AT_TWO)
    for _ in range(2):
        await scene.say(scene.ann, BAD)
    telegram.fail("unbanChatMember", ApiError(502, "Bad Gateway"), times=2)
    for case in (1, 2):
        await scene.decide("/pardon", case)
    for _ in range(2):
        clock.skip(minutes=1)
        await scene.bot.settled()
    assert scene.group.banned_until(scene.ann) is None


async def test_lifting_a_ban_through_an_earlier_strike_takes_the_right_to_ban(scene):
    await scene.start(BAN_AT_TWO)
    scene.group.promote(scene.mod, ban=False)
    for _ in range(2):
        await scene.say(scene.ann, BAD)
    assert "no right to: ban" in await scene.decide("/pardon 1")
    assert (await scene.case(1)).strikes == 1


async def test_unmute_ends_a_mute_that_a_moderator_set_by_hand(scene):
    await scene.start()
    scene.group.restrict(scene.ann)
    await scene.command(scene.mod, "/unmute", scene.ann)
    assert scene.group.muted_until(scene.ann) is None


async def test_a_card_shows_each_version_that_was_reported(scene):
    await scene.start()
    await scene.say(scene.ann, "good morning")
    await scene.command(scene.bob, "/report", reply_to=scene.last)
    scene.group.edit(scene.last, "good evening")
    await scene.command(scene.group.member("Cy"), "/report", reply_to=scene.last)
    [card] = scene.review.posts
    assert "good morning\ngood evening" in card["text"]


async def test_confirm_tries_a_failed_deletion_again_for_no_second_strike(scene, telegram):
    await scene.start()
    scene.group.promote(telegram.bot, delete=False)
    await scene.say(scene.ann, BAD)
    scene.group.promote(telegram.bot)
    await scene.command(scene.bob, "/report", reply_to=scene.last)
    await scene.decide("/queue confirm 2")
    assert scene.group.is_deleted(scene.last)
    assert [case.strikes for case in await scene.bot.cases()] == [1, 0]


async def test_dismissing_a_report_leaves_the_bots_own_case(scene):
    await scene.start(always("warn"))
    await scene.say(scene.ann, BAD)
    await scene.command(scene.bob, "/report", reply_to=scene.last)
    await scene.decide("/queue dismiss 2")
    assert [(c.strikes, c.feedback) for c in await scene.bot.cases()] == [(1, None), (0, None)]


async def test_a_rejected_appeal_leaves_the_review_to_be_decided(scene):
    await scene.start(always("warn, escalate"))
    await scene.say(scene.ann, BAD)
    await scene.privately(scene.ann, "/appeal no")
    await scene.decide("/appeals reject 1")
    assert "is confirmed" in await scene.decide("/queue confirm 1")


async def test_reports_are_limited(scene, clock):
    await scene.start()
    await scene.privately(scene.bob, "/start")
    answers = []
    for minutes in (0, 0, 0, 0, 0, 0, 11):
        clock.skip(minutes=minutes)
        message = scene.group.say(scene.ann, "good morning")
        await scene.command(scene.bob, "/report", reply_to=message)
        answers.append(scene.telegram.inboxes[scene.bob][-1]["text"])
    assert ["many reports" in answer for answer in answers] == [False] * 5 + [True, False]


async def test_a_member_cannot_keep_the_bot_busy_with_commands(scene, telegram):
    await scene.start("detectors: {flood: off, repeats: off}")
    for _ in range(30):
        scene.group.command(scene.bob, "/queue")
    await scene.bot.settled()
    assert len(scene.group.posts) == 21
    assert sum("Please wait" in post["text"] for post in scene.group.posts) == 1
