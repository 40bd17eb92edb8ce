"""What accepting an appeal undoes, and what it leaves."""

from datetime import timedelta

from tests.harness.platforms import BAD, always, job
from tests.standins.telegram.methods import ApiError


async def offend(scene, times):
    for number in range(times):
        scene.group.say(scene.ann, f"{BAD} {number}")
    await scene.bot.settled()


async def test_a_mute_falls_with_an_earlier_strike_that_it_rested_on(scene):
    await scene.start()
    await offend(scene, 3)
    assert scene.group.muted_until(scene.ann)

    await scene.overturn(scene.ann, 1)

    assert scene.group.muted_until(scene.ann) is None
    assert [case.strikes for case in await scene.bot.cases()] == [0, 1, 1]
    assert (await scene.case(1)).status == "overturned"


async def test_a_shorter_mute_that_another_case_holds_stays(scene, clock):
    await scene.start()
    await offend(scene, 5)
    assert scene.group.muted_until(scene.ann) > clock.now() + timedelta(hours=23)

    await scene.overturn(scene.ann, 5)

    assert scene.group.muted_until(scene.ann) < clock.now() + timedelta(minutes=61)


async def test_a_step_stays_while_enough_strikes_remain(scene, clock):
    await scene.start()
    await offend(scene, 6)
    await scene.overturn(scene.ann, 1)
    assert scene.group.muted_until(scene.ann) > clock.now() + timedelta(hours=23)


async def test_the_rules_own_mute_outlives_the_step_that_swallowed_it(scene, clock):
    await scene.start(always("delete, mute 10m"))
    await offend(scene, 3)
    for case in (1, 2):
        await scene.overturn(scene.ann, case)
    left = scene.group.muted_until(scene.ann) - clock.now()
    assert timedelta(minutes=9) < left < timedelta(minutes=11)


async def test_a_sanction_that_is_still_due_never_happens(scene, telegram, clock):
    await scene.start(always("ban"))
    telegram.fail("banChatMember", ApiError(502, "Bad Gateway"), times=2)
    await offend(scene, 1)

    await scene.decide("/pardon 1")
    clock.skip(hours=1)
    await scene.bot.settled()

    assert scene.group.banned_until(scene.ann) is None
    assert job(await scene.case(1), "ban").status == "cancelled"


async def test_a_long_text_comes_back_whole(scene, telegram):
    await scene.start()
    text = " ".join([BAD, *(f"word{number}" for number in range(480))])
    await scene.say(scene.ann, text)
    await scene.overturn(scene.ann, 1)

    cards = [card["text"] for card in telegram.inboxes[scene.ann]]
    returned = "".join(cards[2:]).removeprefix("Here is the text that was deleted:\n")
    assert returned.replace(" ", "") == text.replace(" ", "")


async def test_the_member_is_told_when_the_mute_could_not_be_lifted(scene, telegram):
    await scene.start()
    await offend(scene, 3)
    scene.group.promote(telegram.bot, ban=False)
    await scene.overturn(scene.ann, 1)
    assert any("could not lift" in card["text"] for card in telegram.inboxes[scene.ann])


async def test_undoing_a_ban_takes_the_right_to_ban(scene):
    await scene.start(always("ban"))
    scene.group.promote(scene.mod, ban=False)
    await offend(scene, 1)
    assert "no right to: ban" in await scene.overturn(scene.ann, 1)
    assert scene.group.banned_until(scene.ann)
    assert (await scene.case(1)).appeal.status == "open"


async def test_a_warning_that_would_reach_a_step_takes_that_steps_right(scene):
    await scene.start()
    scene.group.promote(scene.mod, ban=False)
    await offend(scene, 2)
    assert "no right to: mute" in await scene.command(scene.mod, "/warn", scene.ann)
    assert len(await scene.bot.cases()) == 2


async def test_one_appeal_a_case_and_five_a_day(scene, clock):
    await scene.start()
    await offend(scene, 6)
    for case in range(1, 6):
        assert "is with the moderators" in await scene.privately(scene.ann, "/appeal", case, "no")
    assert "already appealed" in await scene.privately(scene.ann, "/appeal 1 please")
    assert "5 appeals a day" in await scene.privately(scene.ann, "/appeal 6 no")
    clock.skip(days=1)
    assert "is with the moderators" in await scene.privately(scene.ann, "/appeal 6 no")


async def test_a_review_that_did_nothing_is_hidden_from_the_member(scene):
    await scene.start(always("escalate").replace("strikes: 1", "strikes: 0"))
    await offend(scene, 1)
    assert "no strikes" in await scene.privately(scene.ann, "/strikes")
    assert "no case 1" in await scene.privately(scene.ann, "/appeal 1 why")


async def test_without_a_review_room_moderators_are_reminded_daily(scene, clock):
    await scene.start(review_room=False)
    await offend(scene, 2)

    def reminders():
        return [post for post in scene.group.posts if "appeals are waiting" in post["text"]]

    for case in (1, 2):
        await scene.privately(scene.ann, "/appeal", case, "no")
    counts = [len(reminders())]
    for hours in (12, 13):
        clock.skip(hours=hours)
        await scene.bot.settled()
        counts.append(len(reminders()))
    for case in (1, 2):
        await scene.command(scene.mod, "/appeals reject", case)
    clock.skip(days=2)
    await scene.bot.settled()

    assert [*counts, len(reminders())] == [1, 1, 2, 2]


async def test_the_queue_puts_the_gravest_first(scene):
    await scene.start("rules: [{name: ask, when: {}, do: escalate}]")
    await scene.say(scene.ann, "good morning")
    await scene.command(scene.bob, "/report", reply_to=scene.last)
    await scene.say(scene.ann, BAD)
    heading, *rows = (await scene.decide("/queue")).splitlines()
    assert (heading, [row[:6] for row in rows]) == ("Open cases: 2", ["Case 2", "Case 1"])


async def test_unban_cancels_a_kick_that_is_still_tried(scene, telegram, clock):
    await scene.start()
    for method in ("banChatMember", "unbanChatMember"):
        telegram.fail(method, (502, "Bad Gateway"), times=50)
    await scene.command(scene.mod, "/kick", scene.ann.id)
    await scene.command(scene.mod, "/unban", scene.ann.id)

    telegram.recover()
    clock.skip(minutes=10)
    kick, _ = await scene.bot.settled()

    assert (scene.group.has(scene.ann), job(kick, "kick").status) == (True, "cancelled")


async def test_a_shorter_mute_says_that_the_longer_one_stays(scene):
    await scene.start()
    answers = [await scene.command(scene.mod, f"/mute {scene.ann.id} {x}h") for x in (2, 1, 3)]
    assert ["A longer mute stays" in answer for answer in answers] == [False, True, False]


async def test_a_shorter_ban_says_that_the_longer_one_stays(on_discord, server):
    bot, alice, told = await on_discord(), server.member("alice"), []
    for length in ("1h", "2h", "forever", "1h"):
        answer = await server.owner.command("ban", member=alice, length=length)
        await bot.settled()
        told.append("A longer ban stays" in answer.text)
    assert told == [False, False, False, True]
