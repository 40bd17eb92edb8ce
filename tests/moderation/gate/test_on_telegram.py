"""The gate in a Telegram group."""

import pytest

from modbot import FOREVER
from tests.harness.platforms import BAD, always
from tests.standins.telegram.methods import ApiError

ALWAYS = "gate: always\n"
STRICT = "extends: strict\ngate: always\n"


@pytest.fixture
def arrive(scene, telegram):
    async def join(who="Newcomer"):
        user = telegram.user(who) if isinstance(who, str) else who
        scene.group.join(user)
        await scene.bot.settled()
        return user

    return join


@pytest.fixture
def answer(scene, telegram, solve):
    async def press(user, *, right=True):
        number = solve(await scene.privately(user, "/verify"))
        telegram.press(
            user, telegram.inboxes[user][-1], str(number if right else (number + 1) % 10)
        )
        await scene.bot.settled()
        return telegram.inboxes[user][-1]["text"]

    return press


async def wait(scene, clock, **length):
    clock.skip(**length)
    await scene.bot.settled()


async def test_a_newcomer_is_held_once_and_let_in_on_solving(scene, telegram, arrive, answer):
    await scene.start(ALWAYS)
    new = await arrive()
    [prompt] = scene.group.posts
    assert scene.group.muted_until(new) == FOREVER

    telegram.press(new, prompt, "Verify")
    await scene.bot.settled()
    assert "What is" in telegram.inboxes[new][-1]["text"]
    assert "verified" in await answer(new)

    assert scene.group.muted_until(new) is None
    assert [(case.status, case.strikes) for case in await scene.bot.cases()] == [("passed", 0)]


async def test_balanced_holds_only_the_risky_and_no_old_member(scene, arrive):
    await scene.start("rules: [{name: bad-names, when: {about: name}, do: []}]")
    old = scene.group.member("Buy examplecoin")
    await scene.say(old, "hello")
    plain, advert = await arrive("Carol"), await arrive("Buy examplecoin")
    held = [bool(scene.group.muted_until(member)) for member in (old, plain, advert)]
    assert held == [False, False, True]
    assert "examplecoin" not in scene.group.posts[0]["text"]
    assert "risk 3: block list" in await scene.decide("/case 1")


async def test_only_the_member_can_answer(scene, telegram, arrive):
    await scene.start(ALWAYS)
    new = await arrive()
    for guess in range(10):
        assert "nothing to verify" in await scene.privately(scene.bob, "/verify 1", guess)
    assert scene.group.muted_until(new) == FOREVER


async def test_tries_run_out_and_rejoining_resets_nothing(scene, arrive, answer, clock):
    await scene.start(ALWAYS)
    new = await arrive()
    assert "Tries left: 2" in await answer(new, right=False)
    scene.group.remove(new)
    clock.skip(minutes=1)
    await arrive(new)
    assert scene.group.muted_until(new) == FOREVER
    assert "Tries left: 1" in await answer(new, right=False)
    assert "no tries left" in await answer(new, right=False)
    for guess in range(10):
        await scene.privately(new, "/verify 1", guess)
    assert scene.group.muted_until(new) == FOREVER

    await scene.decide("/queue dismiss 1")
    assert scene.group.muted_until(new) is None
    assert "risk 0" in await scene.decide("/risk", new.id)


async def test_passing_leaves_a_mute_from_a_case(scene, arrive, answer, clock):
    await scene.start(ALWAYS)
    new = await arrive()
    await scene.command(scene.mod, "/mute", new, "2h")
    await answer(new)
    assert scene.group.muted_until(new) not in (None, FOREVER)
    await wait(scene, clock, hours=3)
    assert scene.group.muted_until(new) is None


async def test_balanced_escalates_after_a_restart_and_stays_open(scene, arrive, answer, clock):
    await scene.start(ALWAYS)
    new = await arrive()
    await scene.bot.stop()
    clock.skip(minutes=11)
    await scene.start(ALWAYS)
    await scene.bot.settled()
    [card] = scene.review.posts
    assert ("needs review" in card["text"], scene.group.has(new)) == (True, True)

    await answer(new)
    assert (scene.group.muted_until(new), "verified" in card["text"]) == (None, True)


async def test_strict_kicks_at_the_deadline_and_leaves_a_moderators_ban(scene, arrive, clock):
    await scene.start(STRICT)
    slow, banned = await arrive("Slow"), await arrive("Banned")
    scene.group.ban(banned)
    await wait(scene, clock, minutes=11)
    assert (scene.group.has(slow), scene.group.banned_until(slow)) == (False, None)
    assert scene.group.banned_until(banned) == FOREVER


async def test_somebody_whom_a_moderator_let_in_is_not_kicked(scene, arrive, clock):
    await scene.start(STRICT)
    new = await arrive()
    scene.group.demote(new)
    await wait(scene, clock, minutes=11)
    assert scene.group.has(new)


async def test_confirm_kicks_and_pins_the_account(scene, arrive):
    await scene.start(ALWAYS)
    new = await arrive()
    await scene.decide("/queue confirm 1")
    assert not scene.group.has(new)
    assert "risk 4" in await scene.decide("/risk", new.id)
    assert "risk 0" in await scene.decide("/risk withdraw", new.id)


async def test_where_muting_is_refused_messages_are_deleted(scene, telegram, arrive, answer):
    await scene.start(ALWAYS)
    telegram.fail("restrictChatMember", ApiError(400, "Bad Request: not enough rights"))
    new = await arrive()
    assert await scene.say(new, "hello")
    await answer(new)
    assert not await scene.say(new, "hello again")


async def test_a_lockdown_holds_everybody_under_one_prompt(scene, arrive):
    await scene.start()
    assert "Only this" in await scene.command(scene.bob, "/lockdown on")
    await scene.decide("/lockdown on")
    held = [await arrive(name) for name in ("Carol", "Dave", "Eve")]
    await scene.decide("/lockdown off")
    later = await arrive("Fay")
    assert [bool(scene.group.muted_until(m)) for m in (*held, later)] == [True, True, True, False]
    assert sum("Press Verify" in post["text"] for post in scene.group.posts) == 1


async def test_a_dormant_account_that_wakes_under_another_name_is_held(scene, clock):
    await scene.start()
    for member in (scene.ann, scene.bob):
        await scene.say(member, "hello")
    await scene.bot.stop()
    clock.skip(days=90)
    await scene.start()
    await scene.say(scene.bob, "hello")
    scene.group.say(scene.ann, "hello", **{"from": scene.ann.json | {"first_name": "Zed"}})
    await scene.bot.settled()
    assert [bool(scene.group.muted_until(m)) for m in (scene.ann, scene.bob)] == [True, False]


async def test_a_rule_can_demand_a_challenge_and_read_a_pin(scene):
    await scene.start(always("challenge").replace("{label: Custom}", "{risk_level: 4}"))
    await scene.say(scene.ann, BAD)
    await scene.decide("/risk distrust", scene.bob.id)
    await scene.say(scene.bob, BAD)
    assert [bool(scene.group.muted_until(m)) for m in (scene.ann, scene.bob)] == [False, True]


async def test_shadow_mode_holds_nobody(scene, arrive):
    await scene.start(ALWAYS + "mode: shadow")
    assert scene.group.muted_until(await arrive()) is None


async def test_a_join_counts_once_in_either_form_or_both(scene, telegram, clock):
    await scene.start(ALWAYS)
    await scene.bot.settled()
    both, quiet, announced = map(telegram.user, ["Carol", "Dave", "Eve"])
    for user in (both, quiet):
        scene.group.set_standing(user, {"status": "member"})
    await scene.bot.settled()
    clock.skip(seconds=1)
    scene.group.say(both, new_chat_members=[both.json, announced.json])
    cases = await scene.bot.settled()
    assert [[job.order.name for job in case.jobs].count("prompt") for case in cases] == [1, 1, 1]


async def test_coming_straight_back_after_a_kick_does_not_slip_through(
    scene, arrive, answer, clock
):
    await scene.start(STRICT + "challenge: {tries: 1}")
    new = await arrive()
    await answer(new, right=False)
    assert not scene.group.has(new)
    clock.skip(seconds=2)
    await arrive(new)
    assert not scene.group.has(new)


async def test_a_mute_that_outlived_leaving_ends_on_passing(scene, arrive, answer, clock):
    await scene.start(ALWAYS)
    new = await arrive()
    scene.group.leave(new)
    clock.skip(minutes=1)
    await arrive(new)
    await answer(new)
    assert scene.group.muted_until(new) is None


async def test_a_hold_ended_by_hand_does_not_come_back_with_an_unban(scene, arrive, clock):
    await scene.start(ALWAYS)
    new = await arrive()
    scene.group.demote(new)
    await wait(scene, clock, minutes=11)
    await scene.decide("/ban", new.id)
    await scene.decide("/unban", new.id)
    assert scene.group.standing(new)["status"] == "left"


async def test_a_surge_of_newcomers_who_are_all_held_still_begins_a_lockdown(scene, telegram):
    await scene.start("gate: always\ndetectors: {surge: {joins: 3}}")
    for number in range(3):
        scene.group.join(telegram.user(f"Raider {number}"))
    assert [case.rule for case in await scene.bot.settled() if case.did("lockdown")] == ["surge"]
